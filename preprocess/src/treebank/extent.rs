//! Where each tree ends.
//!
//! Brackets decide when they match. When they do not, the layout does: a tree begins at the margin,
//! or with a root label. So one bad tree gives one fault, and its neighbours are kept.

use super::{
    MAX_SIZE,
    lexer::{Item, Kind, Lexer},
};
use crate::{
    excerpt,
    text::Lines,
    tree::{MAX_DEPTH, is_root_label},
};

/// A tree with more lines than this at the margin is taken to have run into its neighbours.
const MAX_UNINDENTED_LINES: usize = 500;

/// The next `length` items of the lexer: a tree whose brackets match, or else a fault.
pub(super) struct Extent {
    pub line: usize,
    pub length: usize,
    pub fault: Option<String>,
}

pub(super) struct Extents {
    pub lexer: Lexer,
    /// The indent of the last tree that began a line.
    margin: u32,
    /// How many of the coming items are known to hold no stray bracket.
    checked: usize,
    /// Whether the rest of a bad tree is still to be passed over.
    skipping: bool,
}

/// A tree whose first bracket has been closed.
struct Closed {
    length: usize,
    is_one_line: bool,
    is_unindented: bool,
}

/// How many items a bad tree has at least, and what is wrong with it.
type Fault = (usize, String);

impl Extents {
    pub fn new(lines: Lines) -> Self {
        Self {
            lexer: Lexer::new(lines),
            margin: 0,
            checked: 0,
            skipping: false,
        }
    }

    /// The caller takes the extent's items from the lexer before it asks again.
    pub fn next(&mut self) -> Option<Extent> {
        while self.skipping && !self.opens_at_margin(0)? {
            self.lexer.take(1).for_each(drop);
        }
        self.skipping = false;
        let first = self.lexer.peek(0)?;
        let line = first.line;
        let found = match &first.kind {
            Kind::Open => {
                self.margin = first.indent.unwrap_or(self.margin);
                let closed = self.close()?;
                closed.and_then(|tree| self.check_sequel(&tree).map(|()| tree.length))
            }
            Kind::Close => Err(self.skip(1, "this `)` closes nothing".to_owned())),
            Kind::Atom(word) => {
                let cause = format!("expected a bracketed tree, found `{}`", excerpt(word));
                Err(self.skip(1, cause))
            }
        };
        let (length, fault) = match found {
            Ok(length) => (length, None),
            Err((length, cause)) => (length, Some(cause)),
        };
        self.checked = self.checked.saturating_sub(length);
        Some(Extent {
            line,
            length,
            fault,
        })
    }

    /// Follows the first bracket to its partner; `None` if the text becomes unreadable before that.
    fn close(&mut self) -> Option<Result<Closed, Fault>> {
        let unclosed = |length| {
            let cause = "the tree that starts here is never closed: a `)` is missing";
            Some(Err((length, cause.to_owned())))
        };
        let first_line = self.lexer.peek(0)?.line;
        let has_root = self.is_root(0);
        let mut depth = 0;
        let mut size = 0;
        let mut unindented = 0;
        let mut after_close = false;
        // Where the next tree would begin, if this one proves to be unclosed.
        let mut neighbour = None;
        for index in 0.. {
            let Some(item) = self.lexer.peek(index) else {
                return match neighbour {
                    None if self.lexer.has_error() => None,
                    _ => unclosed(neighbour.unwrap_or(index)),
                };
            };
            size += item.size();
            let at_margin = index > 1 && is_at_margin(item, self.margin);
            let opens = item.kind == Kind::Open;
            let closes = item.kind == Kind::Close;
            depth = depth + usize::from(opens) - usize::from(closes);
            if depth == 0 {
                return Some(Ok(Closed {
                    length: index + 1,
                    is_one_line: item.line == first_line,
                    is_unindented: unindented > 0,
                }));
            }
            if opens && (at_margin || after_close) {
                let is_root = self.is_root(index);
                // Where trees have roots, only a root begins one.
                if is_root || at_margin && !has_root {
                    neighbour.get_or_insert(index);
                }
                unindented += usize::from(at_margin);
                let repeats =
                    at_margin && unindented == 1 && after_close && self.repeats_first_label(index);
                if at_margin && is_root || repeats || unindented > MAX_UNINDENTED_LINES {
                    return unclosed(neighbour.unwrap_or(index));
                }
            }
            if depth > MAX_DEPTH || size > MAX_SIZE {
                let excess = if depth > MAX_DEPTH {
                    format!("is nested deeper than the limit of {MAX_DEPTH} brackets")
                } else {
                    format!("is larger than the limit of {MAX_SIZE} bytes")
                };
                let cause = format!("the tree that starts here {excess}");
                return neighbour.map_or_else(|| Some(Err(self.skip(index, cause))), unclosed);
            }
            after_close = closes;
        }
        None
    }

