//! `offerstack vss`.

use offerstack::{Error, ValueSummary, value};

use super::flags::{SolverFlags, StudyFlags};
use super::smps::{Job, METHOD_HELP, SmpsFlags};
use super::text::{heading, money, money_or_none, notices, row};
use super::{Answer, Context, solve};

#[derive(clap::Args)]
#[command(mut_arg("method", |flag| flag.help(METHOD_HELP)))]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    smps: SmpsFlags,
    #[command(flatten)]
    solver: SolverFlags<offerstack::smps::Method>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    if args.smps.apply(&args.study, args.solver.method)? {
        return Job { study: &args.study, smps: &args.smps, solver: &args.solver }.vss(context);
    }
    let case = args.solver.read(&args.study.case, context)?;
    let settings = args.solver.settings(case.settings(), context);
    let summary = value(&context.study(&case, &args.study.request(), &settings)?, &settings, &context.bars)?;
    let study = &summary.solve.study;
    Answer::new(heading(study) + &describe(&summary) + &notices(&study.notices), &summary)
}

pub(super) fn describe(value: &ValueSummary) -> String {
    let at_fault = match &value.eev_infeasible_scenarios[..] {
        [] => String::new(),
        ids => format!("it cannot be delivered in scenario {}", ids.join(", ")),
    };
    let mut text = solve::describe(&value.solve)
        + &row("Plan for the mean scenario (EEV)", &money_or_none(value.eev), &at_fault)
        + &row("Gain over it (VSS)", &money_or_none(value.vss), &left_open(value.intervals.vss));
    if value.price_taker.is_some() {
        text += &row("Offers as a price-taker", &money_or_none(value.price_taker), "");
        text += &row("Gain from price-making", &money_or_none(value.price_making_gain), "");
    }
    if value.classic.is_some() {
        text += &row("Plan without later markets", &money_or_none(value.classic), "");
    }
    text + &row("Perfect foresight (WS)", &money_or_none(value.ws), "")
        + &row("Worth of foresight (EVPI)", &money_or_none(value.evpi), &left_open(value.intervals.evpi))
        + &row("If the mean came true (EV)", &money_or_none(value.ev), "")
}

fn left_open(interval: Option<[f64; 2]>) -> String {
    match interval {
        Some([low, high]) if high - low >= 1.0 => format!("the open gaps leave {} to {}", money(low), money(high)),
        _ => String::new(),
    }
}
