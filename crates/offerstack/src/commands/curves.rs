//! Price-quota curves from a market's bids, and how well those bids explain the published prices.

use std::path::PathBuf;

use jiff::tz::TimeZone;
use offerstack_formats::{BidDay, Bids, HistorySource, parse_timezone, read_bids, read_history};
use offerstack_input::{Fault, csv_cell};
use offerstack_markets::CurveSource;
use offerstack_series::Horizon;

use crate::Error;
use crate::case::bids::{MeritOrder, check_own_units, matched_prices, most_offered, no_curve, others, standing};

const USUAL_MAX_MW: f64 = 1000.0;

/// Which curves to build.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CurveRequest {
    /// Files, folders or patterns of bids.
    pub files: Vec<PathBuf>,
    /// The units whose bids are left out.
    pub own_units: Vec<String>,
    /// The zone to take where a file has several.
    pub zone: Option<String>,
    /// Demand at any price, beside the purchases among the bids.
    pub demand_mw: f64,
    /// Where the curves end: by default at the most that the own units offer, or without any at 1,000 MW.
    pub max_mw: Option<f64>,
    /// The most steps that a curve keeps: by default 8.
    pub steps: Option<usize>,
    /// The prices that the auctions gave.
    pub published: Option<HistorySource>,
}

/// Curves, and how their bids clear.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct CurveSummary {
    /// The number of days, each of which is one scenario.
    pub scenarios: usize,
    /// The number of bids read.
    pub bids: usize,
    /// Where the curves end.
    pub max_mw: f64,
    /// The mean absolute difference of `price` from `published`.
    pub mae: Option<f64>,
    /// The mean difference.
    pub bias: Option<f64>,
    /// The mean absolute difference of `price_as_offered` from `published`.
    pub mae_as_offered: Option<f64>,
    /// How far thinning lowers a curve, on average over its length and over the curves.
    pub thinning_error: f64,
    /// Every period of every day.
    pub curves: Vec<PeriodCurve>,
    /// What the user should know.
    pub notices: Vec<String>,
    /// Every file that was read, which no output may replace.
    pub files: Vec<PathBuf>,
}

/// One period of one day.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PeriodCurve {
    /// The day.
    pub scenario: String,
    /// The period, from 1.
    pub period: usize,
    /// Where the bids clear, ours among them, without those whose conditions fail.
    pub price: Option<f64>,
    /// Where they clear if every condition is ignored.
    pub price_as_offered: Option<f64>,
    /// The published price, or else the dearest matched sale.
    pub published: Option<f64>,
    /// The curve without our bids, as `(up_to_mw, price)`.
    pub steps: Vec<(f64, f64)>,
}

/// Builds the price-quota curve of every period of every day of some bids.
pub fn curves(request: &CurveRequest) -> Result<CurveSummary, Error> {
    let mut bids = read_bids(&request.files, request.zone.as_deref())?;
    check_own_units(&bids, &request.own_units)?;
    let max_mw = request.max_mw.or_else(|| most_offered(&bids, &request.own_units)).unwrap_or(USUAL_MAX_MW);
    let published = published_prices(request, &mut bids)?;
    let (mut curves, mut lost) = (Vec::new(), 0.0);
    for (day, published) in bids.days.iter().zip(published) {
        let standing = standing(day);
        let as_offered = MeritOrder::by_period(day.offered.iter(), day.periods());
        let whole = MeritOrder::by_period(standing.iter().copied(), day.periods());
        for (t, others) in others(day, &standing, &request.own_units).iter().enumerate() {
            let exact = others.curve(request.demand_mw, max_mw).map_err(|why| no_curve(&day.id, t, &why))?;
            let thinned = exact.thinned(request.steps.unwrap_or(CurveSource::USUAL_STEPS));
            lost += exact.mean_price() - thinned.mean_price();
            curves.push(PeriodCurve {
                scenario: day.id.clone(),
                period: t + 1,
                price: whole[t].price(request.demand_mw),
                price_as_offered: as_offered[t].price(request.demand_mw),
                published: published[t],
                steps: thinned.steps().to_vec(),
            });
        }
    }
    let mean = |measure: fn(&PeriodCurve) -> Option<f64>| {
        let values: Vec<f64> = curves.iter().filter_map(measure).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    };
    if bids.days.windows(2).any(|pair| pair[0].periods() != pair[1].periods()) {
        bids.notices.push("the days differ in length, so a case cannot take them all as its scenarios".into());
    }
    Ok(CurveSummary {
        scenarios: bids.days.len(),
        bids: bids.days.iter().map(|day| day.offered.len()).sum(),
        max_mw,
        mae: mean(|curve| Some((curve.price? - curve.published?).abs())),
        bias: mean(|curve| Some(curve.price? - curve.published?)),
        mae_as_offered: mean(|curve| Some((curve.price_as_offered? - curve.published?).abs())),
        thinning_error: lost / curves.len() as f64,
        curves,
        notices: bids.notices,
        files: bids.files,
    })
}

impl CurveSummary {
    /// The table that a market's `price_quota` names, with the days equally likely.
    pub fn to_csv(&self) -> String {
        let probability = 1.0 / self.scenarios as f64;
        let mut text = String::from("scenario,probability,period,up_to_mw,price\n");
        for curve in &self.curves {
            for (mw, price) in &curve.steps {
                text += &format!("{},{probability},{},{mw},{price}\n", csv_cell(&curve.scenario), curve.period);
            }
        }
        text
    }
}

/// By day and period.
fn published_prices(request: &CurveRequest, bids: &mut Bids) -> Result<Vec<Vec<Option<f64>>>, Error> {
    let Some(source) = &request.published else { return Ok(bids.days.iter().map(matched_prices).collect()) };
    let reading = read_history(source)?;
    let zone: TimeZone =
        bids.timezone.and_then(parse_timezone).or_else(|| source.timezone.clone()).ok_or_else(|| {
            Fault::new("the bids do not say in which time zone their days are", "give it with `--timezone`")
        })?;
    let in_day = |day: &BidDay| {
        let lengths = [60, 30, 15, 5].into_iter();
        let mut horizons = lengths.filter_map(|minutes| Horizon::dated(zone.clone(), day.date()?, 1, minutes).ok());
        let horizon = horizons.find(|horizon| Some(horizon.periods()) == day.periods());
        let prices = horizon.and_then(|horizon| reading.history.over(&horizon));
        (0..day.periods().unwrap_or(1)).map(|t| Some(prices.as_ref()?[t]).filter(|price| price.is_finite())).collect()
    };
    let prices: Vec<Vec<Option<f64>>> = bids.days.iter().map(in_day).collect();
    if prices.iter().flatten().all(Option::is_none) {
        let remedy = "give whole days of bids, dated as 2025-06-21, and the prices of those days";
        return Err(Fault::new("the published prices cover none of the bids' days", remedy).into());
    }
    bids.files.extend(reading.files);
    Ok(prices)
}
