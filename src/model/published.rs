//! The models that go with this release but are too large to embed.

/// A line for each: its name, its size in bytes and its SHA-256. `make manifest` writes it.
const MANIFEST: &str = include_str!("published.txt");

/// The model that no release publishes, since users build it.
pub(crate) const BUILT: &str = "english-xl";
pub(crate) const HOW_TO_BUILD: &str = "run `make xl-model` in a clone of lexhead";

/// A model's file as the release publishes it.
#[cfg_attr(not(feature = "command"), allow(dead_code))]
pub(crate) struct Published {
    pub name: &'static str,
    pub bytes: u64,
    pub sha256: &'static str,
}

/// Every published model.
pub(crate) fn all() -> impl Iterator<Item = Published> {
    MANIFEST.lines().filter_map(|line| {
        let mut fields = line.split(' ');
        Some(Published {
            name: fields.next()?,
            bytes: fields.next()?.parse().ok()?,
            sha256: fields.next()?,
        })
    })
}

/// The published model of this name.
pub(crate) fn find(name: &str) -> Option<Published> {
    all().find(|model| model.name == name)
}
