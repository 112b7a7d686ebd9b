//! The XML against the operators' own schemas, which are kept outside the project.
//!
//! A skip is written straight to standard error, since the test harness hides what a passing test prints.

use std::io::{Write, stderr};
use std::path::{Path, PathBuf};
use std::process::Command;

use offerstack_exchange::{Layout, read_submission};

use crate::files::cases;
use crate::*;

fn schemas() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/schemas");
    if !folder.is_dir() {
        stderr().write_all(b"skipped: there is no ../shared/data/schemas\n").unwrap();
    }
    folder.is_dir().then_some(folder)
}

fn validate(schema: &Path, text: &str) -> Result<(), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new("xmllint").args(["--nonet", "--noout", "--schema"]).arg(schema).arg(file.path()).output();
    let output = output.unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

#[test]
fn the_xml_is_valid() {
    let Some(schemas) = schemas() else { return };
    if Command::new("xmllint").arg("--version").output().is_err() {
        return stderr().write_all(b"skipped: xmllint is not on PATH\n").unwrap();
    }
    for (seed, (rules, horizon, product, lowest_mw)) in (0..).zip(cases()) {
        let (schema, needed) = match rules.layout {
            Layout::NordPool => continue,
            Layout::Ercot => ("ercot/ErcotTransactions.xsd", "xvalue"),
            _ => ("entsoe/iec62325-451-7-reservebiddocument_v7_4.xsd", "divisible"),
        };
        let unit = (seed % 2 == 0).then(|| format!("{HOSTILE}\u{1}"));
        let offer = Offer::new(HOSTILE, unit, random_offer(&rules, &horizon, lowest_mw, seed).form);
        let submission = submit(&offer, &rules, &horizon, product);
        let text = only_text(&submission);
        assert!(!text.contains("<script>"));
        assert_eq!(validate(&schemas.join(schema), text), Ok(()));
        assert!(validate(&schemas.join(schema), &text.replace(needed, "other")).is_err());
    }
}

#[test]
fn joined_documents_bids_to_buy_and_all_three_parts_are_valid() {
    let Some(schemas) = schemas().filter(|_| Command::new("xmllint").arg("--version").output().is_ok()) else { return };
    for (name, bytes) in crate::products::samples() {
        let is_ercot = name.starts_with("ercot");
        let schema =
            if is_ercot { "ercot/ErcotTransactions.xsd" } else { "entsoe/iec62325-451-7-reservebiddocument_v7_4.xsd" };
        assert_eq!(validate(&schemas.join(schema), str::from_utf8(&bytes).unwrap()), Ok(()), "{name}");
    }
}

#[test]
fn the_operators_own_examples_are_read() {
    let Some(schemas) = schemas() else { return };
    let rules = named("generic");
    for entry in std::fs::read_dir(schemas.join("entsoe/examples")).unwrap() {
        let file = entry.unwrap().path();
        let orders = read_submission(&file, &std::fs::read_to_string(&file).unwrap(), &rules).unwrap();
        assert!(orders.iter().all(|order| order.violations(&rules).is_empty()));
        assert!(orders[0].clear(&rules, &[1e5; 100]).iter().sum::<f64>() > 0.0, "{}", file.display());
    }
}
