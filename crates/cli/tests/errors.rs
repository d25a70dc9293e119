//! Bad usage exits 2, and bad input 1, each with its cause.

mod common;

use common::{MODEL, SOLVE, Scratch};

#[test]
fn bad_usage_names_the_flag() {
    let scratch = Scratch::new();
    for (line, cause) in [
        ("", "Usage"),
        ("solve cross.csv --tau 1", "--kappa"),
        (
            "solve cross.csv --tau -1 --kappa 1",
            "expected a positive number",
        ),
        ("solve cross.csv --tau 1 --kappa nan", "--kappa"),
        (
            "solve cross.csv --tau 1 --kappa 1 --u-min 2 --u-max 1",
            "--u-max must be at least",
        ),
        (
            "solve cross.csv --tau 1 --kappa 1 --algorithm newton",
            "log-scale",
        ),
        (
            "solve cross.csv --tau 1 --kappa 1 --alpha 1 --beta 1",
            "no step sizes",
        ),
        ("fit cross.csv --gap 2", "between 0 and 1"),
        ("fit cross.csv --max-components 0", "--max-components"),
        ("fit cross.csv --threads 0", "--threads"),
        ("fit cross.csv --time-limit -1", "seconds"),
        ("fit cross.csv --columns x,,y", "column names"),
        ("fit cross.csv --header --no-header", "cannot be used with"),
        ("fit cross.csv --bic-gap 0", "positive"),
        ("fit cross.csv --min-std 1,0", "--min-std"),
        ("fit cross.csv --min-std 1,,2", "--min-std"),
        ("prove truth.json cross.csv --bic-gap inf", "--bic-gap"),
        ("prove truth.json cross.csv --min-std nan", "--min-std"),
        ("prove - -", "only one"),
        ("predict - -", "only one"),
        ("sample truth.json -n -5", "--rows"),
    ] {
        scratch.fails(line, 2, cause);
    }
}

#[test]
fn a_bad_table_names_the_place() {
    let scratch = Scratch::new();
    for (table, flags, cause) in [
        ("", "", "empty"),
        ("a,b\n1,2\n3,oops\n5,6\n7,8\n", "", "line 3, column 2"),
        ("a,b\n1,2\n3\n5,6\n7,8\n", "", "line 3"),
        (
            "a,b\n1,2\nNA,3\n5,1e200\n",
            "",
            "data row 3 of column \"b\"",
        ),
        ("a,w\n1,0\n2,0\n", "--weights w", "weights"),
        ("a,w\n1,1\n2,-1\n", "--weights w", "line 3, column 2"),
        ("a,b\n1,2\n", "--columns c", "no column is named \"c\""),
    ] {
        scratch.write("bad.csv", table);
        scratch.fails(&format!("fit bad.csv {flags}"), 1, cause);
    }

    scratch.fails("fit absent.csv", 1, "cannot read absent.csv");
    scratch.fails("fit .", 1, "it is a directory");
}

#[test]
fn a_damaged_model_names_the_damage() {
    let scratch = Scratch::with_blobs();
    for (text, cause) in [
        (String::new(), "empty or cut short"),
        (MODEL[..60].into(), "empty or cut short"),
        (
            MODEL.replace("\"format\": 1", "\"format\": 3"),
            "upgrade cpgd",
        ),
        (MODEL.replace("0.75", "0.5"), "sum of the weights"),
        (MODEL.replace("[1, 4]", "[-1, 4]"), "std_devs"),
        (MODEL.replace("[3, 30]", "[3]"), "means[1]"),
        (
            scratch.ok(&format!("{SOLVE} --json")).out,
            "a BLASSO solution, not a model",
        ),
    ] {
        scratch.write("bad.json", text);
        scratch.fails("predict bad.json blobs.csv", 1, cause);
        scratch.fails("prove bad.json blobs.csv", 1, cause);
        scratch.fails("sample bad.json -n 1", 1, cause);
    }

    scratch.fails("predict blobs.csv truth.json", 1, "order of the arguments");

    std::fs::File::create(scratch.path("huge.json"))
        .unwrap()
        .set_len((128 << 20) + 1)
        .unwrap();
    scratch.fails("sample huge.json -n 1", 1, "limit of 128 MiB");
}

#[test]
fn a_model_saved_as_utf16_loads() {
    let scratch = Scratch::new();
    let bytes: Vec<u8> = format!("\u{feff}{MODEL}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    scratch.write("wide.json", bytes);
    assert_eq!(
        scratch.ok("sample wide.json -n 3").out,
        scratch.ok("sample truth.json -n 3").out
    );
}

#[test]
fn help_has_examples_and_the_manual_has_every_flag() {
    let (scratch, manual) = (
        Scratch::new(),
        std::fs::read_to_string(common::repository("docs/cli.md")).unwrap(),
    );
    for command in ["fit", "prove", "predict", "sample", "solve", "certify"] {
        let help = scratch.ok(&format!("{command} --help")).out;
        assert!(help.contains(&format!("Examples:\n  cpgd {command} ")));
        let words = help.split(|c: char| !c.is_ascii_alphabetic() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "docs/cli.md lacks {flag}");
        }
    }
}
