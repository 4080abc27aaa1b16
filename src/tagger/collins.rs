//! The paper's tagger: a trigram hidden Markov model on the parser's table and smoothing.

use crate::model::{ModelData, PreparedSentence, Probabilities};
use lexhead_preprocess::{draw::Draw, symbols::Tag};

/// Paths this far below the best, in natural logarithms, are dropped.
const WIDTH: f32 = 9.0;

#[derive(Clone, Copy)]
struct Path {
    tags: [Tag; 2],
    score: f32,
    previous: usize,
}

#[derive(Default)]
pub(crate) struct CollinsTagger {
    paths: Vec<Path>,
    candidates: Vec<Tag>,
}

impl CollinsTagger {
    pub fn tag(
        &mut self,
        model: &ModelData,
        cache: &mut Probabilities,
        words: &PreparedSentence,
    ) -> Vec<Tag> {
        self.paths.clear();
        self.paths.push(Path {
            tags: [Tag::NONE; 2],
            score: 0.0,
            previous: 0,
        });
        let mut column = 0..1;
        for (place, entry) in words.entries.iter().enumerate() {
            self.find_candidates(model, words, place);
            let least = self.paths[self.best(column.clone())].score - WIDTH;
            for previous in column.clone() {
                let Path { tags, score, .. } = self.paths[previous];
                if score < least {
                    continue;
                }
                for &tag in &self.candidates {
                    let path = Path {
                        tags: [tags[1], tag],
                        score: score
                            + cache.get(model, Draw::next_tag(tags, tag))
                            + cache.get(model, Draw::next_word(tags[1], entry.with(tag))),
                        previous,
                    };
                    match self.paths[column.end..]
                        .iter_mut()
                        .find(|rival| rival.tags == path.tags)
                    {
                        Some(rival) if rival.score < path.score => *rival = path,
                        Some(_) => {}
                        None => self.paths.push(path),
                    }
                }
            }
            column = column.end..self.paths.len();
        }
        let (mut tags, mut last) = (vec![Tag::NONE; words.len()], self.best(column));
        for tag in tags.iter_mut().rev() {
            (*tag, last) = (self.paths[last].tags[1], self.paths[last].previous);
        }
        tags
    }

    fn best(&self, column: std::ops::Range<usize>) -> usize {
        let score = |index: &usize| self.paths[*index].score;
        column
            .max_by(|a, b| score(a).total_cmp(&score(b)))
            .unwrap_or(0)
    }

    /// The given tags, else those seen with the word, else those seen with its spelling class.
    fn find_candidates(&mut self, model: &ModelData, words: &PreparedSentence, place: usize) {
        self.candidates.clear();
        self.candidates.extend(words.given_tags(place));
        let entry = words.entries[place];
        for word in [entry.word, entry.generated] {
            if let Some(seen) = model
                .lexicon
                .tags_of(word)
                .filter(|_| self.candidates.is_empty())
            {
                let tags = seen
                    .iter()
                    .filter(|&(tag, _)| (tag as usize) < model.grammar.tag_count());
                self.candidates.extend(tags.map(|(tag, _)| Tag(tag as u16)));
            }
        }
        if self.candidates.is_empty() {
            self.candidates.extend(model.grammar.tags());
        }
    }
}
