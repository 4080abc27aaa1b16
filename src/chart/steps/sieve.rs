//! Most pairs of neighbours cannot be joined. A few bits from each edge rule out nearly all of those,
//! without a look at the edges themselves.

use super::{Steps, context};
use crate::{
    chart::{Edge, EdgeId, Phase},
    model::{Context, label_bit},
};
use lexhead_preprocess::{draw::Draw, symbols::Subcat};

/// An edge that waits in the chart for its neighbours.
#[derive(Clone, Copy)]
// Without the alignment of its set of labels, it is a sixth smaller.
#[repr(Rust, packed(8))]
pub(crate) struct Waiting {
    /// Of a complete edge, its label and its head's position. Of an open one, all that it may take.
    labels: u128,
    positions: u64,
    /// The edge's own, less any cost that it must pay to go on.
    pub merit: f32,
    pub id: EdgeId,
    /// Of an open edge, its anchor's own counts.
    pub seen: Context,
}

impl Waiting {
    #[inline(always)]
    pub fn may_take(&self, modifier: &Self) -> bool {
        (self.labels & modifier.labels != 0) & (self.positions & modifier.positions != 0)
    }
}

impl Steps {
    /// The record of a complete edge, or of an open one that can grow.
    #[inline(always)]
    pub fn waiting(&mut self, edge: &Edge, id: EdgeId) -> Waiting {
        let (model, space, state) = (self.model.data(), &self.space, &edge.state);
        let (position, mut merit) = (space.leaf(state.head).start, edge.merit());
        if state.phase == Phase::Complete {
            return Waiting {
                labels: label_bit(state.label),
                positions: 1 << (position % 64),
                merit,
                id,
                seen: Context::default(),
            };
        }
        let mut labels = model.grammar.admitted(state.subcat);
        if space.filtered {
            labels &= model.grammar.attaching(state.production, state.side());
        }
        let context = context(state, model.grammar.rule(state.production));
        let next = Draw::stop(context, space.leaf(state.anchor).lexeme);
        let seen = self.cache.context(model, next);
        // It waits only to go on, which the model may all but rule out. A guide knows better.
        if state.subcat == Subcat::EMPTY && !space.guidance.is_set() {
            let stop = self.cache.within(model, seen, next).log_prob;
            merit += (1.0 - stop.exp()).max(f32::EPSILON).ln();
        }
        Waiting {
            labels,
            positions: space.guidance.dependents(position),
            merit,
            id,
            seen,
        }
    }
}
