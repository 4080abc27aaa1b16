//! A language pack: the labels, spellings and word lists of one treebank's conventions.
//!
//! `files` finds a pack's text, and `labels` and `quotes` read two of its files. `auto` works a pack
//! out from trees, and `fit` says how well one suits them. `docs/packs.md` describes the files.

mod auto;
pub mod files;
mod fit;
mod labels;
mod quotes;
#[cfg(test)]
mod tests;

pub use auto::AUTO;
pub use files::Files;
pub use fit::Inventory;
pub use labels::{Labels, UnknownWords};
pub use quotes::Quotes;

use crate::{Error, Mends, Result, Rules, rules::has, text::Lines};
use hashbrown::{HashMap, HashSet};
use std::{
    any::{Any, TypeId},
    fmt,
    ops::Deref,
    path::Path,
    sync::{LazyLock, Mutex, OnceLock, PoisonError},
};

static ENGLISH: LazyLock<Language> = LazyLock::new(|| {
    let files = Files::built_in(Language::NAMES[0]).expect("it is the first");
    let pack = Pack::read(files).expect("a test reads the built-in packs");
    Language(Box::leak(Box::new(pack)))
});

/// The packs that have been read. Each is small, and stays for as long as the process.
static PACKS: Mutex<Vec<Language>> = Mutex::new(Vec::new());

/// All that lexhead knows of a language and of its treebank's labels. It is cheap to copy.
///
/// ```
/// # use lexhead_preprocess::Language;
/// let language = Language::open("icelandic")?;
/// assert_eq!(language.name(), "icelandic");
/// assert_ne!(language, Language::default());
/// # Ok::<(), lexhead_preprocess::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Language(&'static Pack);

/// A pack's text, and what it says. A file that only one module reads is left to that module.
pub struct Pack {
    /// The text.
    pub files: Files,
    /// The head and complement rules.
    pub rules: Rules,
    /// Corrections to training trees.
    pub mends: Mends,
    /// Labels with a role of their own.
    pub labels: Labels,
    /// The spelling of quotation marks and dashes.
    pub quotes: Quotes,
    known_words: OnceLock<HashSet<&'static str>>,
    derived: Mutex<HashMap<TypeId, &'static (dyn Any + Send + Sync)>>,
}

impl Language {
    /// The packs that are built in.
    pub const NAMES: &[&str] = &["english", "indonesian", "japanese", "icelandic"];

    /// Penn Treebank English.
    #[inline]
    pub fn english() -> Self {
        *ENGLISH
    }

    /// One of [`NAMES`](Self::NAMES), or else the pack in a folder. A folder with such a name is
    /// given as `./english`.
    pub fn open(name_or_folder: impl AsRef<Path>) -> Result<Self> {
        let given = name_or_folder.as_ref();
        match given.to_str().and_then(Files::built_in) {
            Some(files) => Self::from_files(files),
            None if given.is_dir() => Self::from_files(Files::read(given)?),
            None => Err(Error::invalid(format!(
                "{}: expected the folder of a language pack, `auto`, or one of: {}",
                given.display(),
                Self::NAMES.join(", ")
            ))),
        }
    }

    /// The built-in pack's name, `auto`, or the name of the folder that it came from.
    pub fn name(self) -> &'static str {
        self.0.files.name()
    }

    /// Writes the pack's files, whole or not at all, as a folder that is new or empty.
    pub fn save(self, folder: impl AsRef<Path>) -> Result<()> {
        self.files.write(folder.as_ref())
    }

    #[doc(hidden)]
    pub fn from_files(files: Files) -> Result<Self> {
        let english = Self::english();
        let mut packs = PACKS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = (packs.iter().chain([&english])).find(|it| it.files == files) {
            return Ok(known);
        }
        let language = Self(Box::leak(Box::new(Pack::read(files)?)));
        packs.push(language);
        Ok(language)
    }

    #[doc(hidden)]
    #[inline]
    pub fn pack(self) -> &'static Pack {
        self.0
    }

    #[doc(hidden)]
    pub fn is_english(self) -> bool {
        self == Self::english()
    }

    /// The text of one of the pack's files, which is empty if the pack lacks it.
    #[doc(hidden)]
    pub fn text(self, file: &str) -> &'static str {
        self.0.files.text(file)
    }

    /// Hands `take` the fields of each statement of a file. Its complaint is an error in that line.
    #[doc(hidden)]
    pub fn each_statement(
        self,
        file: &str,
        take: impl FnMut(&[&'static str]) -> Result<(), String>,
    ) -> Result<()> {
        self.0.files.each_statement(file, take)
    }

    /// What `make` works out from the pack. It is kept, so that it is made once.
    #[doc(hidden)]
    pub fn derived<T: Any + Send + Sync>(self, make: impl FnOnce() -> T) -> &'static T {
        let lock = || self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&TypeId::of::<T>()).copied();
        let value = known.unwrap_or_else(|| {
            let made = Box::new(make());
            *(lock().entry(TypeId::of::<T>())).or_insert_with(|| Box::leak(made))
        });
        value.downcast_ref().expect("the key is its type")
    }

    /// Whether the list of common words has this one, which is in lower case.
    #[doc(hidden)]
    pub fn is_word(self, word: &str) -> bool {
        let read = || files::entries(self.text(files::WORDS)).collect();
        self.known_words.get_or_init(read).contains(word)
    }
}

impl Pack {
    fn read(files: Files) -> Result<Self> {
        let lines = |file| files.lines(file);
        let given = |file| Some(lines(file)).filter(|_| files.has_statements(file));
        let labels = Labels::read(&files)?;
        let mut rules = Rules::default();
        rules.read(lines(files::HEADS))?;
        given(files::COMPLEMENTS).map_or(Ok(()), |it| rules.read(it))?;
        rules.admit_own_notation(&labels.root);
        Ok(Self {
            mends: Mends::read(lines(files::MENDS))?,
            quotes: Quotes::read(&files)?,
            known_words: OnceLock::new(),
            derived: Mutex::default(),
            labels,
            rules,
            files,
        })
    }

    /// A file's lines, under the name that error messages give it.
    pub fn lines(&self, file: &str) -> Lines {
        self.files.lines(file)
    }

    /// Whether Collins' parser sets this tag aside as punctuation.
    pub fn is_raised(&self, tag: &str) -> bool {
        has(&self.rules.raised, tag)
    }

    /// Whether a word with this tag depends on its head as punctuation.
    pub fn is_punct(&self, tag: &str) -> bool {
        self.is_raised(tag) || has(&self.labels.punct, tag)
    }
}

#[doc(hidden)]
impl Deref for Language {
    type Target = Pack;

    #[inline]
    fn deref(&self) -> &Pack {
        self.0
    }
}

impl Default for Language {
    fn default() -> Self {
        Self::english()
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Language {}

// A pack never changes, and what is derived from it is put in whole.
impl std::panic::RefUnwindSafe for Pack {}

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Language").field(&self.name()).finish()
    }
}
