//! The pages in headless Chromium.
//!
//! A skip is written straight to standard error, since the test harness hides what a passing test prints.

use std::io::{Write, stderr};
use std::process::Command;

use serde_json::{Value, json};

use crate::{HOSTILE, made_up};

const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--virtual-time-budget=60000",
    "--dump-dom",
];

/// Notes script errors, and any attempt to load something.
const LISTENER: &str = "<head><script>window.errors = [];
    addEventListener('error', (event) => errors.push(event.message));
    addEventListener('securitypolicyviolation', (event) => errors.push(event.blockedURI));</script>";

fn succeeds(program: &str, argument: &str) -> Option<Vec<u8>> {
    Command::new(program)
        .arg(argument)
        .output()
        .ok()
        .filter(|output| output.status.success())
        .map(|output| output.stdout)
}

fn seen(browser: &str, html: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("report.html");
    let probe = format!("<script>{}</script></body>", include_str!("probe.js"));
    std::fs::write(&page, html.replacen("<head>", LISTENER, 1).replacen("</body>", &probe, 1)).unwrap();
    // Chromium does not start as root with its sandbox on.
    let as_root = succeeds("id", "-u").is_some_and(|id| id.trim_ascii() == b"0");
    let output = Command::new(browser)
        .args(FLAGS)
        .args(as_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&page)
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen = dom.split("SEEN").nth(1).and_then(|seen| serde_json::from_str(seen).ok());
    seen.unwrap_or_else(|| panic!("the probe did not finish: {}", String::from_utf8_lossy(&output.stderr)))
}

// Bid: the fan, 3 stacks, accepted MW, 2 blocks, 3 views of 2 dispatch plots, profit and reduction make 15.
#[test]
fn every_plot_of_every_view_is_drawn_and_names_stay_text() {
    let browsers = ["chromium", "chromium-browser", "google-chrome"];
    let Some(browser) = browsers.into_iter().find(|browser| succeeds(browser, "--version").is_some()) else {
        return stderr().write_all(b"skipped: no Chromium is on PATH\n").unwrap();
    };
    let pages = [made_up::bid(HOSTILE).html(), made_up::backtest(HOSTILE).html(), made_up::frontier(HOSTILE).html()];
    for (html, plots) in pages.iter().zip([15, 4, 2]) {
        let expected = json!({ "plots": plots, "blank": 0, "wrong_view": 0, "errors": [], "hacked": false });
        assert_eq!(seen(browser, html), expected);
    }
}
