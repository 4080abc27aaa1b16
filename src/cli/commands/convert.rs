//! `lexhead convert`

use super::tag::write_line;
use crate::cli::{
    args::{
        AllTrees, AnnotationArgs, EncodingArgs, LanguageArgs, ModelArgs, PlacedTree, StyleArgs,
        tree_files,
    },
    conflict,
    pipeline::{Job, PipelineArgs, stdout},
};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lexhead::{
    Error, Language, Model, Parse, Tree,
    output::{Document, Format, Options},
};
use lexhead_preprocess::{Mends, tree::ROOT_LABEL};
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
    #[command(flatten)]
    annotation: AnnotationArgs,
    /// Leave each tree just as it is, with any function tags and traces
    #[arg(long, conflicts_with_all = ["function_tags", "traces", "binarize"])]
    keep_annotation: bool,
    /// Make the corrections that `train` makes by the language's mends
    #[arg(long)]
    mend: bool,
    /// Pass over malformed trees, and name them
    #[arg(long)]
    skip_bad: bool,
    #[command(flatten)]
    language: LanguageArgs,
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
    if args.keep_annotation && !needs_no_heads && format != Format::Ud {
        conflict(&format!(
            "--keep-annotation cannot go with {format}, which needs heads"
        ));
    }
    let model = args.model.open()?;
    let mut trees = AllTrees::new(tree_files(&args.files)?, args.encoding, args.skip_bad);
    let language = trees.language(&args.language)?.unwrap_or(model.language());
    let job = Converting {
        target: args.output,
        output: args.style.options(format, language)?,
        annotation: args.annotation,
        keep_annotation: args.keep_annotation && format != Format::Ud,
        mends: args.mend.then(|| language.mends.clone()),
        model,
        language,
    };
    let out = Document::new(stdout()?, &job.output)?;
    args.pipeline.run(&job, trees, None, out)?;
    Ok(())
}

struct Converting {
    model: Model,
    language: Language,
    target: Target,
    output: Options,
    mends: Option<Mends>,
    annotation: AnnotationArgs,
    keep_annotation: bool,
}

impl Converting {
    /// A tree keeps the annotation that it has, and gets what it lacks from the model.
    fn parse_of(&self, tree: &Tree, number: usize) -> lexhead::Result<Parse> {
        let (function_tags, traces) = self.annotation.needed_for(self.output.format);
        let mut parse = Parse::from_tree(self.language, tree, function_tags, traces);
        let (mut function_tags, mut traces) =
            (self.annotation.function_tags, self.annotation.traces);
        if self.output.format == Format::Ud {
            parse.origin = parse.origin.or_number(number);
            let is_plain = self.language.rules.annotation_of(tree) == (false, false);
            (function_tags, traces) = (function_tags || is_plain, traces || is_plain);
        }
        self.model.annotate(&mut parse, function_tags, traces)?;
        Ok(parse)
    }

    /// A root with several children stays, under the label by which the output knows it.
    fn without_root(&self, tree: Tree) -> Tree {
        match tree.children().len() {
            _ if !self.language.rules.is_wrapper(tree.label()) => tree,
            0 => tree,
            1 => tree.into_children().remove(0),
            _ => Tree::phrase(ROOT_LABEL, tree.into_children(), 0),
        }
    }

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
    type Item = PlacedTree;
    type Worker = ();

    fn worker(&self) -> Result<()> {
        Ok(())
    }

    fn work(&self, _: &mut (), batch: Vec<PlacedTree>, out: &mut Vec<u8>) -> Result<()> {
        for PlacedTree {
            mut tree,
            file,
            line,
            number,
        } in batch
        {
            if !self.keep_annotation {
                tree.unbinarize();
            }
            self.mends.iter().for_each(|mends| mends.correct(&mut tree));
            match (self.target, self.keep_annotation) {
                (Target::Trees(_), false) => {
                    let parse = self
                        .parse_of(&tree, number)
                        .map_err(|cause| Error::input(file, line, cause))?;
                    self.output.write(out, &parse)?
                }
                (Target::Trees(_), true) => {
                    self.output.write_tree(out, &self.without_root(tree))?
                }
                (_, false) => self.write_words(
                    out,
                    Parse::from_tree(self.language, &tree, false, false).tree(),
                ),
                (_, true) => self.write_words(out, Some(&tree)),
            }
        }
        Ok(())
    }
}
