//! The command line: flags in, one library call, text or JSON out.

mod backtest;
mod bid;
mod check;
mod curves;
mod export;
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
mod vss;

use std::io::Write;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use offerstack::{Case, Error};

use progress::Bars;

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

/// What a command has to say, for people and for programs.
struct Answer {
    text: String,
    json: serde_json::Value,
    exit_code: u8,
}

impl Answer {
    fn new(text: String, summary: &impl serde::Serialize) -> Result<Self, Error> {
        let json = serde_json::to_value(summary).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(Self { text, json, exit_code: 0 })
    }
}

impl Command {
    fn run(self, bars: &Bars) -> Result<Answer, Error> {
        match self {
            Self::Init(args) => init::run(&args),
            Self::Prices(args) => prices::run(&args),
            Self::Fit(args) => fit::run(&args, bars),
            Self::Score(args) => score::run(&args, bars),
            Self::Scenarios(args) => scenarios::run(&args, bars),
            Self::Curves(args) => curves::run(&args),
            Self::Reduce(args) => reduce::run(&args, bars),
            Self::Solve(args) => solve::run(&args, bars),
            Self::Vss(args) => vss::run(&args, bars),
            Self::Bid(args) => bid::run(&args, bars),
            Self::Check(args) => check::run(&args),
            Self::Settle(args) => settle::run(&args),
            Self::Backtest(args) => backtest::run(&args, bars),
            Self::Frontier(args) => frontier::run(&args, bars),
            Self::Export(args) => export::run(&args, bars),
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
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    flags::note_given(&Cli::command(), &matches);
    flags::start_clock();
    let bars = Bars::default();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, NonZeroUsize::get)).build_global();
    let result = pool.map_err(|error| Error::Internal(error.to_string())).and_then(|()| cli.command.run(&bars));
    bars.clear();
    let answer = result.unwrap_or_else(|error| {
        // Nothing more can be done if standard error is closed.
        let _ = writeln!(std::io::stderr(), "error: {error}");
        failure(&error)
    });
    let printed = if cli.json { format!("{:#}\n", answer.json) } else { answer.text };
    match std::io::stdout().write_all(printed.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => ExitCode::FAILURE,
        _ => ExitCode::from(answer.exit_code),
    }
}

fn failure(error: &Error) -> Answer {
    let faults = if let Error::Input(faults) = error { faults.as_slice() } else { &[] };
    let faults = serde_json::to_value(faults).unwrap_or_default();
    let json = serde_json::json!({ "error": error.to_string(), "exit_code": error.exit_code(), "faults": faults });
    Answer { text: String::new(), json, exit_code: error.exit_code() }
}
