//! The offers in the layouts that their exchanges take.

use offerstack_exchange::{Direction, ExchangeFiles, Offer, Process, Service, submission_files};
use offerstack_input::{Fault, Faults};
use offerstack_markets::{Market, Product};
use offerstack_plants::Reserve;

use crate::{Case, Study};

/// The files of every offer, and what to know before submitting them. Offers that break a rule are refused.
pub(super) fn submission(study: &Study<'_>, offers: &[Offer]) -> Result<ExchangeFiles, Faults> {
    let (portfolio, case) = (&study.problem.portfolio, study.case);
    let (mut all, mut faults) = (ExchangeFiles::default(), Vec::new());
    for (market, offer) in portfolio.offered_markets().into_iter().map(|index| &portfolio.markets[index]).zip(offers) {
        let product = match market.product {
            Product::Reserve(index) => reserve_product(&portfolio.reserves[index]),
            _ => Service::Energy,
        };
        match submission_files(offer, &market.rules, &study.day, product, &case.currency) {
            Ok(mut one) => {
                one.notes.retain(|note| !all.notes.contains(note));
                all.notes.extend(one.notes);
                all.files.extend(one.files);
            }
            Err(found) => faults.extend(found.into_iter().map(|fault| placed(fault, case, market))),
        }
    }
    Faults::check(faults).map(|()| all)
}

fn placed(fault: Fault, case: &Case, market: &Market) -> Fault {
    if fault.file.is_some() {
        return fault;
    }
    case.fault(format!("the exchange would refuse the offer in {}", fault.cause), fault.remedy).at_line(market.line)
}

/// The European reserve nearest to a product; `process_type` in the market's `exchange` table overrides it.
fn reserve_product(reserve: &Reserve) -> Service {
    let process = match (reserve.is_regulation(), reserve.is_held_offline()) {
        (true, _) => Process::Automatic,
        (false, false) => Process::Containment,
        (false, true) => Process::Manual,
    };
    let direction = match (reserve.is_up(), reserve.is_down()) {
        (true, true) => Direction::Both,
        (true, false) => Direction::Up,
        (false, _) => Direction::Down,
    };
    Service::Reserve(process, direction)
}
