//! The plain-text event file. docs/training.md gives the format.

use super::{Event, Tagged, extract, tagging};
use crate::{
    Pack, Result, Rules, Tree, context::ModifierContext, language::Files, symbols::Subcat,
    text::Lines, tree::MAX_DEPTH, treebank::EVENTS_HEADER as HEADER,
};
use std::io::{self, Write};

/// The second added `source` lines, and the third `pack` lines.
const VERSIONS: [&str; 3] = ["1", "2", "3"];
/// No label can hold a bracket, so this is never one.
const NO_TAG: &str = "()";
/// Annotation adds at most one node for each that the treebank has.
const MAX_ANNOTATED_DEPTH: usize = 2 * MAX_DEPTH;

/// Writes an event file.
pub struct EventWriter<'a, W> {
    rules: &'a Rules,
    out: W,
}

impl<'a, W: Write> EventWriter<'a, W> {
    /// Begins the file with its header, any pack but English, the rules, and any trees with
    /// function tags and traces.
    pub fn new(pack: &'a Pack, sources: &[Tree], mut out: W) -> io::Result<Self> {
        let rules = &pack.rules;
        writeln!(out, "{HEADER} {}", VERSIONS[2])?;
        if let Some(files) = pack.files_to_record() {
            writeln!(out, "language {}", files.name())?;
            for (file, text) in files.iter() {
                writeln!(out, "file {file}")?;
                text.lines()
                    .try_for_each(|line| writeln!(out, "pack {line}"))?;
            }
        }
        for statement in rules.statements() {
            writeln!(out, "rule {statement}")?;
        }
        for tree in sources {
            writeln!(out, "source{}", fields_of(tree))?;
        }
        Ok(Self { rules, out })
    }

    /// Writes an annotated tree and its events.
    pub fn write(&mut self, tree: &Tree) -> io::Result<()> {
        let mut text = format!("tree{}", fields_of(tree));
        let mut add = |event: Event<&str>| {
            text.push('\n');
            text += &event.describe(self.rules);
        };
        extract(self.rules, tree, &mut add);
        tagging(tree, &mut add);
        writeln!(self.out, "{text}")
    }
}

fn fields_of(tree: &Tree) -> String {
    let fields = |node: &Tree| match node.word() {
        Some(word) => format!(" {} 0 {word}", node.label()),
        None => format!(" {} {} {}", node.label(), node.children.len(), node.head),
    };
    tree.nodes().map(fields).collect()
}

impl Event<&str> {
    /// The event's line in an event file.
    pub fn describe(&self, rules: &Rules) -> String {
        let pair = |Tagged { tag, word }| format!("{tag} {word}");
        match *self {
            Self::Top { label, head } => format!("top {label} {}", pair(head)),
            Self::Head {
                parent,
                child,
                head,
                subcats,
            } => {
                let [left, right] = subcats.map(|subcat| rules.name_subcat(subcat));
                format!("head {parent} {child} {} {left} {right}", pair(head))
            }
            Self::Modifier {
                context,
                anchor,
                modifier,
            } => {
                let context = format!(
                    "{} {} {} {} {} {} {}",
                    context.side.name(),
                    context.parent,
                    context.sibling,
                    pair(anchor),
                    rules.name_subcat(context.subcat),
                    context.previous.name(),
                    if context.verb { "verb" } else { "noverb" },
                );
                match modifier {
                    Some((label, head)) => format!("mod {context} {label} {}", pair(head)),
                    None => format!("stop {context}"),
                }
            }
            Self::Token { before, token } => {
                let [first, second] = before.map(|tag| tag.unwrap_or(NO_TAG));
                format!("token {first} {second} {}", pair(token))
            }
        }
    }
}

impl Rules {
    /// A frame as `{NP,NP,S}`.
    pub fn name_subcat(&self, subcat: Subcat) -> String {
        let names: Vec<&str> = self
            .slot_names()
            .zip(0..)
            .flat_map(|(name, slot)| std::iter::repeat_n(name, subcat.count(slot)))
            .collect();
        format!("{{{}}}", names.join(","))
    }

    fn read_subcat(&self, text: &str) -> Result<Subcat, String> {
        let read = || {
            let names = text.strip_prefix('{')?.strip_suffix('}')?;
            names
                .split_terminator(',')
                .try_fold(Subcat::EMPTY, |bag, name| {
                    bag.with(self.slot_names().position(|slot| slot == name)? as u8)
                })
        };
        read().ok_or_else(|| format!("`{text}` is not a subcategorisation frame"))
    }
}

