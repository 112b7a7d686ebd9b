//! The command line: flags in, one library call, text or JSON out.

mod answer;
mod backtest;
mod bid;
mod check;
mod context;
mod curves;
mod export;
mod files;
mod fit;
mod flags;
mod frontier;
mod init;
mod prices;
mod progress;
mod reduce;
mod scenarios;
mod score;
mod settle;
mod smps;
mod solve;
mod text;
mod usage;
mod values;
mod vss;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use offerstack::{Case, Error};

use answer::Answer;
use context::Context;

/// Offer stacks for electricity producers, by stochastic programming.
#[derive(Parser)]
#[command(
    name = "offerstack",
    version,
    after_help = "Start with `offerstack init example`, then `offerstack bid example/case.toml --out out`."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long, global = true)]
    json: bool,
    /// Worker threads; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Log the methods, each better plan and bound, and the times to standard error; -vv adds HiGHS's own log
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Write a commented example case with a made-up price history
    Init(init::Args),
    /// Read price history and say what was understood
    Prices(prices::Args),
    /// Fit a case's price models, show them and save them
    Fit(fit::Args),
    /// Score a case's scenarios against what happened
    Score(score::Args),
    /// Generate and reduce a case's scenarios
    Scenarios(scenarios::Args),
    /// Build price-quota curves from a market's bids
    Curves(curves::Args),
    /// Reduce any scenario table
    Reduce(reduce::Args),
    /// Solve the stochastic problem of a case or of SMPS files; for one scenario, the self-schedule
    Solve(solve::Args),
    /// Work out RP, WS, EV, EEV, VSS and EVPI of a case or of SMPS files
    Vss(vss::Args),
    /// Make tomorrow's offers and say what they are worth
    Bid(bid::Args),
    /// Check an offers file against an exchange's rules
    Check(check::Args),
    /// Clear submitted offers at the real prices and find the best dispatch
    Settle(settle::Args),
    /// Replay real days with several strategies
    Backtest(backtest::Args),
    /// Trace expected profit against risk
    Frontier(frontier::Args),
    /// Write a case or an SMPS problem as MPS or SMPS, for other solvers
    Export(export::Args),
    /// Print the JSON Schema of the case file, for editors
    Schema,
    /// Print the script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self, context: &Context) -> Result<Answer, Error> {
        match self {
            Self::Init(args) => init::run(&args),
            Self::Prices(args) => prices::run(&args),
            Self::Fit(args) => fit::run(&args, context),
            Self::Score(args) => score::run(&args, context),
            Self::Scenarios(args) => scenarios::run(&args, context),
            Self::Curves(args) => curves::run(&args),
            Self::Reduce(args) => reduce::run(&args, context),
            Self::Solve(args) => solve::run(&args, context),
            Self::Vss(args) => vss::run(&args, context),
            Self::Bid(args) => bid::run(&args, context),
            Self::Check(args) => check::run(&args),
            Self::Settle(args) => settle::run(&args, context),
            Self::Backtest(args) => backtest::run(&args, context),
            Self::Frontier(args) => frontier::run(&args, context),
            Self::Export(args) => export::run(&args, context),
            Self::Schema => Case::schema().and_then(|schema| Answer::new(format!("{schema:#}\n"), &schema)),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Answer, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "offerstack", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Answer::new(script.clone(), &serde_json::json!({ "shell": shell.to_string(), "script": script }))
}

pub(crate) fn main() -> ExitCode {
    let parsed = Cli::command().try_get_matches().and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => return usage::refuse(&Cli::command(), &error).into(),
    };
    let context = Context::new(&Cli::command(), &matches, cli.json);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, NonZeroUsize::get)).build_global();
    let ready = pool.map_err(|error| Error::Internal(error.to_string())).and_then(|()| context.log(cli.verbose));
    let result = ready.and_then(|()| cli.command.run(&context));
    context.finish(result).into()
}
