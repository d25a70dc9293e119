//! The tutorial's commands print what it says they do.

mod common;

use common::{Scratch, repository};
use std::fs;

/// The fenced blocks of `page`, each with its language.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.split_once('\n')).collect()
}

#[test]
#[cfg_attr(not(unix), ignore = "the commands are for a Unix shell")]
fn each_step_prints_what_is_quoted() {
    let scratch = Scratch::new();
    let table = "examples/grains.csv";
    fs::create_dir(scratch.path("examples")).unwrap();
    fs::copy(repository(table), scratch.path(table)).unwrap();

    let page = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let blocks = blocks(&page);
    assert!(!blocks.is_empty());

    for step in blocks.chunks(2) {
        let [("sh", commands), ("text", quoted)] = step else {
            panic!("a step must be its commands and then their output: {step:?}");
        };
        let run = scratch.shell(&format!("set -e; cpgd() {{ \"$0\" \"$@\"; }}\n{commands}"));
        assert_eq!(run.code, Some(0), "{commands}{}", run.err);
        assert!(run.out.contains(quoted), "{commands}{}", run.out);
    }
}
