//! The bodies of order requests, as they are written and read.

use offerstack_input::Fault;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A curve order or a block order.
#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Request {
    pub(super) auction_id: String,
    pub(super) portfolio: String,
    pub(super) area_code: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) curves: Vec<ContractCurve>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) blocks: Vec<BlockOrder>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ContractCurve {
    pub(super) contract_id: String,
    pub(super) curve_points: Vec<Point>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Point {
    pub(super) price: f64,
    pub(super) volume: f64,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BlockOrder {
    pub(super) name: String,
    pub(super) price: f64,
    pub(super) minimum_acceptance_ratio: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) linked_to: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) exclusive_group: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) is_spread_block: Option<bool>,
    pub(super) periods: Vec<ContractVolume>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ContractVolume {
    pub(super) contract_id: String,
    pub(super) volume: f64,
}

/// One JSON object, or a list of them.
pub(super) fn parse<T: DeserializeOwned>(text: &str, remedy: &str) -> Result<Vec<T>, Fault> {
    let text = text.trim_start_matches('\u{feff}');
    let parsed = if text.trim_start().starts_with('[') {
        serde_json::from_str(text)
    } else {
        serde_json::from_str(text).map(|one| vec![one])
    };
    parsed.map_err(|error| Fault::new(error.to_string(), remedy).at_line(error.line().max(1)))
}
