//! Arguments that say what to read.
