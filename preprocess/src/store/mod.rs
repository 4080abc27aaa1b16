//! How things lie on disk: a file of named sections, and the hash table inside one.

mod atomic;
mod sections;
mod table;

pub use atomic::{abandon_writes, write_atomically};
pub use sections::{Format, SectionFile, SectionWriter};
pub use table::{Place, Row, Table, TableBuilder, home, prefetch};

// Sections are read in place as little-endian numbers.
#[cfg(target_endian = "big")]
compile_error!("lexhead needs a little-endian machine");
