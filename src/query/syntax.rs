//! Reading a pattern.

use super::{
    Pattern,
    pattern::{Compiled, Condition, Description},
    relation::{CHAINS, NUMBERED, Relation, Step, WALKS},
};
use crate::{Error, Result};
use fancy_regex::RegexBuilder;
use unicode_width::UnicodeWidthStr;

/// A label cannot hold these, and needs an expression instead.
const RESERVED: &str = "()[]{}/|@!#%&=?<>~.,$:;";
const MAX_BACKTRACKS: usize = 10_000;
const MAX_EXPRESSION_BYTES: usize = 1 << 20;
/// So many characters on either side of a fault are shown.
const SHOWN: usize = 60;

pub(super) fn compile(text: &str) -> Result<Compiled> {
    if text.chars().nth(Pattern::MAX_LENGTH).is_some() {
        let most = Pattern::MAX_LENGTH;
        return Err(Error::invalid(format!(
            "a pattern may have at most {most} characters"
        )));
    }
    let mut reader = Reader {
        text,
        rest: text,
        ..Reader::default()
    };
    let mut choices = vec![reader.node()?];
    while reader.eat("||") || reader.eat("|") {
        choices.push(reader.node()?);
    }
    if !reader.skip_blanks().is_empty() {
        return Err(reader.expected("a relation, such as <, or the pattern's end"));
    }
    Ok(Compiled {
        text: text.to_owned(),
        condition: join(choices, Condition::Any),
        descriptions: reader.descriptions,
        names: reader.names.into_iter().map(Into::into).collect(),
        variables: reader.variables.len(),
        needs_heads: reader.needs_heads,
    })
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    nodes: usize,
    descriptions: Vec<Description>,
    names: Vec<&'a str>,
    variables: Vec<&'a str>,
    needs_heads: bool,
}

impl<'a> Reader<'a> {
    /// A node with its relations.
    fn node(&mut self) -> Result<Condition> {
        let mut all = vec![self.operand()?];
        if self.begins_relation() {
            all.push(self.choices()?);
        }
        Ok(join(all, Condition::All))
    }

    fn operand(&mut self) -> Result<Condition> {
        if self.eat("(") {
            return self.enclosed(Self::node, ")");
        }
        self.nodes += 1;
        if self.nodes > Pattern::MAX_NODES {
            return Err(self.fault(&format!(
                "a pattern may describe at most {} nodes",
                Pattern::MAX_NODES
            )));
        }
        let (is_negated, by_category) = (self.eat("!"), self.eat("@"));
        let negate = |it| {
            if is_negated {
                Condition::Not(Box::new(it))
            } else {
                it
            }
        };
        let mut all = Vec::new();
        if self.eat("=") {
            return Ok(negate(Condition::Is(self.known_name()?)));
        } else if self.eat("~") {
            let name = self.known_name()?;
            all.push(negate(Condition::LabelledAs { name, by_category }));
        } else if self.eat("_ROOT_") {
            let parent = related(
                Relation::Walk(Step::Parent, Step::Stop),
                join(vec![], Condition::All),
            );
            all.push(negate(Condition::Not(Box::new(parent))));
        } else {
            let description = self.description(is_negated, by_category)?;
            all.push(Condition::Label(description));
            let groups = self.groups(description)?;
            if !groups.is_empty() {
                all.push(Condition::Groups(description, groups));
            }
        }
        if !self.skip_blanks().starts_with("==") && self.eat("=") {
            let name = self.word("a name")?;
            all.push(Condition::Name(number(&mut self.names, name)));
        }
        Ok(join(all, Condition::All))
    }

