//! HTK's Standard Lattice Format: a header, then `N` nodes and `L` links in any order.

use super::{
    fields::Fields,
    graph::{Graph, Spelled},
};
use crate::{
    Error, Result, Sentence,
    input::{Lines, Unplaced},
};

/// The most nodes, and the most links.
const MAX_SIZE: usize = 2_000_000;

/// The next lattice and its first line.
pub(in crate::input) fn read(lines: &mut Lines) -> Result<Option<(Sentence, usize)>> {
    let mut block = Block::default();
    let mut first_line = None;
    while !block.is_complete() {
        let Some(line) = lines.next().transpose()? else {
            return first_line.map_or(Ok(None), |_| Err(lines.error(block.what_is_missing())));
        };
        // A full stop ends a lattice in a file of several.
        let fields = Fields::read(if line.trim() == "." { "" } else { &line });
        let fields = fields.map_err(|cause| lines.error(cause))?;
        if !fields.is_empty() {
            first_line.get_or_insert(lines.number());
            (block.add(&fields, lines.number())).map_err(|cause| lines.error(cause))?;
        }
    }
    let lattice = block.graph.lattice();
    let lattice = lattice.map_err(|(line, cause)| Error::input(lines.name(), line, cause))?;
    let mut sentence = Sentence::from_words(lattice.best_path());
    sentence.lattice = Some(lattice);
    Ok(first_line.map(|line| (sentence, line)))
}

#[derive(Default)]
struct Block {
    nodes: Option<usize>,
    links: Option<usize>,
    base: Option<f64>,
    acscale: Option<f64>,
    lmscale: Option<f64>,
    prscale: Option<f64>,
    wdpenalty: Option<f64>,
    graph: Graph,
}

impl Block {
    fn counts(&self) -> (usize, usize) {
        (self.graph.nodes.len(), self.graph.links.len())
    }

    fn is_complete(&self) -> bool {
        self.nodes.zip(self.links) == Some(self.counts())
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
                    (fields.count(names)?).ok_or_else(|| format!("the link has no `{}=`", names[0]))
                };
                let link = Spelled {
                    from: node(&["S", "START"])?,
                    to: node(&["E", "END"])?,
                    score: self.score(fields)?,
                    word,
                    line,
                };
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
            (&mut self.acscale, "acscale"),
            (&mut self.lmscale, "lmscale"),
            (&mut self.prscale, "prscale"),
            (&mut self.wdpenalty, "wdpenalty"),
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
        let penalty = self.wdpenalty.filter(|&penalty| penalty != 0.0);
        self.graph.word_penalty = self.natural(penalty)? / self.divisor();
        self.graph.line = line;
        Ok(())
    }

    /// Dividing by `lmscale` puts scores on the scale of a language model, and so of the parser.
    fn divisor(&self) -> f64 {
        self.lmscale.filter(|&scale| scale > 1e-6).unwrap_or(1.0)
    }

    fn score(&self, fields: &Fields) -> Unplaced<f64> {
        let mut score = 0.0;
        for (names, scale) in [
            (&["a", "acoustic"][..], self.acscale),
            (&["l", "language"], self.lmscale),
            (&["r"], self.prscale),
        ] {
            score += scale.unwrap_or(1.0) * self.natural(fields.number(names)?)?;
        }
        Ok(score / self.divisor())
    }

    /// A score as a natural logarithm.
    fn natural(&self, score: Option<f64>) -> Unplaced<f64> {
        match (score, self.base) {
            (None, _) => Ok(0.0),
            (Some(..0.0), Some(0.0)) => Err("with `base=0`, a score cannot be negative".into()),
            (Some(score), Some(0.0)) => Ok(score.max(f64::MIN_POSITIVE).ln()),
            (Some(score), base) => Ok(score * base.map_or(1.0, f64::ln)),
        }
    }
}

const NESTED: &str = "sub-lattices cannot be read: expand them first";
