//! `offerstack reduce`.

use std::path::PathBuf;

use offerstack::{Error, Progress, reduction_summary, tree_summary};
use offerstack_formats::read_scenario_table;
use offerstack_reduce::{Heuristic, Norm, Options, ReducedTree, Reduction, Scaling, Stage, reduce, tree_from_fan};

use super::files::write_scenarios;
use super::text::{percent, plural};
use super::values::{count, one_of, share};
use super::{Answer, Context};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("limit").required(true).multiple(true))]
pub(super) struct Args {
    /// A table scenario,probability,period,SERIES...
    table: PathBuf,
    /// Keep at most this many scenarios
    #[arg(long, value_name = "N", value_parser = count, group = "limit")]
    keep: Option<usize>,
    /// Stop once the distance is this share of the best single scenario's
    #[arg(long, value_name = "SHARE", value_parser = share, group = "limit", allow_negative_numbers = true)]
    relative_distance: Option<f64>,
    /// Build a tree: the series that a stage reveals and its branches, as day_ahead=10; repeat it for each stage
    #[arg(long, value_name = "SERIES,...=N", value_parser = stage, group = "limit", conflicts_with = "keep")]
    stage: Vec<Stage>,
    /// Then reduce the tree to this many scenarios as one flat set
    #[arg(long, value_name = "N", value_parser = count, requires = "stage", conflicts_with = "keep")]
    flat_keep: Option<usize>,
    /// The distance between two scenarios
    #[arg(long, value_parser = one_of(Norm::NAMES), default_value = "euclidean")]
    norm: Norm,
    /// Whether each of several series is divided by its spread
    #[arg(long, value_parser = one_of(Scaling::NAMES), default_value = "spread")]
    scaling: Scaling,
    /// Fast-forward selection or backward reduction
    #[arg(long, value_parser = one_of(Heuristic::NAMES), default_value = "forward")]
    method: Heuristic,
    /// Then exchange kept scenarios for dropped ones while that shortens the distance
    #[arg(long)]
    swap: bool,
    /// Write the kept scenarios to this table
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.keep, options.relative_distance, options.flat_keep) =
            (self.keep, self.relative_distance, self.flat_keep);
        (options.norm, options.scaling, options.method, options.swap) =
            (self.norm, self.scaling, self.method, self.swap);
        options
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    context.bars.begin("Reading the table", 0);
    let table = read_scenario_table(&args.table)?;
    context.bars.begin("Reducing", 0);
    let (answer, kept) = if args.stage.is_empty() {
        let reduction = reduce(&table, &args.options());
        (describe(&reduction)?, reduction.scenarios)
    } else {
        let tree = tree_from_fan(&table, &args.stage, &args.options()).map_err(|fault| fault.in_file(&args.table))?;
        (describe_tree(&tree, table.count())?, tree.scenarios)
    };
    if let Some(out) = &args.out {
        write_scenarios(&kept, out, std::slice::from_ref(&args.table))?;
    }
    Ok(answer)
}

fn describe(reduction: &Reduction) -> Result<Answer, Error> {
    const LISTED: usize = 30;
    let (count, ids) = (reduction.kept.len(), reduction.scenarios.ids());
    let mut text = format!(
        "Kept {count} of {} at a distance of {:.4}, {} of the best single scenario's\n",
        plural(reduction.assignment.len(), "scenario"),
        reduction.distance,
        percent(reduction.relative_distance)
    );
    for loss in &reduction.losses {
        text += &format!(
            "  {}: the mean path moved by {:.4}; the spread went from {:.4} to {:.4}, {} lost\n",
            loss.series,
            loss.mean_shift,
            loss.spread,
            loss.reduced_spread,
            percent(loss.spread_lost)
        );
    }
    text += &format!("\n{:>12}{:>13}{:>19}\n", "scenario", "probability", "relative distance");
    for ((id, probability), distance) in ids.iter().zip(&reduction.probabilities).zip(&reduction.curve).take(LISTED) {
        text += &format!("{id:>12}{probability:>13.6}{distance:>19.4}\n");
    }
    if count > LISTED {
        text += &format!("and {} more, which --json lists\n", count - LISTED);
    }
    Answer::new(text, &reduction_summary(reduction))
}

fn describe_tree(tree: &ReducedTree, paths: usize) -> Result<Answer, Error> {
    let mut text =
        format!("Bundled {} into a tree of {}\n", plural(paths, "path"), plural(tree.scenarios.count(), "scenario"));
    let stages = tree.stages.iter().zip(1..).map(|(pass, stage)| (format!("stage {stage}"), pass));
    for (name, pass) in stages.chain(tree.flat.iter().map(|pass| ("flat pass".into(), pass))) {
        let (nodes, relative) = (plural(pass.nodes, "node"), pass.relative_distance);
        text += &format!("  {name}: {nodes} at a distance of {:.4}, relative distance {relative:.4}\n", pass.distance);
    }
    Answer::new(text, &tree_summary(tree))
}

fn stage(text: &str) -> Result<Stage, String> {
    let (series, keep) = text.rsplit_once('=').ok_or("give the series and the count, as day_ahead=10")?;
    Ok(Stage::new(series.split(',').map(str::trim).filter(|name| !name.is_empty()), count(keep)?))
}
