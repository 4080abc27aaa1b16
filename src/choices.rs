//! Enums that users choose from by name.

use crate::{Error, Result};
use lexhead_preprocess::excerpt;

/// Gives an enum `ALL`, `name`, `Display` and `FromStr`. The noun is for error messages.
macro_rules! choices {
    ($type:ty, $noun:literal, { $($variant:ident = $name:literal),* $(,)? }) => {
        impl $type {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name by which users choose it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(name: &str) -> crate::Result<Self> {
                crate::choices::named($noun, Self::ALL, Self::name, name)
            }
        }
    };
}
pub(crate) use choices;

/// The one of `all` that has this name.
pub(crate) fn named<T: Copy>(
    noun: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
    name: &str,
) -> Result<T> {
    let found = all.iter().copied().find(|&one| name_of(one) == name);
    found.ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name_of).collect();
        let (name, names) = (excerpt(name), names.join(", "));
        Error::invalid(format!("`{name}` is not {noun}: choose from {names}"))
    })
}
