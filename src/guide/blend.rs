//! The average of an encoder's scores and a small guide's, and how sure a guide is.

use super::{
    Scores,
    math::{exp, ln, sigmoid},
    scores::Span,
};

impl Scores {
    /// Both lists of spans must go down to this probability. No span counts as less likely, so
    /// that its average does not depend on how far they go.
    pub const BLENDING_FLOOR: f32 = 1e-4;

    /// Averages the logarithms, of which these have `share`, and takes the other's heads.
    pub fn blend(&mut self, other: &Self, share: f32, span_floor: f32) {
        let mix = |own: f32, other: f32| share * own + (1.0 - share) * other;
        for (own, other) in self.tags.iter_mut().zip(&other.tags) {
            *own = mix(*own, *other);
        }
        for row in self.tags.chunks_exact_mut(self.tag_count) {
            let total = ln(row.iter().map(|&score| exp(score)).sum());
            for score in row {
                *score = (*score - total).min(0.0);
            }
        }
        self.heads.clone_from(&other.heads);

        let least = ln(Self::BLENDING_FLOOR);
        let odds = |span: Option<&Span>| span.map_or(least, |it| it.log_odds.max(least));
        let own = std::mem::take(&mut self.spans);
        let new = other.spans.iter().filter(|span| find(&own, span).is_none());
        for span in own.iter().chain(new) {
            let log_odds = mix(odds(find(&own, span)), odds(find(&other.spans, span)));
            if sigmoid(log_odds) >= span_floor {
                self.spans.push(Span { log_odds, ..*span });
            }
        }
        self.spans.sort_by_key(|span| (span.start, span.end));
    }

    /// How many mistakes in tags and listed spans the guide itself expects, for each word.
    pub fn expected_errors(&self) -> f32 {
        let spans = self.spans.iter().map(|it| sigmoid(-it.log_odds.abs()));
        let best = |word| self.tags(word).iter().copied().fold(f32::MIN, f32::max);
        let tags = (0..self.words).map(|word| 1.0 - exp(best(word)));
        spans.chain(tags).sum::<f32>() / self.words as f32
    }
}

fn find<'a>(spans: &'a [Span], like: &Span) -> Option<&'a Span> {
    let place = |span: &Span| (span.start, span.end);
    let first = spans.partition_point(|span| place(span) < place(like));
    let mut here = spans[first..]
        .iter()
        .take_while(|span| place(span) == place(like));
    here.find(|span| span.label == like.label)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scores(tags: [f32; 2], spans: &[(usize, f32)]) -> Scores {
        let span = |&(label, log_odds)| Span {
            start: 0,
            end: 1,
            label,
            log_odds,
        };
        Scores {
            words: 1,
            tag_count: 2,
            tags: tags.map(f32::ln).into(),
            heads: vec![tags[0]],
            spans: spans.iter().map(span).collect(),
        }
    }

    #[test]
    fn a_span_that_one_guide_lacks_counts_as_all_but_ruled_out() {
        let mut own = scores([0.8, 0.2], &[(0, 2.0), (1, 1.0)]);
        own.blend(&scores([0.2, 0.8], &[(2, 11.21), (0, 4.0)]), 0.5, 0.05);
        let found = own.spans.iter().map(|it| (it.label, it.log_odds.round()));
        assert_eq!(Vec::from_iter(found), [(0, 3.0), (2, 1.0)]);
        assert!(own.tags.iter().all(|it| (it.exp() - 0.5).abs() < 1e-4));
        assert_eq!(own.heads, [0.2]);
    }

    #[test]
    fn expected_errors_count_tags_and_spans() {
        let errors = scores([0.8, 0.2], &[(0, 0.0), (1, 30.0), (2, -30.0)]).expected_errors();
        assert!((errors - 0.7).abs() < 1e-4);
    }
}
