//! A model's function tags and traces, for its own parses and for existing trees.

use super::{Model, ModelData, read_json, section};
use crate::{Error, Parse, Result, Tree, annotator::Annotator};
use lexhead_preprocess::{Rules, store::Table};

impl ModelData {
    fn annotator(&self) -> Option<&Annotator> {
        let read = || {
            let [header, contexts, weights] = section::ANNOTATOR;
            let table = |name| Table::new(self.file.get(name)?);
            Annotator::new(
                &read_json(&self.file, header).ok()?,
                table(contexts)?,
                table(weights)?,
            )
        };
        self.annotator.get_or_init(read).as_ref()
    }
}

impl Model {
    /// Whether it can give function tags, such as the `SBJ` of `NP-SBJ`.
    pub fn has_function_tags(&self) -> bool {
        self.data()
            .annotator()
            .is_some_and(Annotator::knows_function_tags)
    }

    /// Whether it can give empty elements.
    pub fn has_traces(&self) -> bool {
        self.data().annotator().is_some_and(Annotator::knows_traces)
    }

    /// Whether it can say how likely its trees are to be right.
    pub fn has_confidence(&self) -> bool {
        !self.data().settings.calibrations.is_empty()
    }

    /// Fails, saying how to retrain, if the model lacks something that is wanted.
    pub(crate) fn require(
        &self,
        function_tags: bool,
        traces: bool,
        confidence: bool,
    ) -> Result<()> {
        let annotated = "a treebank that has them, or from its event file made anew";
        let (part, source) = if function_tags && !self.has_function_tags() {
            ("function tags", annotated)
        } else if traces && !self.has_traces() {
            ("traces", annotated)
        } else if confidence && !self.has_confidence() {
            ("confidence", "at least 1,000 trees, without --collins-only")
        } else {
            return Ok(());
        };
        let name = self.data().file.name();
        Err(Error::invalid(format!(
            "{name}: the model has no {part}; retrain it with `lexhead train` from {source}"
        )))
    }

    /// Gives each of a parse's trees the function tags and traces that are wanted and that it
    /// lacks. A parser does this itself if its [`Options`](crate::Options) say so.
    pub fn annotate(&self, parse: &mut Parse, function_tags: bool, traces: bool) -> Result<()> {
        let (rules, language) = (&self.data().language.rules, parse.language);
        let is_foreign = self.language().is_penn && !language.is_penn;
        for candidate in parse
            .candidates
            .iter_mut()
            .filter(|_| function_tags || traces)
        {
            let lacks_tags = function_tags && !rules.annotation_of(&candidate.tree).0;
            let lacks_traces = traces && candidate.traced.is_none();
            if is_foreign && (lacks_tags || lacks_traces) {
                return Err(Error::invalid(format!(
                    "an English model cannot give function tags or traces to a tree of the language `{}`; give a model of that",
                    language.name()
                )));
            }
            self.require(lacks_tags, lacks_traces, false)?;
            let Some(annotator) = self
                .data()
                .annotator()
                .filter(|_| lacks_tags || lacks_traces)
            else {
                continue;
            };
            let found = annotator.annotate(&candidate.tree, rules, function_tags, lacks_traces);
            if let Some(tagged) = found.tagged {
                candidate.traced =
                    (candidate.traced.take()).map(|it| with_labels(rules, it, &mut tagged.nodes()));
                candidate.tree = tagged;
            }
            candidate.traced = found.traced.or(candidate.traced.take());
        }
        Ok(())
    }

    /// An existing tree as a parse: heads found, wrappers, traces and function tags gone.
    ///
    /// A root such as `TOP` that has several children is the only node over them all, and stays.
    pub fn parse_of(&self, tree: &Tree) -> Parse {
        self.parse_keeping(tree, false, false)
    }

    /// The same, but it keeps such function tags and traces as it has, where they are wanted.
    pub fn parse_keeping(&self, tree: &Tree, function_tags: bool, traces: bool) -> Parse {
        Parse::from_tree(self.language(), tree, function_tags, traces)
    }
}

/// A tree with traces, whose real nodes take the labels of `tagged` in turn, and keep their indices.
fn with_labels<'a>(rules: &Rules, tree: Tree, tagged: &mut impl Iterator<Item = &'a Tree>) -> Tree {
    if tree.leaves().all(Tree::is_null) {
        return tree;
    }
    let Some(own) = tagged.next().filter(|_| !tree.is_leaf()) else {
        return tree;
    };
    let label = [
        own.label(),
        &tree.label()[rules.category(tree.label()).len()..],
    ]
    .concat();
    let head = tree.head();
    let children = tree
        .into_children()
        .into_iter()
        .map(|child| with_labels(rules, child, tagged));
    Tree::phrase(&label, children.collect(), head)
}
