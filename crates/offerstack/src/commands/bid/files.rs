//! The files of a bid.

use offerstack_exchange::{write_offers_csv, write_offers_xlsx};

use super::report::delivered;
use super::{BidResult, BidSummary};
use crate::output::SUMMARY;
use crate::output::schedule;
use crate::{Error, Folder, Study};

/// `summary.json`: the figures, and the gap that they were solved to.
#[derive(serde::Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    summary: &'a BidSummary,
    requested_gap: f64,
}

impl BidResult {
    /// The name and content of each file of the offers, the schedule and the report.
    pub fn files(&self, study: &Study<'_>) -> Result<Vec<(String, Vec<u8>)>, Error> {
        let (problem, offers) = (&study.problem, &self.offers);
        let mut files = vec![
            ("offers.csv".to_owned(), write_offers_csv(offers, &study.day).into_bytes()),
            ("offers.xlsx".to_owned(), write_offers_xlsx(offers, &study.day)?),
        ];
        files.extend(self.exchange_files.iter().cloned());
        files.push(schedule::file(problem, delivered(&self.submission.replay)));
        files.push(("report.html".to_owned(), self.report(study).into_bytes()));
        Ok(files)
    }

    /// Writes those files and the summary, and returns their names.
    pub fn write(&self, study: &Study<'_>, folder: &Folder) -> Result<Vec<String>, Error> {
        let files = self.files(study)?;
        folder.write(&Record { summary: &self.summary, requested_gap: self.gap }, &files, &study.inputs)?;
        Ok(files.into_iter().map(|(name, _)| name).chain([SUMMARY.to_owned()]).collect())
    }
}
