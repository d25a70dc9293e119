//! Tests that every variant of the library's enums has its own constant in C.
//!
//! Most of those enums are non-exhaustive, so the compiler cannot tell that a `match` in this crate
//! lacks a variant. These tests read the variants from the library's source.

use crate::control::stage_code;
use crate::descent::algorithm_of;
use crate::evaluate::metric_of;
use crate::failure::{Failure, Result};
use crate::gap::dual_point_of;
use crate::order::{order_code, order_of};
use crate::owned::{ground_distance_of, selection_of};
use crate::status::status_code;
use crate::*;
use core::ffi::CStr;
use core::fmt::Debug;
use cpgd::{Error, Stage, Status};
use std::collections::BTreeSet;
use std::path::Path;
use std::string::String;
use std::vec::Vec;
use std::{format, fs};

/// The text of all the Rust files under `folder`.
fn source_under(folder: &Path) -> String {
    let mut source = String::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            source += &source_under(&path);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            source += &fs::read_to_string(path).unwrap();
        }
    }
    source
}

/// The identifier with which `text` starts.
fn first_word(text: &str) -> String {
    text.chars().take_while(|c| c.is_alphanumeric()).collect()
}

/// The variants of the library's public enum `name`, read from the layout that rustfmt gives it.
fn declared_variants(name: &str) -> BTreeSet<String> {
    let source = source_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../src"));
    let opening = format!("pub enum {name} {{");
    let declarations = source.lines().filter(|&line| line == opening).count();
    assert_eq!(declarations, 1, "the library must have one `{opening}`");

    source
        .lines()
        .skip_while(|&line| line != opening)
        .take_while(|&line| line != "}")
        .filter_map(|line| line.strip_prefix("    "))
        .filter(|line| line.starts_with(char::is_uppercase))
        .map(first_word)
        .collect()
}

/// Asserts that `values` hold every variant of the library's enum `name`.
fn assert_every_variant<T: Debug>(name: &str, values: &[T]) {
    let variant = |value| first_word(&format!("{value:?}"));
    assert_eq!(
        values.iter().map(variant).collect::<BTreeSet<_>>(),
        declared_variants(name),
        "each variant of `{name}` needs a constant in C, an arm in its conversion, and this test"
    );
}

/// Asserts that `code_of` tells every variant of the library's enum `name` from the others.
fn assert_own_codes<T: Copy + Debug>(name: &str, values: &[T], code_of: impl Fn(T) -> i32) {
    assert_every_variant(name, values);

    let codes: BTreeSet<i32> = values.iter().map(|&value| code_of(value)).collect();
    assert_eq!(codes.len(), values.len(), "two of `{name}` share a code");
}

/// What `convert` makes of the constants of its type, which count from 0.
fn reachable<T>(convert: impl Fn(i32) -> Result<T>) -> Vec<T> {
    (0..).map_while(|code| convert(code).ok()).collect()
}

#[test]
fn c_can_ask_for_every_option() {
    assert_every_variant("Algorithm", &reachable(algorithm_of));
    assert_every_variant("DualPoint", &reachable(|code| dual_point_of(code, 0.5)));
    assert_every_variant("GroundDistance", &reachable(ground_distance_of));
    assert_every_variant("Metric", &reachable(metric_of));
    assert_every_variant("Order", &reachable(order_of));
    assert_every_variant("Selection", &reachable(selection_of));
}

#[test]
fn an_order_comes_back_to_c_as_it_came() {
    for (code, order) in (0..).zip(reachable(order_of)) {
        assert_eq!(order_code(order), code);
    }
}

#[test]
fn every_stage_has_its_own_code() {
    let stages = [
        Stage::Compress,
        Stage::Norm,
        Stage::Solve,
        Stage::Certify,
        Stage::Refine,
        Stage::Prove,
    ];
    assert_own_codes("Stage", &stages, stage_code);
}

#[test]
fn every_status_has_its_own_code_and_the_name_of_the_library() {
    let statuses = [
        Status::Running,
        Status::Converged,
        Status::Certified,
        Status::GapNotReached,
        Status::IterationLimit,
        Status::ParticleLimit,
        Status::BoxLimit,
        Status::MemoryLimit,
        Status::TimeLimit,
        Status::PrecisionLimit,
        Status::Degenerate,
        Status::Interrupted,
        Status::Refuted,
        Status::Proved,
        Status::NotIsolated,
        Status::FlatMinimum,
        Status::NotOptimal,
    ];
    assert_own_codes("Status", &statuses, status_code);

    let name_of = |code| {
        let name = cpgd_status_name(code);
        assert!(!name.is_null(), "status {code} has no name");
        unsafe { CStr::from_ptr(name) }.to_str().unwrap()
    };
    assert_eq!(name_of(CPGD_STATUS_NONE), "none");
    for status in statuses {
        assert_eq!(name_of(status_code(status)), status.name());
    }
}

#[test]
fn every_error_has_its_own_code() {
    let errors = [
        Error::InvalidValue {
            argument: "",
            index: None,
            value: 0.0,
            expected: "",
        },
        Error::InvalidCell {
            row: 0,
            column: 0,
            value: 0.0,
        },
        Error::WrongLength {
            argument: "",
            expected: 0,
            actual: 0,
        },
        Error::WorkspaceTooSmall {
            needed: 0,
            actual: 0,
        },
        Error::TooLarge {
            argument: "",
            limit: 0,
        },
        Error::OutsideDomain {
            atom: 0,
            coordinate: 0,
            value: 0.0,
        },
        Error::LeavesDomain {
            axis: 0,
            fraction: 0.0,
        },
        Error::Overflow(""),
        Error::FloatingPointMode,
        Error::FalseBound {
            components: 0,
            bound: 0.0,
            attained: 0.0,
        },
        Error::NoErrorBounds,
        Error::Source(1),
        Error::SourceChanged,
        Error::Ranks(""),
        Error::Observation(1),
        Error::OutOfMemory(0),
        Error::Incompatible {
            first: "",
            second: "",
            reason: "",
        },
    ];
    let code_of = |error| Failure::Library(error).report().code;
    assert_own_codes("Error", &errors, code_of);

    for error in errors {
        assert_ne!(code_of(error), CPGD_ERROR_UNSUPPORTED, "{error:?}");
    }
}
