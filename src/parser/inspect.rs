//! What the guide thinks of a sentence.
