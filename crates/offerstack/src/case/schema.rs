//! The JSON Schema of the case file, taken from the readers themselves.

use offerstack_input::Document;
use serde_json::{Value, json};

use super::Case;
use crate::Error;

impl Case {
    /// The JSON Schema with which editors complete a case's keys and check their types.
    pub fn schema() -> Result<Value, Error> {
        let text = include_str!("every_table.toml");
        let document = Document::parse("every_table.toml", text)?;
        Self::read_keys(&document, text)?;
        let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "offerstack case" });
        for (key, value) in document.schema()?.as_object().into_iter().flatten() {
            schema[key] = value.clone();
        }
        Ok(schema)
    }
}
