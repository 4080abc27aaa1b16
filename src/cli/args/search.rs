//! Arguments that choose a search and set it up.

use crate::cli::conflict;
use lexhead::{
    Result,
    input::WordNet,
    search::{Insertion, Method, Options, Strategy},
};
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
pub struct SearchArgs {
    /// How to search the chart [default: beam, or the search that the options below belong to]
    #[arg(long = "search", value_name = "NAME", value_enum)]
    method: Option<Method>,
    /// Stop after N combinations in a sentence, and give the best so far; not for beam
    #[arg(long, value_name = "N", default_value_t = Options::default().budget)]
    budget: u64,
    /// For tree-climb: start from the best N readings of each word [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    seeds: Option<u16>,
    /// For heuristic: default, depth-first, breadth-first, strat1 to strat4, or a file
    #[arg(long, value_name = "NAME|FILE")]
    strategy: Option<String>,
    /// For heuristic: an expression in place of the strategy's, such as 'rule + 2*active_span'
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        hide_short_help = true
    )]
    expression: Option<String>,
    /// For heuristic: an insertion mode in place of the strategy's
    #[arg(long, value_name = "MODE", value_enum, hide_short_help = true)]
    insertion: Option<Insertion>,
    /// For heuristic: run every task, instead of stopping at the first parse
    #[arg(long, hide_short_help = true)]
    all_paths: bool,
    /// How much a lattice's scores count against the parser's own
    #[arg(long, value_name = "WEIGHT", default_value_t = Options::default().lattice_weight, hide_short_help = true)]
    lattice_weight: f32,
    #[command(flatten)]
    wordnet: WordNetArgs,
}

#[derive(Clone, clap::Args)]
pub struct WordNetArgs {
    /// Give unseen words their parts of speech from WordNet, such as /usr/share/wordnet
    #[arg(long, value_name = "DIR")]
    wordnet: Option<PathBuf>,
}

impl WordNetArgs {
    pub fn open(&self) -> Result<Option<WordNet>> {
        self.wordnet.as_ref().map(WordNet::open).transpose()
    }
}

impl SearchArgs {
    /// The options for one search, to which every argument must apply.
    pub fn options(&self) -> Result<Options> {
        let mut options = self.settings()?;
        let given = [
            ("seeds", self.seeds.is_some()),
            ("strategy", self.strategy.is_some()),
            ("expression", self.expression.is_some()),
            ("insertion", self.insertion.is_some()),
            ("all_paths", self.all_paths),
            ("budget", self.budget != Options::default().budget),
        ];
        let method = Method::choose(self.method, |name| given.contains(&(name, true)));
        options.method = method.unwrap_or_else(|option| {
            let flag = option.name.replace('_', "-");
            match option.owner {
                Some(owner) => conflict(&format!("--{flag} needs --search {owner}")),
                None => conflict(&format!("--{flag} needs a --search other than beam")),
            }
        });
        Ok(options)
    }

    fn settings(&self) -> Result<Options> {
        let mut options = Options::default();
        options.budget = self.budget;
        options.seeds = self.seeds.map_or(options.seeds, usize::from);
        options.all_paths = self.all_paths;
        options.lattice_weight = self.lattice_weight;

        options.wordnet = self.wordnet.open()?;
        if let Some(name) = &self.strategy {
            options.strategy = Strategy::find(name)?;
        }
        if let Some(text) = &self.expression {
            options.strategy.set_expression(text)?;
        }
        options.strategy.insertion = self.insertion.unwrap_or(options.strategy.insertion);
        Ok(options)
    }
}
