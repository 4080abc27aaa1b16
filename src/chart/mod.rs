//! Edges, the steps that make them, and the structures that hold them.
//!
//! A phrase grows outwards from its head. [`Steps::project`] opens it over a complete head child,
//! [`Steps::join`] adds modifiers, and [`Steps::stop`] ends first the right side and then the left,
//! which completes it. A search decides only which steps to take, and in what order.
//!
//! Every edge lies in a [`Forest`]. A [`CkyChart`] finds edges by span, for the searches that fill
//! cell after cell; an [`AgendaChart`] finds them by boundary, for those that work in any order.

mod agenda_chart;
mod beam;
mod cky_chart;
mod constraints;
mod derivation;
mod edge;
mod forest;
mod fragments;
mod guidance;
mod kbest;
mod merge;
mod scratch;
mod space;
mod steps;

pub(crate) use agenda_chart::{AgendaChart, BoundaryKey, KEPT_KEYS, Key, key};
pub(crate) use beam::Beam;
pub use beam::BeamKind;
pub(crate) use cky_chart::CkyChart;
pub(crate) use constraints::Constraints;
pub(crate) use derivation::{Derivation, Derivations};
pub(crate) use edge::{Edge, EdgeId, Phase, State};
pub(crate) use forest::{Backpointer, Forest};
pub(crate) use fragments::fragments;
pub(crate) use guidance::Floors;
pub(crate) use kbest::{KBest, MAX_KBEST};
pub(crate) use merge::Merger;
pub(crate) use scratch::{Scratch, ScratchMap, ScratchSet, ScratchVec};
pub(crate) use space::{Leaf, Space};
pub(crate) use steps::{Steps, Waiting};
