//! The tables of a state file, which gives each plant's state under the keys that a case has for it.

use offerstack_input::Table;

/// The table of one plant, or of one part of a river or a barrage.
pub(crate) fn table(name: &str, keys: &[(&str, String)]) -> String {
    let lines: String = keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    format!("\n[plant.{}]\n{lines}", key(name))
}

/// A name as a TOML key.
pub(crate) fn key(name: &str) -> String {
    if name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter)) {
        return name.into();
    }
    let escaped = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", name.chars().map(escaped).collect::<String>())
}

/// A measurement from 0 up, to nine decimals: finer than any tolerance, and free of a solver's noise.
pub(crate) fn number(value: f64) -> String {
    ((value.max(0.0) * 1e9).round() / 1e9 + 0.0).to_string()
}

/// The table of a name, noting a fault if it is missing.
pub(crate) fn find<'a>(states: Table<'a>, name: &str) -> Option<Table<'a>> {
    if !states.has(name) {
        let remedy = format!("add [plant.{}], or take the file that `settle` wrote for this case", key(name));
        states.fault(name, format!("the state of `{name}` is missing"), remedy);
    }
    states.table(name)
}
