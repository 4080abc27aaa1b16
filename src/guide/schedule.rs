//! The order in which a recurrent layer reads a batch: a word of every sentence at each step.

use std::{cmp::Reverse, ops::Range};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Rightward,
    Leftward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Rightward, Self::Leftward];

    /// This direction's half of a layer's output.
    pub fn columns(self, hidden: usize) -> Range<usize> {
        let start = self as usize * hidden;
        start..start + hidden
    }
}

/// Tokens are numbered through the batch. Each sentence keeps one lane, the longest first, so the
/// lanes still running at any step are the first few.
#[derive(Default)]
pub struct Schedule {
    sentences: Vec<Range<usize>>,
    lanes: Vec<Range<usize>>,
}

impl Schedule {
    pub fn plan(&mut self, lengths: impl Iterator<Item = usize>) {
        self.sentences.clear();
        for length in lengths {
            let start = self.tokens();
            self.sentences.push(start..start + length);
        }
        self.lanes.clone_from(&self.sentences);
        self.lanes
            .sort_unstable_by_key(|lane| (Reverse(lane.len()), lane.start));
    }

    /// The tokens of a sentence.
    pub fn sentence(&self, index: usize) -> Range<usize> {
        self.sentences[index].clone()
    }

    pub fn tokens(&self) -> usize {
        self.sentences.last().map_or(0, |last| last.end)
    }

    pub fn count(&self) -> usize {
        self.lanes.first().map_or(0, Range::len)
    }

    /// The number of lanes running at a step.
    pub fn running(&self, step: usize) -> usize {
        self.lanes.partition_point(|lane| lane.len() > step)
    }

    #[inline(always)]
    pub fn token(&self, lane: usize, step: usize, direction: Direction) -> usize {
        match direction {
            Direction::Rightward => self.lanes[lane].start + step,
            Direction::Leftward => self.lanes[lane].end - 1 - step,
        }
    }
}
