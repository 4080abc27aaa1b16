//! Finding the head child of a phrase.

use super::{HeadRule, Rules, has};
use crate::{Tree, symbols::Side};

impl Rules {
    /// The place of the head among the children of a phrase with this label.
    pub fn find_head(&self, label: &str, children: &[Tree]) -> usize {
        if children.len() < 2 {
            return 0;
        }
        let parent = self.bare(label);
        let labels = self.bare_labels(children);
        let rules = self.heads.get(parent).map_or(&[][..], Vec::as_slice);
        let after_hyphen = || {
            let start = 1 + labels.iter().rposition(|tag| has(&self.hyphens, tag))?;
            Some(start + first_match(rules, &labels[start..])?)
        };
        let head = has(&self.head_after_hyphen, parent)
            .then(after_hyphen)
            .flatten()
            .or_else(|| first_match(rules, &labels))
            .unwrap_or_else(|| self.default_head(rules, &labels));
        if self.is_chain(label) {
            return head;
        }
        self.first_conjunct(&labels, head).unwrap_or(head)
    }

    pub(crate) fn is_coordinated(&self, children: &[Tree], head: usize) -> bool {
        let labels = self.bare_labels(children);
        let is_conjunction = |index: usize| has(&self.conjunctions, labels[index]);
        let before = (0..head).rfind(|&index| !self.is_punctuation(labels[index]));
        (head + 1..labels.len() - 1).any(is_conjunction)
            || before.is_some_and(|index| index > 0 && is_conjunction(index))
    }

    fn bare_labels<'a>(&'a self, children: &'a [Tree]) -> Vec<&'a str> {
        children
            .iter()
            .map(|child| self.bare(&child.label))
            .collect()
    }

    fn default_head(&self, rules: &[HeadRule], labels: &[&str]) -> usize {
        let from = rules.last().map_or(Side::Left, |rule| rule.from);
        let likely = |label: &str| !self.is_punctuation(label) && !has(&self.unlikely_heads, label);
        seek(from, labels, likely)
            .or_else(|| seek(from, labels, |_| true))
            .unwrap_or(0)
    }

    fn first_conjunct(&self, labels: &[&str], head: usize) -> Option<usize> {
        let is_conjunction = |label| has(&self.conjunctions, label);
        if head < 2 || !is_conjunction(labels[head - 1]) {
            return None;
        }
        labels[..head - 1]
            .iter()
            .rposition(|label| !self.is_punctuation(label) && !is_conjunction(label))
    }
}

fn first_match(rules: &[HeadRule], labels: &[&str]) -> Option<usize> {
    rules.iter().find_map(|rule| {
        rule.choices
            .iter()
            .find_map(|choice| seek(rule.from, labels, |label| has(choice, label)))
    })
}

fn seek(from: Side, labels: &[&str], wanted: impl Fn(&str) -> bool) -> Option<usize> {
    match from {
        Side::Left => labels.iter().position(|label| wanted(label)),
        Side::Right => labels.iter().rposition(|label| wanted(label)),
    }
}
