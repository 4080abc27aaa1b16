//! Edges, the steps that make them, and the structures that hold them.
//!
//! A phrase grows outwards from its head. [`Steps::project`] opens it over a complete head child,
//! [`Steps::join`] adds modifiers, and [`Steps::stop`] ends first the right side and then the left,
//! which completes it. A search decides only which steps to take, and in what order.

mod beam;
mod constraints;
mod edge;
mod forest;
mod guidance;
mod index;
mod kbest;
mod merge;
mod space;
mod steps;

pub(crate) use beam::Beam;
pub use beam::BeamKind;
pub(crate) use constraints::{Constraints, Phrase};
pub(crate) use edge::{Edge, EdgeId, Phase, State};
pub(crate) use forest::{Derivation, Forest, Way};
pub(crate) use guidance::Floors;
pub(crate) use index::Index;
pub(crate) use kbest::KBest;
pub(crate) use merge::Merger;
pub(crate) use space::{Leaf, Space};
pub(crate) use steps::Steps;
