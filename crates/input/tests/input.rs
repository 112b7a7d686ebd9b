//! Limits on what is read, and the faults of a TOML file.

use offerstack_input::{Document, MAX_FILE_BYTES, read_file};

#[test]
fn a_file_over_the_size_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    assert!(read_file(file.path()).unwrap_err().cause.contains("512 MiB"));
}

#[cfg(unix)]
#[test]
fn a_pipe_that_nobody_writes_to_is_refused_without_waiting() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("prices.csv");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_eq!(read_file(&pipe).unwrap_err().cause, "this is a pipe or a device");
}

#[test]
fn a_table_with_too_many_keys_is_refused_at_its_line() {
    let keys: String = (0..5001).map(|key| format!("k{key} = 1\n")).collect();
    let refusal = Document::parse("case.toml", &format!("\n[filter]\n{keys}")).unwrap_err().to_string();
    assert!(refusal.starts_with("case.toml:2: the table has more than the limit of 5000 keys"), "{refusal}");
}

#[test]
fn a_key_that_is_asked_for_in_two_forms_is_offered_once() {
    let document = Document::parse("case.toml", "zzz = 1").unwrap();
    let table = document.root();
    assert!(!table.holds_tables("cost"));
    assert_eq!((table.text("name").needed(), table.number("cost").optional()), (None, None));
    assert_eq!(
        document.finish().unwrap_err().to_string(),
        "case.toml:1: `name` is missing; add it: text in quotes\ncase.toml:1: unknown key `zzz`; use one of `cost`, `name`"
    );
}

#[test]
fn a_fault_is_one_plain_line_whatever_it_quotes() {
    let fault = offerstack_input::Fault::new("no market `a\nb\u{1b}é`", "correct it");
    assert_eq!(fault.to_string(), "no market `a\\nb\\u{1b}é`; correct it");
}

#[test]
fn a_case_from_a_word_processor_reads_like_a_plain_one() {
    let text = "```toml\nName\u{a0}= “North’s” # “kept”\nfloor = −5\nnote = \"a “b”\"\nmeasure = ‘CVaR’\n```";
    let document = Document::parse("case.toml", text).unwrap();
    let table = document.root();
    assert_eq!([table.text("name").required(), table.text("note").required()], ["North’s", "a “b”"]);
    assert_eq!((table.number("floor").required(), table.choice("measure", &[("cvar", 1)]).required()), (-5.0, 1));
    assert_eq!(document.finish(), Ok(()));
}

#[test]
fn a_key_in_two_letter_cases_is_not_chosen_between() {
    let document = Document::parse("case.toml", "MW = 1\nmw = 2").unwrap();
    assert_eq!(document.root().number("mw").required(), 2.0);
    assert!(document.finish().unwrap_err().to_string().starts_with("case.toml:1: unknown key `MW`"));
}

#[test]
fn a_line_that_is_no_toml_is_refused_with_its_slip() {
    for (line, cause) in [
        ("efficiency = 0,9", "`0,9` has a decimal comma"),
        ("initial = { on = true, mw = 150,5 }", "`150,5` has a decimal comma"),
        ("history = \"C:\\data\\prices.csv\"", "backslash"),
        ("timezone = Europe/Madrid", "`Europe/Madrid` has no quotes"),
        ("on = True", "`true` or `false`"),
        ("max_mw = 400 MW", "leave out units"),
        ("max_mw = 400;", "semicolon"),
        ("max_mw: 400", "`max_mw = 400`"),
        ("My gas plant", "with `#`"),
    ] {
        let refusal = Document::parse("case.toml", &format!("version = 1\n{line}\n")).unwrap_err().to_string();
        assert!(refusal.starts_with("case.toml:2:") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn code_pages_are_told_apart_by_a_few_words() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, text) in [
        (SHIFT_JIS, "日付,東京\n1,2"),
        (SHIFT_JIS, "こまごとのねだん,システムプライス\n1,2"),
        (EUC_KR, "일자,SMP\n1,2"),
        (GBK, "日期,山西\n1,2"),
        (WINDOWS_1251, "Дата;Час;Цена\n1;2;3"),
        (WINDOWS_1250, "Časový interval;Množství;Výsledky denního trhu ČR\n1;2;3"),
        (WINDOWS_1252, "Tromsø;España;€/MWh;Österreich;00\u{a0}-\u{a0}01\n1;2;3"),
    ] {
        assert_eq!(offerstack_input::decode_text(&encoding.encode(text).0).unwrap(), text);
    }
}
