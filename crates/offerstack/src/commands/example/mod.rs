//! The examples that `init` writes.

mod history;
mod tables;

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use offerstack_input::Fault;

use crate::{Error, write_file};

/// A kind of plant that has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExamplePlant {
    /// A gas unit with fuel and carbon prices.
    Gas,
    /// A battery under a warranty.
    Battery,
    /// A wind farm with a contract for difference.
    Wind,
    /// A solar park and a battery behind one connection.
    SolarBattery,
    /// Two hydro stations below a lake.
    River,
}

impl ExamplePlant {
    /// Each kind under its name on the command line.
    pub const NAMES: &[(&str, Self)] = &[
        ("gas", Self::Gas),
        ("battery", Self::Battery),
        ("wind", Self::Wind),
        ("solar-battery", Self::SolarBattery),
        ("river", Self::River),
    ];

    /// Writes its commented case and made-up data into a folder, and returns the case's path.
    ///
    /// The data reach to the end of today, so that the case bids for tomorrow. Files that are there already are never replaced.
    pub fn write(self, folder: &Path) -> Result<PathBuf, Error> {
        let hours = history::made_up(Some(Timestamp::now()));
        let prices = || ("history.csv", tables::prices(&hours));
        let (case, data) = match self {
            Self::Gas => (include_str!("plants/gas.toml"), vec![prices(), ("fuel.csv", tables::fuel(&hours))]),
            Self::Battery => (include_str!("plants/battery.toml"), vec![prices()]),
            Self::Wind => (include_str!("plants/wind.toml"), vec![("history.csv", tables::wind(&hours))]),
            Self::SolarBattery => {
                (include_str!("plants/solar-battery.toml"), vec![("history.csv", tables::sun(&hours))])
            }
            Self::River => (include_str!("plants/river.toml"), vec![prices(), ("inflow.csv", tables::inflow(&hours))]),
        };
        write_all(folder, case, &data)
    }
}

/// Writes a commented case and its made-up history into a folder, and returns the case's path.
///
/// Files that are there already are never replaced.
pub fn write_example(folder: &Path) -> Result<PathBuf, Error> {
    write_all(folder, include_str!("case.toml"), &[("history.csv", tables::three_markets(&history::made_up(None)))])
}

fn write_all(folder: &Path, case: &str, data: &[(&str, String)]) -> Result<PathBuf, Error> {
    let case_file = folder.join("case.toml");
    let data: Vec<(PathBuf, &str)> = data.iter().map(|(name, text)| (folder.join(name), text.as_str())).collect();
    if let Some(taken) = [&case_file].into_iter().chain(data.iter().map(|file| &file.0)).find(|file| file.exists()) {
        return Err(Fault::new("this file exists already", "give another folder, or move it away")
            .in_file(taken)
            .into());
    }
    data.iter().try_for_each(|(file, text)| write_file(file, text.as_bytes(), &[]))?;
    write_file(&case_file, case.as_bytes(), &[])?;
    Ok(case_file)
}
