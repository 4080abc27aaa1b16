//! Reading word lattices, as speech recognisers write them.

mod fields;
mod graph;
mod scores;
pub(super) mod slf;

pub use scores::LatticeScales;
