//! Model-labelled trees. There may be too many to hold, so they wait in a temporary file, in
//! blocks that can be read in any order.

use crate::{Error, Result, Tree};
use bytes::{Buf, BufMut};
use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Mutex, PoisonError},
};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Small, so that a round of training draws on many parts of the files.
const BLOCK_TOKENS: usize = 1000;

#[derive(Default)]
pub(super) struct SilverTrees {
    pub trees: usize,
    pub tokens: usize,
    /// A hash of all the trees.
    pub digest: u64,
    /// Made with the first full block. The system deletes it when it is closed.
    file: Option<Mutex<File>>,
    /// Where each full block ends in the file.
    ends: Vec<u64>,
    /// The block being filled.
    last: Vec<u8>,
    last_tokens: usize,
}

impl SilverTrees {
    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        let (start, tokens) = (self.last.len(), tree.leaves().count());
        put_tree(&mut self.last, tree);
        self.digest = xxh3_64_with_seed(&self.last[start..], self.digest);
        self.trees += 1;
        self.tokens += tokens;
        self.last_tokens += tokens;
        if self.last_tokens >= BLOCK_TOKENS {
            self.close_block().map_err(failure)?;
        }
        Ok(())
    }

    fn close_block(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(&self.last)?;
        self.ends.push(start + self.last.len() as u64);
        self.last.clear();
        self.last_tokens = 0;
        Ok(())
    }

    pub fn blocks(&self) -> usize {
        self.ends.len() + usize::from(!self.last.is_empty())
    }

    pub fn block(&self, block: usize) -> Result<Vec<Tree>> {
        let stored = self.bytes(block).map_err(failure)?;
        let mut rest = &stored[..];
        Ok(std::iter::from_fn(|| (!rest.is_empty()).then(|| get_tree(&mut rest))).collect())
    }

    fn bytes(&self, block: usize) -> io::Result<Vec<u8>> {
        let Some((file, &end)) = self.file.as_ref().zip(self.ends.get(block)) else {
            return Ok(self.last.clone());
        };
        let start = block.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut bytes = vec![0; (end - start) as usize];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// At most about so many tokens, taken evenly from all.
    pub fn sample(&self, tokens: usize) -> Result<Vec<Tree>> {
        let blocks = self.blocks();
        let wanted = blocks.min((blocks * tokens).div_ceil(self.tokens.max(1)));
        let mut trees = Vec::new();
        for number in 0..wanted {
            trees.extend(self.block(number * blocks / wanted)?);
        }
        Ok(trees)
    }
}

fn failure(cause: io::Error) -> Error {
    let folder = std::env::temp_dir();
    let file = format!("the silver trees' temporary file in {}", folder.display());
    Error::io(file, cause)
}

fn put_tree(out: &mut Vec<u8>, tree: &Tree) {
    for node in tree.nodes() {
        put_text(out, node.label());
        put_number(out, node.children().len());
        match node.word() {
            Some(word) => put_text(out, word),
            None => put_number(out, node.head()),
        }
    }
}

fn get_tree(bytes: &mut &[u8]) -> Tree {
    let label = get_text(bytes);
    let children = get_number(bytes);
    if children == 0 {
        return Tree::leaf(label, get_text(bytes));
    }
    let head = get_number(bytes);
    Tree::phrase(
        label,
        (0..children).map(|_| get_tree(bytes)).collect(),
        head,
    )
}

/// One byte, unless the number is large.
fn put_number(out: &mut Vec<u8>, number: usize) {
    out.put_u8(number.min(0xff) as u8);
    if number >= 0xff {
        out.put_u64_le(number as u64);
    }
}

fn get_number(bytes: &mut &[u8]) -> usize {
    match bytes.get_u8() {
        0xff => bytes.get_u64_le() as usize,
        small => small.into(),
    }
}

fn put_text(out: &mut Vec<u8>, text: &str) {
    put_number(out, text.len());
    out.put_slice(text.as_bytes());
}

fn get_text<'a>(bytes: &mut &'a [u8]) -> &'a str {
    let length = get_number(bytes);
    let (text, rest) = bytes.split_at(length);
    *bytes = rest;
    str::from_utf8(text).expect("this process wrote it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trees_come_back_as_they_went_in() {
        let random = &mut fastrand::Rng::with_seed(1);
        let tree = |_| {
            let length = random.usize(1..300);
            let leaves = (0..length).map(|_| Tree::leaf("X", &"é".repeat(random.usize(1..140))));
            let inner = Tree::phrase("Y", leaves.collect(), random.usize(..length));
            Tree::phrase("Z", vec![inner], 0)
        };
        let trees = Vec::from_iter((0..60).map(tree));
        let mut silver = SilverTrees::default();
        for tree in &trees {
            silver.add(tree).unwrap();
            assert_eq!(silver.block(0).unwrap()[0], trees[0]);
        }
        assert!(silver.blocks() > 5);
        assert_eq!(silver.sample(silver.tokens + 1).unwrap(), trees);
        let half = silver.sample(silver.tokens / 2).unwrap();
        assert!((20..40).contains(&half.len()), "{}", half.len());
    }
}
