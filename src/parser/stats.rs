use std::ops::AddAssign;

/// The work that a parser has done. Those of several parsers can be added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Sentences parsed, empty ones included.
    pub sentences: u64,
    /// The tokens of the sentences parsed.
    pub tokens: u64,
    /// Sentences whose tree was joined from fragments.
    pub fallbacks: u64,
    /// Further passes over a sentence for which the first found no tree.
    pub retries: u64,
    /// Edges that entered a chart.
    pub edges: u64,
    /// Pairs of edges that the search tried to join.
    pub combinations: u64,
    /// Tasks that the heuristic search ran.
    pub tasks: u64,
    /// Searches that ran out of budget.
    pub exhausted: u64,
    /// Probabilities that were asked for.
    pub cache_lookups: u64,
    /// The look-ups that the cache could answer.
    pub cache_hits: u64,
    /// Sentences that an EBL index answered.
    pub ebl_hits: u64,
}

impl Stats {
    /// From 0 to 1.
    pub fn cache_hit_rate(&self) -> f64 {
        self.cache_hits as f64 / self.cache_lookups.max(1) as f64
    }
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.sentences += other.sentences;
        self.tokens += other.tokens;
        self.fallbacks += other.fallbacks;
        self.retries += other.retries;
        self.edges += other.edges;
        self.combinations += other.combinations;
        self.tasks += other.tasks;
        self.exhausted += other.exhausted;
        self.cache_lookups += other.cache_lookups;
        self.cache_hits += other.cache_hits;
        self.ebl_hits += other.ebl_hits;
    }
}
