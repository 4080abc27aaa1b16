//! Writing parses, one file per format.