/// What a line of an event file says.
pub enum Entry<'a> {
    /// The [recorded files](Pack::files_to_record) and the rules that the later entries were made with.
    Rules(Option<Files>, &'a [String]),
    /// An annotated tree.
    Tree(Tree),
    /// A tree with its function tags and traces.
    Source(Tree),
    /// One occurrence of an event.
    Event(Event<&'a str>),
}

/// Reads event files, one after another or concatenated.
#[derive(Default)]
pub struct EventReader {
    rules: Rules,
    /// The pack's name, and each of its files' name and text.
    pack: Option<(String, Vec<(String, String)>)>,
    rules_announced: bool,
    /// The tokens of the last tree whose `token` lines have not come yet.
    tokens_due: usize,
}

impl EventReader {
    /// Hands each entry to `take`, whose complaint becomes an error in that line.
    pub fn read(mut lines: Lines, mut take: impl FnMut(Entry) -> Result<(), String>) -> Result<()> {
        let mut reader = Self::default();
        while let Some(line) = lines.next() {
            reader
                .read_line(&line?, &mut take)
                .map_err(|cause| lines.error(cause))?;
        }
        reader.check_whole().map_err(|cause| lines.error(cause))
    }

    fn check_whole(&self) -> Result<(), String> {
        match self.tokens_due {
            0 => Ok(()),
            _ => Err("the events of the last tree are cut short".into()),
        }
    }

    fn add_to_pack(&mut self, line: &str, fields: &[&str]) -> Result<(), String> {
        let misplaced = || format!("the `{}` line is out of place", fields[0]);
        let (_, files) = self.pack.as_mut().ok_or_else(misplaced)?;
        match (fields, files.last_mut()) {
            (["file", name], _) => files.push((name.to_string(), String::new())),
            (["pack", ..], Some((_, text))) => {
                text.extend([line.split_once(' ').map_or("", |(_, text)| text), "\n"]);
            }
            _ => return Err(misplaced()),
        }
        Ok(())
    }

    fn files(&mut self) -> Option<Files> {
        let (name, texts) = self.pack.take()?;
        Some(Files::from_texts(&name, texts))
    }

    fn read_line(
        &mut self,
        line: &str,
        take: &mut impl FnMut(Entry) -> Result<(), String>,
    ) -> Result<(), String> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        match fields[..] {
            [] => return Ok(()),
            [HEADER, version] if VERSIONS.contains(&version) => {
                self.check_whole()?;
                *self = Self::default();
                return Ok(());
            }
            [HEADER, version] => {
                return Err(format!(
                    "this event file has format {version}, but this lexhead reads up to 3: upgrade lexhead"
                ));
            }
            ["rule", ..] if !self.rules_announced => return self.rules.add(&fields[1..].join(" ")),
            ["language", ref name @ ..] if !self.rules_announced => {
                self.pack = Some((name.join(" "), Vec::new()));
                return Ok(());
            }
            ["file" | "pack", ..] if !self.rules_announced => {
                return self.add_to_pack(line, &fields);
            }
            _ => {}
        }
        if !std::mem::replace(&mut self.rules_announced, true) {
            take(Entry::Rules(self.files(), self.rules.statements()))?;
        }
        if let [kind @ ("tree" | "source"), nodes @ ..] = &fields[..] {
            self.check_whole()?;
            let (mut nodes, malformed) = (nodes, "the tree is malformed");
            let tree = read_tree(&mut nodes, 0)
                .filter(|_| nodes.is_empty())
                .ok_or(malformed)?;
            if *kind == "source" {
                return take(Entry::Source(tree));
            }
            self.tokens_due = tree.leaves().count();
            return take(Entry::Tree(tree));
        }
        let event = read_event(&self.rules, &fields)?;
        if matches!(event, Event::Token { .. }) {
            self.tokens_due = self.tokens_due.saturating_sub(1);
        }
        take(Entry::Event(event))
    }
}

fn read_tree(fields: &mut &[&str], depth: usize) -> Option<Tree> {
    let (&[label, count, last], rest) = fields.split_first_chunk()?;
    *fields = rest;
    let count: usize = count.parse().ok()?;
    if count == 0 {
        return Some(Tree::leaf(label, last));
    }
    let head = last
        .parse()
        .ok()
        .filter(|&head| head < count && depth < MAX_ANNOTATED_DEPTH)?;
    let mut children = Vec::new();
    for _ in 0..count {
        children.push(read_tree(fields, depth + 1)?);
    }
    Some(Tree::phrase(label, children, head))
}

fn read_event<'a>(rules: &Rules, fields: &[&'a str]) -> Result<Event<&'a str>, String> {
    let tagged = |tag, word| Tagged { tag, word };
    Ok(match *fields {
        ["top", label, tag, word] => Event::Top {
            label,
            head: tagged(tag, word),
        },
        ["head", parent, child, tag, word, left, right] => Event::Head {
            parent,
            child,
            head: tagged(tag, word),
            subcats: [rules.read_subcat(left)?, rules.read_subcat(right)?],
        },
        ["token", first, second, tag, word] => Event::Token {
            before: [first, second].map(|tag| Some(tag).filter(|&tag| tag != NO_TAG)),
            token: tagged(tag, word),
        },
        [
            kind,
            side,
            parent,
            sibling,
            tag,
            word,
            subcat,
            previous,
            verb @ ("verb" | "noverb"),
            ref rest @ ..,
        ] => Event::Modifier {
            modifier: match (kind, rest) {
                ("stop", []) => None,
                ("mod", &[label, tag, word]) => Some((label, tagged(tag, word))),
                _ => return Err(malformed(kind)),
            },
            context: ModifierContext {
                side: side.parse()?,
                parent,
                sibling,
                subcat: rules.read_subcat(subcat)?,
                previous: previous.parse()?,
                verb: verb == "verb",
            },
            anchor: tagged(tag, word),
        },
        _ => return Err(malformed(fields[0])),
    })
}

fn malformed(kind: &str) -> String {
    match kind {
        "top" | "head" | "mod" | "stop" | "token" => format!("the `{kind}` event has wrong fields"),
        _ => format!("`{kind:.40}` is not a kind of event"),
    }
}
