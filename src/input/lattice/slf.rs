//! HTK's Standard Lattice Format: a header, then `N` nodes and `L` links in any order.
//! Where the words are on the links, the nodes' lines may all be left out.

use super::{
    fields::Fields,
    graph::{Graph, Spelled},
    scores::{self, Header, LatticeScales, Scores},
};
use crate::{
    Error, Origin, Result, Sentence,
    input::{Lines, Unplaced},
};

/// The most nodes, and the most links.
const MAX_SIZE: usize = 2_000_000;

/// The next lattice and its first line.
pub(in crate::input) fn read(
    lines: &mut Lines,
    scales: LatticeScales,
) -> Result<Option<(Sentence, usize)>> {
    scales.check()?;
    let mut block = Block::default();
    let mut first_line = None;
    while !block.is_complete(lines) {
        let Some(line) = lines.next().transpose()? else {
            return first_line.map_or(Ok(None), |_| Err(lines.error(block.what_is_missing())));
        };
        // A full stop ends a lattice in a file of several.
        let fields = Fields::read(if line.trim() == "." { "" } else { &line });
        let fields = fields.map_err(|cause| lines.error(cause))?;
        if !fields.is_empty() {
            first_line.get_or_insert(lines.number());
            block
                .add(&fields, lines.number())
                .map_err(|cause| lines.error(cause))?;
        }
    }
    if block.graph.nodes.is_empty() {
        block.graph.imply_nodes();
    }
    scores::weigh(&mut block.graph, &block.scores, &block.header, scales);
    let lattice = block.graph.lattice();
    let lattice = lattice.map_err(|(line, cause)| Error::input(lines.name(), line, cause))?;
    let mut sentence = Sentence::from_words(lattice.best_path());
    sentence.lattice = Some(lattice);
    sentence.origin = Origin::named(block.utterance.as_deref(), Vec::new());
    Ok(first_line.map(|line| (sentence, line)))
}

#[derive(Default)]
struct Block {
    nodes: Option<usize>,
    links: Option<usize>,
    base: Option<f64>,
    header: Header,
    utterance: Option<String>,
    graph: Graph,
    /// Of each of the graph's links.
    scores: Vec<Scores>,
}

impl Block {
    fn counts(&self) -> (usize, usize) {
        (self.graph.nodes.len(), self.graph.links.len())
    }

    fn is_complete(&self, rest: &mut Lines) -> bool {
        let (has_nodes, has_links) = self.counts();
        match self.nodes.zip(self.links) {
            Some((nodes, links)) if (nodes, links) == (has_nodes, has_links) => true,
            Some((_, links @ 1..)) if (0, links) == (has_nodes, has_links) => {
                let is_more =
                    |line: &str| Fields::read(line).is_ok_and(|it| it.text(&["I", "J"]).is_some());
                self.graph.links.iter().any(|link| link.word.is_some())
                    && !rest.peek_text().is_some_and(is_more)
            }
            _ => false,
        }
    }

    fn what_is_missing(&self) -> String {
        let (has_nodes, has_links) = self.counts();
        match self.nodes.zip(self.links) {
            Some((nodes, links)) => format!(
                "the lattice has {has_nodes} nodes and {has_links} links, but says N={nodes} L={links}"
            ),
            None => "expected a lattice's size, `N=nodes L=links`; if the lattice before goes on \
                     here, its size is too small"
                .to_owned(),
        }
    }

    fn add(&mut self, fields: &Fields, line: usize) -> Unplaced<()> {
        let (node, link) = (fields.count(&["I"])?, fields.count(&["J"])?);
        let (has_nodes, has_links) = self.counts();
        let word = fields.text(&["W", "WORD"]).map(str::to_owned);
        match (node, link, self.nodes.zip(self.links)) {
            (None, None, _) if has_nodes + has_links == 0 => self.add_header(fields, line),
            (Some(_), ..) if fields.text(&["L"]).is_some() => Err(NESTED.to_owned()),
            (Some(number), _, Some((nodes, _))) if has_nodes < nodes => {
                self.graph.add_node(number, word, line)
            }
            (None, Some(_), Some((_, links))) if has_links < links => {
                let node = |names: &[&str]| -> Unplaced<usize> {
                    fields
                        .count(names)?
                        .ok_or_else(|| format!("the link has no `{}=`", names[0]))
                };
                let link = Spelled {
                    from: node(&["S", "START"])?,
                    to: node(&["E", "END"])?,
                    score: 0.0,
                    word,
                    line,
                };
                self.scores.push(self.scores_of(fields)?);
                self.graph.links.push(link);
                Ok(())
            }
            (Some(_), _, Some((nodes, _))) => Err(format!("there are more nodes than N={nodes}")),
            (_, Some(_), Some((_, links))) => Err(format!("there are more links than L={links}")),
            _ => Err(self.what_is_missing()),
        }
    }

    fn add_header(&mut self, fields: &Fields, line: usize) -> Unplaced<()> {
        if fields.text(&["SUBLAT", "S"]).is_some() {
            return Err(NESTED.to_owned());
        }
        for (count, names) in [
            (&mut self.nodes, &["N", "NODES"][..]),
            (&mut self.links, &["L", "LINKS"]),
            (&mut self.graph.start, &["start"]),
            (&mut self.graph.end, &["end"]),
        ] {
            *count = fields.count(names)?.or(*count);
        }
        for (number, name) in [
            (&mut self.base, "base"),
            (&mut self.header.acscale, "acscale"),
            (&mut self.header.lmscale, "lmscale"),
            (&mut self.header.prscale, "prscale"),
            (&mut self.header.wdpenalty, "wdpenalty"),
        ] {
            *number = fields.number(&[name])?.or(*number);
        }
        if self.nodes.max(self.links) > Some(MAX_SIZE) {
            return Err(format!(
                "a lattice may have {MAX_SIZE} nodes and as many links"
            ));
        }
        if self.base.is_some_and(|base| base < 0.0 || base == 1.0) {
            return Err("`base` must be 0, for probabilities, or the base of a logarithm".into());
        }
        if let Some(name) = fields.text(&["UTTERANCE", "U"]) {
            self.utterance = Some(name.to_owned());
        }
        self.graph.line = line;
        Ok(())
    }

    fn scores_of(&self, fields: &Fields) -> Unplaced<Scores> {
        let score = |names: &[&str]| {
            fields
                .number(names)?
                .map(|score| self.natural(score))
                .transpose()
        };
        Ok(Scores {
            acoustic: score(&["a", "acoustic"])?.unwrap_or(0.0),
            language: score(&["l", "language"])?,
            pronunciation: score(&["r"])?.unwrap_or(0.0),
            posterior: fields
                .text(&["p"])
                .map(|text| text.parse().unwrap_or(f64::NAN)),
        })
    }

    /// A score as a natural logarithm.
    fn natural(&self, score: f64) -> Unplaced<f64> {
        match (score, self.base) {
            (..0.0, Some(0.0)) => Err("with `base=0`, a score cannot be negative".into()),
            (_, Some(0.0)) => Ok(score.max(f64::MIN_POSITIVE).ln()),
            (_, base) => Ok(score * base.map_or(1.0, f64::ln)),
        }
    }
}

const NESTED: &str = "sub-lattices cannot be read: expand them first";
