//! A lattice as its file has it: checked, put in order, and its words made tokens.

use crate::{
    input::{Tokenizer, Unplaced},
    sentence::{Lattice, Link},
};
use hashbrown::HashMap;

/// What recognisers write where there is no word, in any case.
const SILENCES: [&str; 9] = [
    "",
    "sil",
    "sp",
    "spn",
    "nsn",
    "sent-start",
    "sent-end",
    "_silence_",
    "_pause_",
];
/// A word that the recogniser does not know is still a word.
const UNKNOWN: &str = "<unk>";

/// A line and what is wrong there.
type Fault = (usize, String);

pub(super) struct Node {
    number: usize,
    word: Option<String>,
    line: usize,
}

pub(super) struct Spelled {
    pub from: usize,
    pub to: usize,
    pub word: Option<String>,
    pub score: f64,
    pub line: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub links: Vec<Spelled>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub word_penalty: f64,
    /// The header's last line.
    pub line: usize,
    /// From a node's number in the file to its place in `nodes`.
    places: HashMap<usize, usize>,
}

impl Graph {
    pub fn add_node(&mut self, number: usize, word: Option<String>, line: usize) -> Unplaced<()> {
        if self.places.insert(number, self.nodes.len()).is_some() {
            return Err(format!("node {number} is defined twice"));
        }
        self.nodes.push(Node { number, word, line });
        Ok(())
    }

    /// Adds the nodes that the links name.
    pub fn imply_nodes(&mut self) {
        for link in &self.links {
            for number in [link.from, link.to] {
                self.places.entry(number).or_insert_with(|| {
                    self.nodes.push(Node {
                        number,
                        word: None,
                        line: link.line,
                    });
                    self.nodes.len() - 1
                });
            }
        }
    }

    pub fn lattice(mut self) -> Result<Lattice, Fault> {
        let place = |number: usize, line| {
            let fault = || (line, format!("there is no node {number}"));
            self.places.get(&number).copied().ok_or_else(fault)
        };
        let mut entering = vec![Vec::new(); self.nodes.len()];
        for (number, link) in self.links.iter_mut().enumerate() {
            (link.from, link.to) = (place(link.from, link.line)?, place(link.to, link.line)?);
            entering[link.to].push(number);
        }
        let [start, end] = [self.start, self.end].map(|it| it.map(|it| place(it, self.line)));
        let order = self.order(&entering)?;
        self.check_ends(&order, start.transpose()?, end.transpose()?)?;

        let mut builder = Builder::default();
        let mut numbers = vec![0; order.len()];
        for node in order {
            let own = self.nodes[node].word.as_deref();
            let links = entering[node].iter().map(|&link| &self.links[link]);
            let mut ways: Vec<_> = links
                .map(|link| {
                    let word = link.word.as_deref().filter(|word| !is_silence(word));
                    (numbers[link.from], word.or(own), link.score)
                })
                .collect();
            if ways.is_empty() {
                ways.push((0, own, 0.0));
            }
            numbers[node] = builder.add_node(&ways, self.word_penalty);
        }
        Ok(Lattice::new(builder.links, builder.last + 1, builder.words))
    }

    /// The nodes, each after all that lead to it.
    fn order(&self, entering: &[Vec<usize>]) -> Result<Vec<usize>, Fault> {
        // How many of each node's links have been followed back, and whether all is done.
        let mut visits: Vec<Option<(usize, bool)>> = vec![None; entering.len()];
        let mut order = Vec::new();
        for root in 0..entering.len() {
            let mut path = Vec::from_iter(visits[root].is_none().then_some(root));
            while let Some(&node) = path.last() {
                let (followed, is_done) = visits[node].get_or_insert((0, false));
                let Some(link) = entering[node].get(*followed).map(|&it| &self.links[it]) else {
                    *is_done = true;
                    order.extend(path.pop());
                    continue;
                };
                *followed += 1;
                match visits[link.from] {
                    None => path.push(link.from),
                    Some((_, true)) => {}
                    Some(_) => {
                        let [from, to] = [link.from, link.to].map(|it| self.nodes[it].number);
                        let cause = format!("the link from node {from} to node {to} is in a cycle");
                        return Err((link.line, cause));
                    }
                }
            }
        }
        Ok(order)
    }

