use super::{EdgeId, Rank};

pub(super) struct Array(Vec<Rank>);

impl Array {
    pub fn new(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    #[inline]
    pub fn offer(&mut self, rank: Rank) {
        self.0.push(rank);
    }

    #[inline]
    pub fn drain(&mut self, limit: Rank, capacity: usize, out: &mut Vec<EdgeId>) {
        self.0.retain(|&rank| rank <= limit);
        self.0.sort_unstable();
        out.extend(self.0.drain(..).take(capacity).map(Rank::id));
    }
}
