//! The totals of each search, as a table or as JSON.

use super::trial::Trial;
use serde::Serialize;
use std::io::{self, Write};

/// Scores this close are the same but for rounding.
const TOLERANCE: f64 = 1e-3;

/// Percentages are of the first search that has any of the quantity.
#[derive(Serialize)]
pub struct Row<'a> {
    pub search: &'a str,
    sentences: usize,
    seconds: f64,
    pub time_percent: Option<f64>,
    combinations: u64,
    pub space_percent: Option<f64>,
    tasks: u64,
    tasks_percent: Option<f64>,
    /// Of the sentences whose best tree is known.
    most_probable_percent: Option<f64>,
    f1: Option<f64>,
    exhausted: usize,
}

pub struct Report<'a> {
    pub rows: Vec<Row<'a>>,
    proved: usize,
}

impl<'a> Report<'a> {
    /// The reference search only says which trees are best.
    pub fn new(trials: &'a [Trial], reference: Option<&Trial>) -> Self {
        let sentences = trials[0].outcomes.len();
        let best_of = |sentence: usize| {
            let mut outcomes = trials
                .iter()
                .chain(reference)
                .map(|it| &it.outcomes[sentence]);
            outcomes.find(|outcome| outcome.optimal)?.score
        };
        let best: Vec<_> = (0..sentences).map(best_of).collect();
        let proved = best.iter().flatten().count();
        let percent = |trial: &Trial, of: &dyn Fn(&Trial) -> f64| {
            let whole = trials.iter().map(of).find(|&total| total > 0.0)?;
            (of(trial) > 0.0).then(|| 100.0 * of(trial) / whole)
        };
        let row = |trial: &'a Trial| {
            let pairs = trial
                .outcomes
                .iter()
                .zip(&best)
                .filter_map(|(it, &b)| it.score.zip(b));
            let hits = pairs.filter(|(own, best)| own + TOLERANCE >= *best).count();
            Row {
                search: &trial.name,
                sentences,
                seconds: trial.total(|it| it.seconds),
                time_percent: percent(trial, &|trial| trial.total(|it| it.seconds)),
                combinations: trial.total(|it| it.combinations),
                space_percent: percent(trial, &|trial| trial.total(|it| it.combinations as f64)),
                tasks: trial.total(|it| it.tasks),
                tasks_percent: percent(trial, &|trial| trial.total(|it| it.tasks as f64)),
                most_probable_percent: (proved > 0).then(|| 100.0 * hits as f64 / proved as f64),
                f1: trial.f1,
                exhausted: trial.total(|it| usize::from(it.exhausted)),
            }
        };
        let rows = trials.iter().map(row).collect();
        Self { rows, proved }
    }

    pub fn summary(&self) -> String {
        let proved = self.proved;
        let all = self.rows[0].sentences;
        format!("sentences: {all}, of which {proved} have a tree proved the most probable")
    }

    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        self.rows
            .iter()
            .try_for_each(|row| writeln!(out, "{}", serde_json::to_string(row)?))
    }

    pub fn write_table(&self, out: &mut impl Write) -> io::Result<()> {
        let head = [
            "search",
            "seconds",
            "time %",
            "combinations",
            "space %",
            "tasks",
            "tasks %",
            "most probable %",
            "F1",
            "out of budget",
        ];
        let figure = |it: Option<f64>, digits| it.map_or("-".into(), |it| format!("{it:.digits$}"));
        let cells = |row: &Row| {
            [
                row.search.to_owned(),
                figure(Some(row.seconds), 3),
                figure(row.time_percent, 2),
                row.combinations.to_string(),
                figure(row.space_percent, 3),
                figure(row.tasks_percent.and(Some(row.tasks as f64)), 0),
                figure(row.tasks_percent, 1),
                figure(row.most_probable_percent, 1),
                figure(row.f1, 2),
                row.exhausted.to_string(),
            ]
        };
        let mut lines = vec![head.map(str::to_owned)];
        lines.extend(self.rows.iter().map(cells));
        let width = |column: usize| {
            let is_used = lines[1..].iter().any(|line| line[column] != "-");
            let widest = lines.iter().map(|line| line[column].chars().count()).max();
            widest.filter(|_| is_used)
        };
        for line in &lines {
            for (column, cell) in line.iter().enumerate() {
                match (column, width(column)) {
                    (_, None) => {}
                    (0, Some(width)) => write!(out, "{cell:<width$}")?,
                    (_, Some(width)) => write!(out, "  {cell:>width$}")?,
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
