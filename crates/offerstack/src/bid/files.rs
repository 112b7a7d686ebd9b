//! The files of a bid.

use offerstack_exchange::{write_offers_csv, write_offers_xlsx};

use super::report::delivered;
use super::{BidResult, BidSummary};
use crate::output::sha256;
use crate::{Error, Folder, Study, schedule};

/// `summary.json`: the figures, and what it takes to get them again.
#[derive(serde::Serialize)]
struct Record<'a> {
    format_version: u32,
    offerstack_version: &'static str,
    #[serde(flatten)]
    summary: &'a BidSummary,
    requested_gap: f64,
    inputs: Vec<Input>,
}

#[derive(serde::Serialize)]
struct Input {
    file: String,
    sha256: Option<String>,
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
        files.push((
            "schedule.csv".to_owned(),
            schedule::to_csv(problem, delivered(&self.submission.replay)).into_bytes(),
        ));
        files.push(("report.html".to_owned(), self.report(study).into_bytes()));
        Ok(files)
    }

    /// Writes those files and the summary, and returns their names.
    pub fn write(&self, study: &Study<'_>, folder: &Folder) -> Result<Vec<String>, Error> {
        let files = self.files(study)?;
        let mut inputs = study.inputs.clone();
        inputs.dedup();
        let record = Record {
            format_version: 1,
            offerstack_version: env!("CARGO_PKG_VERSION"),
            summary: &self.summary,
            requested_gap: self.gap,
            inputs: inputs
                .iter()
                .map(|file| Input { file: file.display().to_string(), sha256: sha256(file) })
                .collect(),
        };
        folder.write(&record, &files, &inputs)?;
        Ok(files.into_iter().map(|(name, _)| name).chain(["summary.json".to_owned()]).collect())
    }
}