    /// With no cycles, one node without links in and one without links out put all on a path.
    fn check_ends(
        &self,
        order: &[usize],
        start: Option<usize>,
        end: Option<usize>,
    ) -> Result<(), Fault> {
        if order.is_empty() {
            return Err((self.line, "the lattice has no nodes".to_owned()));
        }
        let (mut is_entered, mut is_left) = (vec![false; order.len()], vec![false; order.len()]);
        for link in &self.links {
            (is_left[link.from], is_entered[link.to]) = (true, true);
        }
        for (named, is_linked, other_way, way, role) in [
            (start, &is_entered, &is_left, "enters", "start"),
            (end, &is_left, &is_entered, "leaves", "end"),
        ] {
            let mut loose: Vec<_> = (0..order.len()).filter(|&node| !is_linked[node]).collect();
            if role == "end" {
                loose.reverse();
            }
            let likeliest = loose.iter().copied().find(|&node| other_way[node]);
            let proper = named.or(likeliest).unwrap_or(loose[0]);
            if let Some(&node) = loose.iter().find(|&&node| node != proper) {
                let (Node { number, line, .. }, proper) =
                    (&self.nodes[node], self.nodes[proper].number);
                let cause = format!(
                    "node {number} dangles: no link {way} it, and the {role} is node {proper}"
                );
                return Err((*line, cause));
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Builder<'a> {
    links: Vec<Link>,
    last: usize,
    words: Vec<String>,
    numbers: HashMap<String, usize>,
    /// The tokens of each word as it is written.
    tokens: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Builder<'a> {
    /// Adds a node with the links into it, each a node, a word and a score. A word of several
    /// tokens gets nodes of its own between them.
    fn add_node(&mut self, ways: &[(usize, Option<&'a str>, f64)], word_penalty: f64) -> usize {
        let mut arriving = Vec::new();
        for &(mut from, written, mut score) in ways {
            let mut tokens = self.tokens(written.unwrap_or_default());
            score += if tokens.is_empty() { 0.0 } else { word_penalty };
            let last = tokens.pop();
            for word in tokens.into_iter().map(Some) {
                self.last += 1;
                let to = self.last;
                let score = std::mem::take(&mut score);
                self.links.push(Link {
                    from,
                    to,
                    word,
                    score,
                });
                from = to;
            }
            arriving.push((from, last, score));
        }
        self.last += 1;
        let to = self.last;
        self.links
            .extend(arriving.into_iter().map(|(from, word, score)| Link {
                from,
                to,
                word,
                score,
            }));
        to
    }

    fn tokens(&mut self, written: &'a str) -> Vec<usize> {
        let number = |token: String| {
            *self.numbers.entry(token).or_insert_with_key(|token| {
                self.words.push(token.clone());
                self.words.len() - 1
            })
        };
        let tokens = self.tokens.entry(written);
        tokens
            .or_insert_with(|| split(written).into_iter().map(number).collect())
            .clone()
    }
}

/// Sentence marks, pauses and noises: `!NULL`, `</s>`, `<noise>`, `[COUGH]`, `{BREATH}`, `++UM++`.
fn is_silence(word: &str) -> bool {
    let word = word.trim();
    let is_within =
        |(open, close)| word.len() > 2 && word.starts_with(open) && word.ends_with(close);
    let is_mark = |rest: &str| rest.starts_with(|c: char| c.is_ascii_alphabetic());
    SILENCES.iter().any(|mark| mark.eq_ignore_ascii_case(word))
        || word.strip_prefix('!').is_some_and(is_mark)
            && !word.to_lowercase().starts_with("!exclamation")
        || [("<", ">"), ("[", "]"), ("{", "}"), ("+", "+")]
            .into_iter()
            .any(is_within)
            && !word.eq_ignore_ascii_case(UNKNOWN)
}

/// Drops a pronunciation's number, as in `read(2)`, and splits `don't` as the treebank does.
fn split(written: &str) -> Vec<String> {
    let variant = written
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once('('))
        .filter(|(word, number)| !word.is_empty() && number.parse::<u8>().is_ok());
    let word = variant.map_or(written, |(word, _)| word);
    match (is_silence(word), word.contains(['\'', '’'])) {
        (true, _) => Vec::new(),
        (_, true) => Tokenizer::default()
            .sentence(word)
            .words()
            .map(str::to_owned)
            .collect(),
        _ => word.split_whitespace().map(str::to_owned).collect(),
    }
}
