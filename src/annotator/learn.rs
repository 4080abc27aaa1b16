//! Learning from a treebank what it has, where, and the weights that choose among it.

use super::{
    Header, VERSION,
    decoder::{Answers, Decoder, Inventory, MOST_LEVELS},
    example::Example,
    features::{Kind, key},
    flat_tree::{NOTHING, ROOT},
};
use crate::{Tree, perceptron::Learner};
use hashbrown::HashMap;
use lexhead_preprocess::{
    Rules,
    store::{Table, TableBuilder},
};
use std::{cmp::Reverse, hash::Hash};

const EPOCHS: usize = 5;
/// The right answer must win by this much.
const MARGIN: i32 = 40;
/// With fewer trees, even a weight that changed only once is needed.
const FEW_TREES: usize = 2000;
/// The most features that are kept, which bounds the table's size.
const FEATURES: usize = 120_000;
/// What is seen once in so many trees is noise.
const TREES_PER_SIGHTING: usize = 20_000;
/// Nothing is sought in a context where it is found less than once in so many times.
const RAREST: u32 = 150;
const MAX_CLASSES: usize = 250;
/// A kind of trace that has an antecedent this often is sought from there.
const MOVED_SHARE: f32 = 0.9;

/// An annotator in its stored form, before it has a probe.
pub(crate) struct Learned {
    /// The header, the contexts and the weights.
    pub sections: [Vec<u8>; 3],
    pub(super) inventory: Inventory,
}

/// Returns `None` if the trees have no function tag and
/// no empty element. A `compact` one has under half the size.
pub(crate) fn learn(trees: &[Tree], rules: &Rules, seed: u64, compact: bool) -> Option<Learned> {
    let features = if compact { FEATURES / 2 } else { FEATURES };
    let mut examples = Vec::from_iter(trees.iter().filter_map(|tree| Example::new(tree, rules)));
    let least = 1 + examples.len() / TREES_PER_SIGHTING;
    let function_tags = examples
        .iter()
        .flat_map(|it| &it.function_tags)
        .filter(|it| !it.is_empty());
    let function_tags = classes(function_tags.map(|it| it.to_string()), least);
    let elements = examples.iter().flat_map(|it| &it.empties);
    let elements = classes(elements.map(|it| it.element.to_string()), least);
    if function_tags.len() + elements.len() == 2 {
        return None;
    }
    classify_empties(&mut examples, &elements);
    let contexts = contexts(&examples, rules, &function_tags, least).finish();
    let header = Header {
        version: VERSION,
        function_tags,
        elements,
    };
    let inventory = header.inventory(Table::copied(&contexts))?;

    let (mut learner, mut random) = (Learner::default(), fastrand::Rng::with_seed(seed));
    for epoch in 0..EPOCHS {
        random.shuffle(&mut examples);
        for example in &examples {
            train_on(example, rules, &inventory, &mut learner);
        }
        learner.close(if epoch == 0 { 2 * features } else { features });
    }
    let least_weight = match (examples.len() < FEW_TREES, compact) {
        (true, _) => 0.0,
        (_, true) => 2.0,
        _ => 1.0,
    };
    let header = serde_json::to_vec(&header).expect("it has only strings");
    Some(Learned {
        sections: [header, contexts, learner.finish(least_weight).finish()],
        inventory,
    })
}

fn tally<T: Hash + Eq>(items: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts
}

/// "None", and then the commonest.
fn classes(seen: impl Iterator<Item = String>, least: usize) -> Vec<String> {
    let mut counts = Vec::from_iter(tally(seen).into_iter().filter(|&(_, count)| count >= least));
    counts.sort_by_cached_key(|(class, count)| (Reverse(*count), class.clone()));
    let commonest = counts.into_iter().take(MAX_CLASSES).map(|(class, _)| class);
    std::iter::once(String::new()).chain(commonest).collect()
}

