use super::{EdgeId, Priority};

pub(super) struct Array(Vec<Priority>);

impl Array {
    pub fn new(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    #[inline]
    pub fn offer(&mut self, priority: Priority) {
        self.0.push(priority);
    }

    #[inline]
    pub fn drain(&mut self, limit: Priority, capacity: usize, out: &mut Vec<EdgeId>) {
        self.0.retain(|&priority| priority <= limit);
        self.0.sort_unstable();
        out.extend(self.0.drain(..).take(capacity).map(Priority::id));
    }
}
