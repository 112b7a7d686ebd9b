//! What editors and shells are told.

use serde_json::Value;

use crate::support::{Desk, project};

/// Whether the schema knows every key within a value.
fn knows(schema: &Value, value: &toml::Value) -> bool {
    if let Some(forms) = schema["anyOf"].as_array() {
        return forms.iter().any(|form| knows(form, value));
    }
    match value {
        toml::Value::Table(table) => table.iter().all(|(key, value)| {
            let inner = schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
            inner.is_object() && knows(inner, value)
        }),
        toml::Value::Array(items) => items.iter().all(|item| knows(&schema["items"], item)),
        _ => schema.is_object(),
    }
}

#[test]
fn the_committed_schema_is_that_of_the_readers() {
    let committed = std::fs::read_to_string(project("docs/case.schema.json")).unwrap();
    assert!(Desk::new().run(&["schema"]).stdout == committed, "run `offerstack schema > docs/case.schema.json`");
}

#[test]
fn the_schema_knows_the_keys_of_every_shipped_case_and_no_misspelt_one() {
    let schema = Desk::new().json(&["schema"]);
    let fits = |text: &str| knows(&schema, &toml::Value::Table(text.parse().unwrap()));
    for folder in
        ["cases", "benches/cases", "tests/reference"].iter().flat_map(|all| std::fs::read_dir(project(all)).unwrap())
    {
        let case = folder.unwrap().path().join("case.toml");
        assert!(!case.exists() || fits(&std::fs::read_to_string(&case).unwrap()), "{case:?}");
    }
    assert!(fits("[[thermal]]\ninitial = { hours = 1 }") && !fits("[[thermal]]\ninitial = { huors = 1 }"));
}

#[test]
fn bash_completes_a_command() {
    let complete =
        "COMP_WORDS=(offerstack back); COMP_CWORD=1; _offerstack offerstack back offerstack; echo $COMPREPLY";
    let run = Desk::new().shell(&format!("offerstack completions bash > script && bash -c '. ./script; {complete}'"));
    assert_eq!(run.stdout, "backtest\n", "{}", run.stderr);
}
