//! An arena for what dies with the sentence: k-best nodes, outside estimates, trees being compared.
//!
//! Edges are not here. They lie in the forest's flat vector, which is an arena already.

use bumpalo::Bump;
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use std::sync::{Mutex, PoisonError};

/// An arena that a hard sentence has grown past this many bytes is given back.
const MAX_KEPT: usize = 32 << 20;

pub(crate) type ScratchVec<'a, T> = bumpalo::collections::Vec<'a, T>;
pub(crate) type ScratchMap<'a, K, V> = HashMap<K, V, DefaultHashBuilder, &'a Bump>;
pub(crate) type ScratchSet<'a, T> = HashSet<T, DefaultHashBuilder, &'a Bump>;

/// The mutex is never locked. It is there because a `Bump` is not `Sync`, and a parser is.
#[derive(Default)]
pub(crate) struct Scratch(Mutex<Bump>);

impl Scratch {
    /// Empties the arena, keeping its memory, and lends it.
    pub fn reset(&mut self) -> &Bump {
        let arena = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        if arena.allocated_bytes() > MAX_KEPT {
            *arena = Bump::new();
        }
        arena.reset();
        arena
    }
}
