//! A pack with other head rules, complement rules or mends.

use super::Language;
use crate::Result;
use lexhead_preprocess::language::{
    Files,
    files::{COMPLEMENTS, HEADS, MENDS},
};

impl Language {
    /// This pack with each of `changes` in the place of its own file.
    pub(crate) fn amended(self, changes: &Files) -> Result<Self> {
        let mut files = self.files.clone();
        files.amend(changes);
        let amended = Self::from_files(files.clone())?;
        // English's mends are for the treebanks that its head rules are for.
        let has_english_mends = files.text(MENDS) == Self::english().files.text(MENDS);
        if !has_english_mends
            || changes.has_statements(MENDS)
            || amended.rules.has_heads_of(&self.rules)
        {
            return Ok(amended);
        }
        files.insert(MENDS, String::new());
        Self::from_files(files)
    }

    /// The pack of a model or an event file, from the files and the rules that it records.
    pub(crate) fn recorded(files: Option<Files>, rules: &[String]) -> Result<Self> {
        let language = files.map_or(Ok(Self::english()), Self::from_files)?;
        if rules.is_empty() || rules == language.rules.statements() {
            return Ok(language);
        }
        let mut changes = Files::default();
        changes.insert(HEADS, rules.join("\n") + "\n");
        changes.insert(COMPLEMENTS, String::new());
        language.amended(&changes)
    }
}
