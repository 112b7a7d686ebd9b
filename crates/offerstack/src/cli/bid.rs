//! `offerstack bid`.

use std::path::PathBuf;

use jiff::Timestamp;
use offerstack::{BidSummary, Choice, Error, Folder, OutOfSample, Performance, Strategy, bid};

use super::flags::{SolverFlags, StudyFlags};
use super::text::{heading, money, money_or_none, notices, plural, row};
use super::values::one_of;
use super::{Answer, Context, vss};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    solver: SolverFlags,
    /// The folder for the offers, the schedule, the summary and the report
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// How to arrive at the offers [default: the case's, or stochastic]
    #[arg(long, value_parser = one_of(Strategy::NAMES))]
    strategy: Option<Strategy>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Answer, Error> {
    let folder = context.results_folder(args.out.as_deref())?;
    folder.iter().try_for_each(Folder::set_offers_aside)?;
    let mut case = args.solver.read(&args.study.case, context)?;
    if let Some(strategy) = args.strategy {
        case = case.with_strategy(strategy);
    }
    let settings = args.solver.settings(case.settings(), context);
    let study = context.study(&case, &args.study.request(), &settings)?;
    // This depends on the clock, so it is no part of the result.
    let has_begun = study.problem().horizon.start(0).is_some_and(|start| start <= Timestamp::now());
    if let Some(day) = study.summary().day.filter(|_| has_begun && args.study.request().day.is_none()) {
        context
            .tell(&format!("warning: the delivery day {day} has begun or is past; update the history or pass --day"));
    }
    let result = bid(&study, &settings, &context.bars)?;
    let written = match folder.zip(args.out.as_ref()) {
        Some((folder, path)) => {
            format!("Written to {}: {}\n", path.display(), result.write(&study, &folder)?.join(", "))
        }
        None => "Nothing was written; add --out FOLDER to get the offers.\n".into(),
    };
    Answer::new(describe(&result.summary) + &written, &result.summary)
}

fn describe(bid: &BidSummary) -> String {
    let study = &bid.value.solve.study;
    let mut text = heading(study);
    let size = if bid.steps > 0 {
        format!("up to {}", plural(bid.steps, "step"))
    } else {
        plural(bid.blocks, "exclusive block")
    };
    text += &format!("Offers for {}: {size}, checked against the exchange's rules\n", bid.markets.join(", "));
    text.extend(bid.choice.iter().filter(|choice| !choice.candidates.is_empty()).map(describe_choice));
    if let Some(fresh) = &bid.out_of_sample {
        text += &format!(
            "\nWhat to expect, in {}, from {} that the offers have not seen\n",
            study.currency,
            plural(fresh.scenarios, "scenario")
        );
        text += &describe_fresh(fresh);
    }
    text += &format!("\nOn the {} that they were made for\n", plural(study.scenarios, "scenario"));
    text + &performance("These offers, as written", &bid.in_sample)
        + &vss::describe(&bid.value)
        + "\n"
        + &notices(&study.notices)
}

fn describe_choice(choice: &Choice) -> String {
    let mut text = format!("\nChosen: {}. Beside it, on scenarios kept for choosing\n", choice.chosen);
    for judged in choice.candidates.iter().filter(|judged| judged.candidate != choice.chosen) {
        let remark =
            judged.interval_95.map(|[low, high]| format!("95% sure between {} and {}", money(low), money(high)));
        let name = judged.candidate.to_string();
        text += &row(&(name[..1].to_uppercase() + &name[1..]), &money(judged.difference), &remark.unwrap_or_default());
    }
    text
}

fn describe_fresh(fresh: &OutOfSample) -> String {
    let mut text = performance("These offers", &fresh.offers);
    for (label, rival) in
        [("Plan for the mean scenario", &fresh.deterministic), ("Plan without later markets", &fresh.classic)]
    {
        text.extend(rival.iter().map(|rival| performance(label, rival)));
    }
    let mut remark = fresh
        .vss_interval_95
        .map(|[low, high]| format!("95% sure between {} and {}", money(low), money(high)))
        .unwrap_or_default();
    if fresh.compared < fresh.scenarios {
        remark += &format!(" (over the {} where both deliver)", fresh.compared);
    }
    text + &row("Gain over the mean's plan", &money_or_none(fresh.vss), remark.trim())
}

fn performance(label: &str, performance: &Performance) -> String {
    let remarks = [
        performance.profit_sd.map(|sd| format!("standard deviation {}", money(sd))),
        performance.imbalance_mwh.filter(|&mwh| mwh >= 0.05).map(|mwh| format!("imbalance {mwh:.1} MWh")),
        (performance.undeliverable_share > 0.0)
            .then(|| format!("CANNOT BE DELIVERED {:.1}% of the time", 100.0 * performance.undeliverable_share)),
    ];
    row(label, &money_or_none(performance.profit), &remarks.into_iter().flatten().collect::<Vec<_>>().join(", "))
}