    /// A `)` too many closes a tree early, and shows only in what follows, up to the next tree.
    fn check_sequel(&mut self, tree: &Closed) -> Result<(), Fault> {
        if tree.length < self.checked {
            return Ok(());
        }
        let trusts_margin = !(tree.is_unindented && self.is_root(0));
        let mut index = tree.length;
        let mut depth = 0;
        let mut size = 0;
        while size <= MAX_SIZE && !(tree.is_one_line && self.lexer.may_wait(index)) {
            let Some(item) = self.lexer.peek(index) else {
                break;
            };
            size += item.size();
            let line = item.line;
            let at_margin = is_at_margin(item, self.margin);
            match &item.kind {
                Kind::Open if at_margin && trusts_margin => break,
                Kind::Open => {
                    if self.is_root(index) {
                        break;
                    } else {
                        depth += 1;
                    }
                }
                Kind::Close if depth == 0 => {
                    let cause =
                        format!("the tree that starts here has a `)` too many, on line {line}");
                    return Err(self.skip_strays(index, cause));
                }
                Kind::Close => depth -= 1,
                Kind::Atom(_) if depth > 0 => {}
                Kind::Atom(_) if at_margin => break,
                Kind::Atom(word) => {
                    let word = excerpt(word);
                    let cause =
                        format!("`{word}` on line {line} is outside the tree that starts here");
                    return Err(self.skip_strays(index, cause));
                }
            }
            index += 1;
        }
        self.checked = index;
        Ok(())
    }

    /// Ends a bad tree at the next root on the line of its stray item, or else at the margin.
    fn skip_strays(&mut self, stray: usize, cause: String) -> Fault {
        let mut index = stray + 1;
        let mut size = 0;
        while size <= MAX_SIZE && !self.lexer.may_wait(index) {
            let Some(item) = self.lexer.peek(index).filter(|item| item.indent.is_none()) else {
                break;
            };
            size += item.size();
            if item.kind == Kind::Open && self.is_root(index) {
                return (index, cause);
            }
            index += 1;
        }
        self.skip(index, cause)
    }

    fn skip(&mut self, length: usize, cause: String) -> Fault {
        (self.skipping, self.checked) = (true, 0);
        (length, cause)
    }

    fn opens_at_margin(&mut self, index: usize) -> Option<bool> {
        let item = self.lexer.peek(index)?;
        let opens = item.kind == Kind::Open;
        let begins_line = item.indent.is_some();
        Some(opens && (is_at_margin(item, self.margin) || begins_line && self.is_root(index)))
    }

    fn is_root(&mut self, index: usize) -> bool {
        is_root_label(self.lexer.label(index))
    }

    fn repeats_first_label(&mut self, index: usize) -> bool {
        let first = self.lexer.label(0).to_owned();
        self.lexer.label(index) == first
    }
}

fn is_at_margin(item: &Item, margin: u32) -> bool {
    item.indent.is_some_and(|indent| indent <= margin)
}
