//! Every `offerstack` command in the manual runs.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::support::{Desk, project, shared};

/// The lines of a page's `sh` blocks that call `offerstack`.
fn commands(page: &str) -> Vec<String> {
    let page = page.replace("\\\n", "");
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    blocks.flat_map(str::lines).filter(|line| line.starts_with("offerstack ")).map(String::from).collect()
}

/// Runs a page's commands in order, in a folder with copies of the shipped cases, and returns how many ran.
fn run_page(page: &PathBuf) -> usize {
    let desk = Desk::new();
    let folders = ["cases", "scenarios", "benches", "tests"].map(|folder| format!("'{}'", project(folder)));
    assert_eq!(desk.shell(&format!("cp -R {} .", folders.join(" "))).code, 0);
    let run = |command: &&String| {
        let outside = command.contains("../shared/");
        if outside && shared("data").is_none() {
            return false;
        }
        let run = desk.shell(&command.replace("../shared/", &project("../shared/")));
        assert_eq!(run.code, 0, "{}: {command}\n{}", page.display(), run.stderr);
        true
    };
    commands(&std::fs::read_to_string(page).unwrap()).iter().filter(run).count()
}

#[test]
fn every_command_in_the_manual_runs() {
    let files = [".", "docs"].iter().flat_map(|folder| std::fs::read_dir(project(folder)).unwrap());
    let pages: Vec<PathBuf> = files
        .map(|file| file.unwrap().path())
        .filter(|file| file.extension().is_some_and(|kind| kind == "md"))
        .collect();
    // The week of `daily.md` has a test of its own, which runs its loop too.
    let pages: Vec<PathBuf> = pages.into_iter().filter(|page| !page.ends_with("daily.md")).collect();
    assert!(pages.par_iter().map(run_page).sum::<usize>() > 15);
}

#[test]
fn the_page_of_commands_has_every_command_and_flag() {
    let (desk, page) = (Desk::new(), std::fs::read_to_string(project("docs/commands.md")).unwrap());
    let help = desk.run(&["--help"]).stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    for command in listed.filter(|&command| command != "help") {
        assert!(page.contains(&format!("| `{command}")), "{command}");
        let help = desk.run(&[command, "-h"]).stdout;
        let flags =
            help.lines().filter_map(|line| line.split_whitespace().next()).filter(|word| word.starts_with("--"));
        for flag in flags {
            assert!(page.contains(&format!("`{flag}")), "{command} {flag}");
        }
    }
}