    fn description(&mut self, is_negated: bool, by_category: bool) -> Result<usize> {
        let mut description = Description {
            is_negated,
            by_category,
            ..Description::default()
        };
        loop {
            if self.skip_blanks().starts_with('/') {
                description.expressions.push(self.expression()?);
            } else {
                match self.word("a label, a /regular expression/, __ or a bracket")? {
                    "__" => description.is_anything = true,
                    label => description.labels.push(label.into()),
                }
            }
            let is_label = |it: char| it == '/' || !(it.is_whitespace() || RESERVED.contains(it));
            match self
                .rest
                .strip_prefix('|')
                .filter(|rest| rest.starts_with(is_label))
            {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        self.descriptions.push(description);
        Ok(self.descriptions.len() - 1)
    }

    fn expression(&mut self) -> Result<fancy_regex::Regex> {
        let (inside, mut is_escaped) = (&self.rest[1..], false);
        let is_end = |it| {
            let is_end = it == '/' && !is_escaped;
            is_escaped = it == '\\' && !is_escaped;
            is_end
        };
        let end = inside
            .find(is_end)
            .ok_or_else(|| self.fault("expected a / to close this expression"))?;
        let expression = RegexBuilder::new(&inside[..end])
            .backtrack_limit(MAX_BACKTRACKS)
            .delegate_size_limit(MAX_EXPRESSION_BYTES)
            .build()
            .map_err(|cause| self.fault(&format!("expected a regular expression: {cause}")))?;
        self.rest = &inside[end + 1..];
        Ok(expression)
    }

    /// Each `#GROUP%VARIABLE`.
    fn groups(&mut self, description: usize) -> Result<Vec<(usize, usize)>> {
        let mut groups = Vec::new();
        while self.eat("#") {
            let own = &self.descriptions[description];
            let count = own.expressions.iter().map(|it| it.captures_len()).min();
            let count = count.filter(|_| !own.is_negated && own.labels.is_empty());
            let (digits, rest) = split_digits(self.rest);
            let group = digits.parse().ok().filter(|&it| it < count.unwrap_or(0));
            let group = group
                .ok_or_else(|| self.expected("the number of a group in the expression before"))?;
            self.rest = rest;
            self.require("%")?;
            let variable = self.word("a variable's name")?;
            groups.push((group, number(&mut self.variables, variable)));
        }
        Ok(groups)
    }

    /// Relations, among which `&` or nothing binds more tightly than `|`.
    fn choices(&mut self) -> Result<Condition> {
        let mut any = Vec::new();
        loop {
            let mut all = vec![self.term()?];
            while self.eat("&") || self.begins_relation() {
                all.push(self.term()?);
            }
            any.push(join(all, Condition::All));
            let before = self.rest;
            if !((self.eat("||") || self.eat("|")) && self.begins_relation()) {
                self.rest = before;
                return Ok(join(any, Condition::Any));
            }
        }
    }

    fn term(&mut self) -> Result<Condition> {
        if self.eat("!") {
            Ok(Condition::Not(Box::new(self.enclosed(Self::term, "")?)))
        } else if self.eat("?") {
            Ok(Condition::Optional(Box::new(
                self.enclosed(Self::term, "")?,
            )))
        } else if self.eat("[") {
            self.enclosed(Self::choices, "]")
        } else if self.eat("(") {
            self.enclosed(Self::choices, ")")
        } else if self.eat("<...") {
            self.require("{")?;
            self.enclosed(Self::children, "}")
        } else {
            Ok(related(self.relation()?, self.operand()?))
        }
    }

    /// All of a node's children, in order.
    fn children(&mut self) -> Result<Condition> {
        let child =
            |number: usize, it| related(Relation::Walk(Step::Child(number as i32), Step::Stop), it);
        let mut all = vec![child(1, self.node()?)];
        while self.eat(";") {
            all.push(child(all.len() + 1, self.node()?));
        }
        all.push(Condition::Not(Box::new(child(
            all.len() + 1,
            join(vec![], Condition::All),
        ))));
        Ok(join(all, Condition::All))
    }

    fn relation(&mut self) -> Result<Relation> {
        if let Some(&(_, direction)) = CHAINS.iter().find(|(symbol, ..)| self.eat(symbol)) {
            self.require("(")?;
            let (is_negated, by_category) = (self.eat("!"), self.eat("@"));
            let link = self.description(is_negated, by_category)?;
            return self.require(")").map(|()| Relation::Chain(direction, link));
        }
        self.skip_blanks();
        for (symbol, step) in NUMBERED {
            let after = self.rest.strip_prefix(symbol).unwrap_or("");
            let (digits, rest) = split_digits(after.strip_prefix('-').unwrap_or(after));
            if !digits.is_empty() {
                let number = after[..after.len() - rest.len()]
                    .parse()
                    .ok()
                    .filter(|&it| it != 0);
                let number = number
                    .ok_or_else(|| self.expected("a place that counts from 1 or back from -1"))?;
                self.rest = rest;
                return Ok(Relation::Walk(step(number), Step::Stop));
            }
        }
        let walk = WALKS.iter().find(|(symbol, ..)| self.eat(symbol));
        let &(symbol, first, next) = walk.ok_or_else(|| self.expected("a relation, such as <"))?;
        self.needs_heads |= symbol.ends_with('#');
        Ok(Relation::Walk(first, next))
    }

    fn begins_relation(&self) -> bool {
        let rest = self
            .rest
            .trim_start_matches(|it: char| it.is_whitespace() || "!(".contains(it));
        rest.starts_with(['<', '>', '$', '.', ',', ':', '?', '[']) || rest.starts_with("==")
    }

    fn enclosed(
        &mut self,
        read: fn(&mut Self) -> Result<Condition>,
        closing: &str,
    ) -> Result<Condition> {
        self.depth += 1;
        if self.depth > Pattern::MAX_DEPTH {
            return Err(self.fault(&format!(
                "a pattern may nest at most {} deep",
                Pattern::MAX_DEPTH
            )));
        }
        let condition = read(self)?;
        self.depth -= 1;
        self.require(closing).map(|()| condition)
    }

    fn known_name(&mut self) -> Result<usize> {
        let before = self.rest;
        let name = self.word("a name")?;
        self.names.iter().position(|&it| it == name).ok_or_else(|| {
            self.rest = before;
            self.expected("the name of an earlier node")
        })
    }

    fn word(&mut self, what: &str) -> Result<&'a str> {
        let rest = self.skip_blanks();
        let end = rest.find(|it: char| it.is_whitespace() || RESERVED.contains(it));
        let word;
        (word, self.rest) = rest.split_at(end.unwrap_or(rest.len()));
        if word.is_empty() {
            Err(self.expected(what))
        } else {
            Ok(word)
        }
    }

    fn skip_blanks(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn require(&mut self, symbol: &str) -> Result<()> {
        self.eat(symbol)
            .then_some(())
            .ok_or_else(|| self.expected(symbol))
    }

    fn expected(&self, what: &str) -> Error {
        let before = self.text[..self.text.len() - self.rest.len()].trim_end();
        let hint = if before.ends_with(['$', '.', ',', ':'])
            || self.rest.trim_start().starts_with(['$', '.', ',', ':'])
        {
            "; a label with $ . , or : needs an expression, such as /^PRP\\$$/ or /^,$/"
        } else {
            ""
        };
        self.fault(&format!("expected {what}{hint}"))
    }

    fn fault(&self, cause: &str) -> Error {
        let (before, after) = self
            .text
            .split_at(self.text.len() - self.rest.trim_start().len());
        let column = before.chars().count();
        let shown = |it: char| if it.is_control() { ' ' } else { it };
        let before =
            String::from_iter(before.chars().skip(column.saturating_sub(SHOWN)).map(shown));
        let after = String::from_iter(after.chars().take(SHOWN).map(shown));
        let caret = " ".repeat(before.width());
        Error::invalid(format!(
            "the pattern is wrong at character {}: {cause}\n  {before}{after}\n  {caret}^",
            column + 1
        ))
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn number<'a>(known: &mut Vec<&'a str>, name: &'a str) -> usize {
    known.iter().position(|&it| it == name).unwrap_or_else(|| {
        known.push(name);
        known.len() - 1
    })
}

fn related(relation: Relation, other: Condition) -> Condition {
    mark(
        is_plain(&other),
        Condition::Related(relation, Box::new(other)),
    )
}

fn join(mut parts: Vec<Condition>, kind: fn(Vec<Condition>) -> Condition) -> Condition {
    match parts.len() {
        1 => parts.remove(0),
        _ => mark(parts.iter().all(is_plain), kind(parts)),
    }
}

fn mark(is_plain: bool, condition: Condition) -> Condition {
    if is_plain {
        Condition::Plain(Box::new(condition))
    } else {
        condition
    }
}

fn is_plain(condition: &Condition) -> bool {
    use Condition::*;
    match condition {
        Label(_) | Is(_) | LabelledAs { .. } | Not(_) | Plain(_) => true,
        Optional(inner) => is_plain(inner),
        Groups(..) | Name(_) | Related(..) | All(_) | Any(_) => false,
    }
}
