//! The offers in the layouts that their exchanges take.

use offerstack_exchange::{ExchangeFiles, Offer, submission_files};
use offerstack_input::{Fault, Faults};
use offerstack_markets::Market;

use crate::case::services::service_of;
use crate::{Case, Study};

/// The files of every offer, and what to know before submitting them. Offers that break a rule are refused.
pub(super) fn submission(study: &Study<'_>, offers: &[Offer]) -> Result<ExchangeFiles, Faults> {
    let (portfolio, case) = (&study.problem.portfolio, study.case);
    let (mut all, mut faults) = (ExchangeFiles::default(), Vec::new());
    for (market, offer) in portfolio.offered_markets().into_iter().map(|index| &portfolio.markets[index]).zip(offers) {
        match submission_files(offer, &market.rules, &study.day, service_of(portfolio, market), &case.currency) {
            Ok(files) => all.join(files),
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
