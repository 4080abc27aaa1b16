//! Reading word lattices, as speech recognisers write them.

mod fields;
mod graph;
pub(super) mod slf;
