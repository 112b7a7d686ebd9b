//! Reading a case file, and then the files that it names.

use std::path::{Path, PathBuf};
use std::time::Duration;

use offerstack_bidding::Portfolio;
use offerstack_formats::read_scenario_table_for;
use offerstack_input::{Document, Fault, Faults, Table, read_text};
use offerstack_series::Series;

use super::horizon::HorizonSpec;
use super::known::{KnownSeries, KnownSpec};
use super::series::SeriesSpec;
use super::services::with_product_rules;
use super::{Case, Sampling, Source};
use crate::case::hash::digest;
use crate::case::limits::{MAX_LOOK_AHEAD_H, check_case_bytes};
use crate::{Error, Strategy};

/// The newest format of case files that this release reads.
const FORMAT_VERSION: usize = 1;

impl Case {
    /// Reads a case file.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        // A file that cannot be opened is reported by its reader.
        let bytes = file.as_ref().metadata().map_or(0, |found| found.len());
        check_case_bytes(bytes).map_err(|fault| fault.in_file(file.as_ref()))?;
        let mut case = Self::parse(file.as_ref(), &read_text(file.as_ref())?)?;
        case.inputs.insert(0, file.as_ref().into());
        Ok(case)
    }

    /// Reads a case from its text; `file` names it in errors, and its paths start from that file's folder.
    pub fn parse(file: impl Into<PathBuf>, text: &str) -> Result<Self, Error> {
        let file = file.into();
        check_case_bytes(text.len() as u64).map_err(|fault| fault.in_file(&file))?;
        let document = Document::parse(file, text)?;
        let (mut case, series) = Self::read_keys(&document, text)?;
        let known = KnownSpec::read_all(document.root());
        case.set_aside_uses_of(&known, document.root());
        // The scenario table is read beside a faulty case too, so that one run shows the faults of both.
        if let Err(faults) = case.load_table(!series.is_empty()) {
            faults.into_iter().for_each(|fault| document.root().note(fault));
        }
        case.note_faults_across_tables(document.root(), &series);
        document.finish()?;
        if case.sampling.file.is_none() && !series.is_empty() {
            case.source = Source::History(case.load_histories(&series)?);
        }
        for spec in known {
            let history = case.load_column(&spec.name, &spec.source, None)?.1;
            case.known.push(KnownSeries { spec, history });
        }
        case.load_curves()?;
        case.inputs
            .extend(case.portfolio.markets.iter().filter_map(|market| market.rules.auction_file()).map(PathBuf::from));
        Ok(case)
    }

    /// Asks a document for every key. The case means nothing until the document has finished without faults.
    pub(super) fn read_keys(document: &Document, text: &str) -> Result<(Self, Vec<SeriesSpec>), Fault> {
        let root = document.root();
        check_version(root, document.file())?;
        let (solver, bid) = (root.table("solver"), root.table("bid"));
        let series = SeriesSpec::read_all(root);
        let share = |table: Table<'_>, key| {
            table.number_where(key, "a share above 0 and below 1", |share| share > 0.0 && share < 1.0).optional()
        };
        let stem = document.file().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let case = Self {
            file: document.file().into(),
            name: root.text("name").or(stem),
            currency: root.text("currency").or("EUR".into()),
            horizon: HorizonSpec::read(root),
            portfolio: with_product_rules(Portfolio::read(root)),
            sampling: Sampling::read(root.table("scenarios")),
            source: Source::Certain,
            curves: Vec::new(),
            strategy: bid.and_then(|table| table.choice("strategy", Strategy::NAMES).optional()).unwrap_or_default(),
            confidence: bid.and_then(|table| share(table, "confidence")).unwrap_or(0.99),
            gap: solver.and_then(|table| table.non_negative("gap").optional()),
            time_limit: solver.and_then(|table| table.positive("time_limit_s").optional()).map(Duration::from_secs_f64),
            tunes: bid.and_then(|table| table.flag("tune").optional()).unwrap_or(true),
            look_ahead_h: bid.and_then(read_look_ahead),
            digest: digest(text.as_bytes()),
            notices: Vec::new(),
            known: Vec::new(),
            known_uses: Vec::new(),
            uses: document.series_uses(),
            inputs: Vec::new(),
        };
        Ok((case, series))
    }

    /// A known series is nothing that scenarios must have.
    fn set_aside_uses_of(&mut self, known: &[KnownSpec], root: Table<'_>) {
        let is_known = |series: &Series| known.iter().any(|spec| *series == Series::Random(spec.name.clone()));
        self.known_uses = self.uses.extract_if(.., |used| is_known(&used.series)).collect();
        for used in self.known_uses.iter().filter(|used| ["demand_mw", "shift_to"].contains(&used.key.as_str())) {
            let cause = format!("`{}` cannot be a known series", used.key);
            root.note(Fault::new(cause, "give a list, or a series without `known`").at_line(used.line));
        }
        if let Some(spec) = known.first().filter(|_| self.horizon.periods.is_some()) {
            root.note(
                Fault::new("a known series needs real days", "replace `periods` by `timezone`").at_line(spec.line),
            );
        }
    }

    fn load_table(&mut self, has_series: bool) -> Result<(), Faults> {
        let Some(file) = self.sampling.file.clone() else { return Ok(()) };
        if has_series {
            self.notices.push("the [series] tables are not used, because the scenarios come from a file".into());
        }
        let read = |file: &Path| read_scenario_table_for(file, &self.random_series());
        self.source = Source::Table {
            scenarios: read(&file)?,
            fresh: self.sampling.fresh_file.as_deref().map(read).transpose()?.map(Box::new),
        };
        self.inputs.extend([file].into_iter().chain(self.sampling.fresh_file.clone()));
        Ok(())
    }
}

/// A newer format may mean anything by its keys, so nothing else is reported about it.
fn check_version(root: Table<'_>, file: &Path) -> Result<(), Fault> {
    match root.count("version", 1..=usize::from(u16::MAX)).needed() {
        Some(version) if version > FORMAT_VERSION => {
            let cause = format!("the case has format version {version}, and this release reads up to {FORMAT_VERSION}");
            Err(Fault::new(cause, "install a newer offerstack").in_file(file).at_line(root.line("version")))
        }
        _ => Ok(()),
    }
}

fn read_look_ahead(bid: Table<'_>) -> Option<f64> {
    let wanted = format!("hours from 0 to {MAX_LOOK_AHEAD_H}");
    bid.number_where("look_ahead_h", &wanted, |hours| (0.0..=MAX_LOOK_AHEAD_H).contains(&hours)).optional()
}
