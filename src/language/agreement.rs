//! `agreement.rules`, which EBL's stapler applies.

use crate::{Language, Result};
use lexhead_preprocess::language::files::{AGREEMENT, expected};

const FORMS: [&str; 4] = [
    "has TAG VALUES WORD...",
    "governs TAG VALUES WORD...",
    "agree PARENT left|right CHILD",
    "govern PARENT CHILD",
];

pub const VALUES: [&str; 10] = [
    "1sg",
    "2sg",
    "3sg",
    "1pl",
    "2pl",
    "3pl",
    "base",
    "finite",
    "ing",
    "participle",
];

/// Finds any mistake in a pack's rules of agreement.
pub(super) fn check(language: Language) -> Result<()> {
    language.each_statement(AGREEMENT, |fields| match *fields {
        ["has" | "governs", _, values, ..] if values.split('|').all(|it| VALUES.contains(&it)) => {
            Ok(())
        }
        ["has" | "governs", _, _, ..] => Err(format!("expected values among {}", VALUES.join("|"))),
        ["agree", _, "left" | "right", _] | ["govern", _, _] => Ok(()),
        _ => Err(expected(fields, &FORMS)),
    })
}
