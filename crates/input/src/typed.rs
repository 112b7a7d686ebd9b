//! TOML as it comes out of a word processor, a chat or a hand that is used to other formats.

/// The text with the signs that editors put in by themselves changed back, line for line. Text in straight quotes and
/// comments stay as they are.
pub(crate) fn straightened(text: &str) -> String {
    let line = |line: &str| if line.trim_start().starts_with("```") { String::new() } else { straightened_line(line) };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn straightened_line(line: &str) -> String {
    const DOUBLE: &str = "\"“”„«»";
    const SINGLE: &str = "'‘’‚";
    let mut plain = String::with_capacity(line.len());
    let mut letters = line.chars();
    while let Some(letter) = letters.next() {
        if let Some(quotes) = [DOUBLE, SINGLE].into_iter().find(|quotes| quotes.contains(letter)) {
            let (straight, rest) = (&quotes[..1], letters.as_str());
            let closes =
                |&(at, own): &(usize, char)| quotes.contains(own) && !(quotes == DOUBLE && rest[..at].ends_with('\\'));
            let own_kind = rest.char_indices().filter(closes).find(|(_, own)| own.is_ascii() == letter.is_ascii());
            let Some((end, closing)) = own_kind.or_else(|| rest.char_indices().find(closes)) else {
                return line.into();
            };
            plain.extend([straight, &rest[..end], straight]);
            letters = rest[end + closing.len_utf8()..].chars();
            continue;
        }
        match letter {
            '#' => return format!("{plain}#{}", letters.as_str()),
            '−' | '–' | '‐' | '‑' => plain.push('-'),
            '\u{200b}' | '\u{feff}' | '\u{200e}' | '\u{200f}' => {}
            // Full-width letters, digits and signs.
            '\u{ff01}'..='\u{ff5e}' => plain.extend(char::from_u32(letter as u32 - 0xfee0)),
            _ if letter.is_whitespace() && !letter.is_ascii() => plain.push(' '),
            _ => plain.push(letter),
        }
    }
    plain
}

/// The cause and the remedy for a slip that is common in a line which is no TOML, at `column` bytes into it.
pub(crate) fn slip(line: &str, column: usize) -> Option<(String, String)> {
    let (before, after) = line.split_at_checked(column.min(line.len()))?;
    let shown = line.trim();
    if !line.contains('=')
        && !shown.starts_with(['[', ']', '{', '}'])
        && !shown.starts_with(|c: char| c.is_ascii_digit())
    {
        return Some(match shown.split_once(':').filter(|(key, _)| !key.trim().contains(' ')) {
            Some((key, value)) => (
                "a colon stands between the key and its value".into(),
                format!("write `{} = {}`", key.trim(), value.trim()),
            ),
            None if shown.starts_with(['"', '\'']) || shown.is_empty() => return None,
            None => (
                format!("`{shown}` is neither a key with a value nor a [table]"),
                "start a title or remark with `#`".into(),
            ),
        });
    }
    let from = before.rfind('=').or_else(|| line.find('='))? + 1;
    let value = line[from..].split('#').next()?.trim();
    let number = value.split([' ', '}', ']']).next()?.trim_end_matches(',');
    let is_figure = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
            && text.chars().all(|c| c.is_ascii_digit() || ",.-".contains(c))
    };
    let (cause, remedy) = if value.starts_with('"')
        && (before.ends_with('\\') || after.starts_with('\\') || value.contains('\\'))
    {
        ("a backslash in double quotes starts an escape".into(), "write a path with `/`, or in single quotes".into())
    } else if is_figure(number) && number.contains(',') {
        (format!("`{number}` has a decimal comma or a thousands mark"), "write numbers as 1234.5".into())
    } else if ["true", "false", "yes", "no", "on", "off"].contains(&value.to_lowercase().as_str()) {
        (format!("`{value}` is no TOML value"), "write `true` or `false`".into())
    } else if value.starts_with(|c: char| c.is_alphabetic() || "./\\".contains(c))
        && !value.trim_start_matches('.').starts_with(char::is_numeric)
    {
        (format!("the text `{value}` has no quotes"), format!("write \"{value}\""))
    } else if value.ends_with(';') {
        ("the line ends with a semicolon".into(), "remove it".into())
    } else if value.starts_with(['"', '\'', '[', '{']) {
        return None;
    } else if value.is_empty() {
        ("the key has no value".into(), "give one, or remove the line".into())
    } else if !is_figure(value) && !value.contains([':', '=']) {
        (
            format!("`{value}` is not a plain number"),
            "leave out units, signs such as % and spaces, and write text and dates in quotes".into(),
        )
    } else {
        return None;
    };
    Some((cause, remedy))
}
