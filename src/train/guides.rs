//! Training the guides, side by side, on all but the held-out trees.

use super::{Corpus, tune};
use crate::{
    Error, Model, Result, Tree,
    guide::{self, Shape},
    model::{Grammar, section},
};
use lexhead_preprocess::spelling;
use std::{
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    thread,
};

const SHAPES: [Shape; section::GUIDES.len()] = [Shape::NARROW, Shape::WIDE, Shape::SMALL];

pub(super) fn train(
    corpus: &Corpus,
    grammar: &Grammar,
    seed: u64,
    progress: &(impl Fn(f64) + Sync),
) -> Vec<Vec<u8>> {
    let plain = |tree: &Tree| {
        let mut tree = corpus.rules.restore(tree);
        tree.rewrite_words(|words| {
            if spelling::is_all_capitals(words) {
                spelling::lower(words);
            }
        });
        tree
    };
    let trees: Vec<Tree> = tune::split(&corpus.trees)
        .0
        .into_iter()
        .map(plain)
        .collect();
    let tags: Vec<String> = grammar
        .tags()
        .map(|tag| grammar.name(tag.label()).to_owned())
        .collect();
    let tokens = trees.iter().flat_map(Tree::leaves).count() as u64;
    let done = SHAPES.map(|_| AtomicU64::new(0));
    let train = |number: usize| {
        // They run side by side, so the one that lags tells how long is left.
        let report = |more: u64| {
            done[number].fetch_add(more, Relaxed);
            let shares = (done.iter().zip(SHAPES))
                .map(|(done, shape)| done.load(Relaxed) as f64 / shape.work(tokens) as f64);
            progress(shares.fold(1.0, f64::min));
        };
        let seed = seed.wrapping_add(number as u64);
        guide::train(
            &trees,
            &tags,
            grammar.categories(),
            SHAPES[number],
            seed,
            &report,
        )
    };
    thread::scope(|scope| {
        let threads =
            Vec::from_iter((0..SHAPES.len()).map(|number| scope.spawn(move || train(number))));
        let guides = threads.into_iter().map(|thread| thread.join());
        (guides.map(|guide| guide.unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
            .collect()
    })
}

/// The guides of another model.
pub(super) fn borrow(donor: &Model, grammar: &Grammar) -> Result<Vec<Vec<u8>>> {
    let file = &donor.data().file;
    let tags = grammar.tags().map(|tag| grammar.name(tag.label()));
    if donor.data().guides.is_empty()
        || !donor.tags().eq(tags)
        || !donor.labels().eq(grammar.categories())
    {
        return Err(Error::stored(
            file.name(),
            "it has no guides for this treebank's tags and labels",
        ));
    }
    Ok((section::GUIDES.iter().filter_map(|name| file.get(name)))
        .map(Vec::from)
        .collect())
}