fn classify_empties(examples: &mut [Example], elements: &[String]) {
    let kind = |element: &Tree| element.words().last().unwrap_or("").to_owned();
    let empties = || examples.iter().flat_map(|it| &it.empties);
    let all = tally(empties().map(|it| kind(&it.element)));
    let bound = tally(
        empties()
            .filter(|it| it.antecedent != NOTHING)
            .map(|it| kind(&it.element)),
    );
    for empty in examples.iter_mut().flat_map(|it| &mut it.empties) {
        let (kind, text) = (kind(&empty.element), empty.element.to_string());
        empty.class = elements.iter().position(|it| *it == text).unwrap_or(0) as u32;
        empty.is_moved =
            empty.antecedent != NOTHING && bound[&kind] as f32 >= MOVED_SHARE * all[&kind] as f32;
    }
}

/// The table of the classes that occur in each context.
fn contexts(
    examples: &[Example],
    rules: &Rules,
    function_tags: &[String],
    least: usize,
) -> TableBuilder {
    let (mut table, mut found, mut chances) = (
        TableBuilder::default(),
        Vec::new(),
        HashMap::<u64, u32>::new(),
    );
    let mut add = |context: u64, class: usize| {
        table.add(context, class as u32, 1);
        found.push(context);
    };
    for example in examples {
        let flat = example.solution(rules);
        for (node, own) in flat.nodes.iter().enumerate().skip(ROOT) {
            let contexts = own.places().map(|place| flat.as_place(node, place));
            for context in contexts.chain([flat.as_phrase(node), flat.as_filler(node)]) {
                *chances.entry(context).or_default() += 1;
            }
        }
        for (node, own) in example.function_tags.iter().enumerate() {
            if !own.is_empty()
                && let Some(class) = function_tags.iter().position(|it| it == own)
            {
                add(flat.as_phrase(node), class);
            }
        }
        let empties = flat.nodes[example.function_tags.len()..]
            .iter()
            .zip(&example.empties);
        for (own, empty) in empties.filter(|(_, empty)| empty.class != 0) {
            let (class, other) = (empty.class as usize, own.antecedent);
            if empty.is_moved {
                let dominates = |it| flat.ancestry(own.parent).any(|above| above == it);
                let levels = flat.ancestry(other).take(MOST_LEVELS).position(dominates);
                if let Some(levels) = levels {
                    add(flat.as_filler(other), levels);
                }
                add(flat.as_site(other, own.parent, own.place), class);
            } else {
                add(flat.as_place(own.parent, own.place), class);
                if other != NOTHING {
                    add(
                        key(Kind::StandsFor, &[own.function_tags, flat[other].category]),
                        1,
                    );
                }
            }
        }
    }
    let found = tally(found.into_iter());
    let is_worthwhile = |context| {
        chances
            .get(&context)
            .is_none_or(|&it| found[&context] as u32 * RAREST >= it)
    };
    table.retain(|context, count| count as usize >= least && is_worthwhile(context));
    table
}

/// Decodes an example by the right answers, and learns from each that lacked its margin.
fn train_on(example: &Example, rules: &Rules, inventory: &Inventory, learner: &mut Learner) {
    let (mut found, mut scores) = (Vec::new(), inventory.scores());
    let mut predict = |question, answers: &Answers| {
        let Some(right) = example.answer(question, answers, &inventory.function_tags, &mut found)
        else {
            return (0, 0);
        };
        let (mut own, mut rival, mut rival_score) = (0, right, i32::MIN);
        answers.score(
            &mut scores,
            |features, scores| learner.add_scores(features, scores),
            |answer, score| {
                if answer == right {
                    own = score;
                } else if score > rival_score {
                    (rival, rival_score) = (answer, score);
                }
            },
        );
        if rival_score > own - MARGIN {
            for ((answer, class), change) in [(right, 1), (rival, -1)] {
                learner.adjust(answers.features_of(answer), class, change);
            }
        }
        learner.steps += 1;
        right
    };
    let mut decoder = Decoder {
        flat: &mut example.flat(rules),
        inventory,
        predict: &mut predict,
        answers: Answers::default(),
    };
    decoder.find_function_tags();
    decoder.find_empty_elements();
}
