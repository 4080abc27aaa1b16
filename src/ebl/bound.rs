//! An index's elementary trees in the terms of one model.

use super::{
    features::{Equations, FeatureRules},
    supertag::{Inventory, Spine},
};
use crate::model::Parts;
use compact_str::CompactString;
use lexhead_preprocess::{
    rules::unmarked,
    symbols::{Label, Previous, Side, Subcat, Tag},
};

/// Stands for a taught label that the model lacks. Nothing was counted under it.
const UNKNOWN: Label = Label(u16::MAX - 1);

/// What the model and its rules say of a label.
#[derive(Clone)]
pub(super) struct Name {
    pub marked: CompactString,
    pub plain: CompactString,
    pub label: Label,
    pub unmarked: Label,
    pub slot: Option<u8>,
    pub previous: Previous,
    pub is_chain: bool,
    pub is_base: bool,
    pub is_verb: bool,
}

impl Name {
    pub fn is_known(&self) -> bool {
        self.label != UNKNOWN
    }
}

/// One phrase of a spine.
pub(super) struct Phrase {
    /// A place in `Bound::names`.
    pub name: u16,
    pub label: Label,
    /// Without its complement mark.
    pub parent: Label,
    /// The head child, with its mark and without.
    pub child: [Label; 2],
    pub production: Option<u32>,
    pub sites: [Subcat; 2],
    /// Whether the model knows no other sites here, and so does not draw them.
    pub is_certain: [bool; 2],
    pub adjoined: Option<usize>,
    pub is_chain: bool,
    /// Whether the plain tree has only its head child, if there is no other.
    pub is_wrapper: bool,
    pub equations: Equations,
}

pub(super) struct BoundSpine {
    pub tag: Tag,
    /// A place in `Bound::names`.
    pub root: u16,
    /// From the lowest up.
    pub phrases: Vec<Phrase>,
}

pub(super) struct Bound {
    pub features: FeatureRules,
    names: Vec<Name>,
    spines: Vec<BoundSpine>,
}

impl Bound {
    pub fn new(inventory: &Inventory, model: &Parts) -> Self {
        let Parts { grammar, rules, .. } = model;
        let name = |name: &String| Name {
            marked: name.into(),
            plain: rules.bare(name).into(),
            label: grammar.label(name).unwrap_or(UNKNOWN),
            unmarked: grammar.label(unmarked(name)).unwrap_or(UNKNOWN),
            slot: rules.slot(name),
            previous: rules.previous(name),
            is_chain: rules.is_chain(name),
            is_base: rules.is_base(name),
            is_verb: rules.is_verb(name),
        };
        let mut bound = Self {
            features: FeatureRules::new(grammar),
            names: inventory.labels.iter().map(name).collect(),
            spines: Vec::new(),
        };
        bound.spines = (inventory
            .spines
            .iter()
            .map(|spine| bound.bind(spine, model)))
        .collect();
        bound
    }

    fn bind(&self, spine: &Spine, model: &Parts) -> BoundSpine {
        let (grammar, mut below) = (&model.grammar, spine.tag);
        let phrases = spine.levels.iter().map(|level| {
            let (own, child) = (self.name(level.label), self.name(below));
            below = level.label;
            let is_it = |&number: &u32| grammar.production(number).parent == own.unmarked;
            let known = (child.label != UNKNOWN).then(|| grammar.productions_over(child.label));
            Phrase {
                name: level.label,
                label: own.label,
                parent: own.unmarked,
                child: [child.label, child.unmarked],
                production: known.into_iter().flatten().find(is_it),
                sites: level.sites,
                is_certain: Side::BOTH.map(|side| {
                    let sites = level.sites[side as usize];
                    grammar.is_only_subcat(own.unmarked, child.label, side, sites)
                }),
                adjoined: level.adjoined,
                is_chain: own.is_chain,
                is_wrapper: child.is_base && own.plain == child.plain,
                equations: self.features.equations(own.unmarked),
            }
        });
        BoundSpine {
            tag: Tag(spine.tag),
            root: spine.root(),
            phrases: phrases.collect(),
        }
    }

    #[inline]
    pub fn name(&self, label: u16) -> &Name {
        &self.names[usize::from(label)]
    }

    #[inline]
    pub fn spine(&self, number: u32) -> &BoundSpine {
        &self.spines[number as usize]
    }
}
