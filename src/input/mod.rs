//! Reading sentences, one file per format.
