//! `lexhead convert`

use super::tag::write_line;
use crate::cli::{
    args::{EncodingArgs, ModelArgs, StyleArgs},
    conflict,
    pipeline::{Job, PipelineArgs, stdout},
};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lexhead::{
    Model, Tree,
    input::Trees,
    output::{Document, Format, Options},
};
use lexhead_preprocess::Language;
use lexhead_preprocess::treebank;
use std::path::PathBuf;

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
    };
    let trees = treebank::files(&args.files)?
        .into_iter()
        .flat_map(move |file| {
            let (trees, fault) = match args.encoding.open(&file) {
                Ok(lines) => (Some(Trees::new(lines)), None),
                Err(error) => (None, Some(Err(error))),
            };
            trees.into_iter().flatten().chain(fault)
        });
    args.pipeline
        .run(&job, trees, None, Document::new(stdout()?, &job.output)?)?;
    Ok(())
}

struct Converting {
    model: Model,
    target: Target,
    output: Options,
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
        for tree in batch {
            match (self.target, self.keep_annotation) {
                (Target::Trees(_), false) => self.output.write(out, &self.model.parse_of(&tree))?,
                (Target::Trees(_), true) => self.output.write_tree(out, &without_root(tree))?,
                (_, false) => self.write_words(out, self.model.parse_of(&tree).tree()),
                (_, true) => self.write_words(out, Some(&tree)),
            }
        }
        Ok(())
    }
}

fn without_root(tree: Tree) -> Tree {
    let language = Language::english();
    match (
        language.rules.is_wrapper(tree.label()),
        tree.children().len(),
    ) {
        (true, 1) => tree.into_children().remove(0),
        (true, 2..) => Tree::phrase(language.labels.unknown, tree.into_children(), 0),
        _ => tree,
    }
}
