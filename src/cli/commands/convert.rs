//! `lexhead convert`

use super::tag::write_line;
use crate::cli::{
    args::{EncodingArgs, ModelArgs, StyleArgs, report_skipped, tree_files},
    conflict,
    pipeline::{Job, PipelineArgs, note, stdout},
};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lexhead::{
    Model, Tree,
    input::Trees,
    output::{Document, Format, Options},
};
use lexhead_preprocess::{Language, Mends};
use std::{path::PathBuf, vec};

#[derive(clap::Args)]
pub struct Args {
    /// Files of Penn-format trees, plain or gzipped, or folders of them; `-` or none is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    encoding: EncodingArgs,
    /// How to write the trees
    #[arg(long, value_name = "FORMAT", default_value = "ptb", value_parser = targets())]
    output: Target,
    #[command(flatten)]
    style: StyleArgs,
    /// Leave function tags and traces in
    #[arg(long)]
    keep_annotation: bool,
    /// Make the corrections that `train` makes to English trees
    #[arg(long)]
    mend: bool,
    /// Pass over malformed trees, and name them
    #[arg(long)]
    skip_bad: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    pipeline: PipelineArgs,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Trees(Format),
    Tokens,
    Tagged,
}

fn targets() -> impl TypedValueParser<Value = Target> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names.chain(["tokens", "tagged"])).try_map(|name| {
        match name.as_str() {
            "tokens" => Ok(Target::Tokens),
            "tagged" => Ok(Target::Tagged),
            name => name.parse().map(Target::Trees),
        }
    })
}

pub fn run(args: Args) -> Result<()> {
    let format = match args.output {
        Target::Trees(format) => format,
        Target::Tokens | Target::Tagged => Format::default(),
    };
    let needs_no_heads = matches!(
        format,
        Format::Ptb | Format::Pretty | Format::Ascii | Format::Svg | Format::Latex
    );
    if args.keep_annotation && !needs_no_heads {
        conflict(&format!(
            "--keep-annotation cannot go with {format}, which needs heads"
        ));
    }
    let job = Converting {
        model: args.model.open()?,
        target: args.output,
        output: args.style.options(format),
        keep_annotation: args.keep_annotation,
        mends: args.mend.then(Mends::english),
    };
    let trees = AllTrees {
        files: tree_files(&args.files)?.into_iter(),
        encoding: args.encoding,
        skipped: args.skip_bad.then_some(0),
        read: 0,
        trees: None,
    };
    let out = Document::new(stdout()?, &job.output)?;
    args.pipeline.run(&job, trees, None, out)?;
    Ok(())
}

/// The trees of all the files, each of which is opened when its turn comes.
struct AllTrees {
    files: vec::IntoIter<PathBuf>,
    encoding: EncodingArgs,
    /// `None` if a bad tree is an error.
    skipped: Option<usize>,
    read: usize,
    trees: Option<Trees>,
}

impl Iterator for AllTrees {
    type Item = lexhead::Result<Tree>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            while let Some(trees) = &mut self.trees
                && let Some(tree) = trees.next()
            {
                match (tree, &mut self.skipped) {
                    (Err(error), Some(skipped)) if trees.can_resume() => {
                        *skipped += 1;
                        note(error);
                    }
                    (tree, _) => {
                        self.read += 1;
                        return Some(tree);
                    }
                }
            }
            let Some(file) = self.files.next() else {
                let skipped = self.skipped.take()?;
                report_skipped(skipped, self.read);
                let cause = "there is no whole tree in the input";
                return (skipped > 0 && self.read == 0)
                    .then(|| Err(lexhead::Error::invalid(cause)));
            };
            match self.encoding.open(&file) {
                Ok(lines) => self.trees = Some(Trees::new(lines)),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

struct Converting {
    model: Model,
    target: Target,
    output: Options,
    mends: Option<Mends>,
    keep_annotation: bool,
}

impl Converting {
    fn write_words(&self, out: &mut Vec<u8>, tree: Option<&Tree>) {
        let leaves = tree.into_iter().flat_map(Tree::leaves);
        let tagged = self.target == Target::Tagged;
        write_line(
            out,
            leaves.filter_map(|leaf| Some((leaf.word()?, tagged.then(|| leaf.label())))),
        );
    }
}

impl Job for Converting {
    type Item = Tree;
    type Worker = ();

    fn worker(&self) -> Result<()> {
        Ok(())
    }

    fn work(&self, _: &mut (), batch: Vec<Tree>, out: &mut Vec<u8>) -> Result<()> {
        for mut tree in batch {
            self.mends.iter().for_each(|mends| mends.correct(&mut tree));
            match (self.target, self.keep_annotation) {
                (Target::Trees(_), false) => self.output.write(out, &self.model.parse_of(&tree))?,
                (Target::Trees(_), true) => self.output.write_tree(out, without_root(&tree))?,
                (_, false) => self.write_words(out, self.model.parse_of(&tree).tree()),
                (_, true) => self.write_words(out, Some(&tree)),
            }
        }
        Ok(())
    }
}

fn without_root(tree: &Tree) -> &Tree {
    match tree.children() {
        [only] if Language::english().rules.is_wrapper(tree.label()) => only,
        _ => tree,
    }
}
