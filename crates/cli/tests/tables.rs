//! The flags that read a table, the reader's warnings, and the limits on JSON files.

mod common;

use common::{MODEL, Scratch};

#[test]
fn the_flags_read_an_untidy_table_as_its_clean_form() {
    let scratch = Scratch::with_blobs();
    let clean = scratch.read("blobs.csv");
    scratch.write(
        "untidy.csv",
        format!("7,8\n9,10\n{clean}-999,1\n% 2,3\n4,lost\n5,0.0\n"),
    );

    let untidy = "fit untidy.csv --skip 2 --comment % --na -999 --na lost --na 0";
    assert_eq!(scratch.json(untidy), scratch.json("fit blobs.csv"));
    scratch.fails("fit blobs.csv --sheet 1", 1, "--sheet");
}

#[test]
fn losing_many_rows_is_said_once_under_quiet_and_kept_in_the_model() {
    let scratch = Scratch::with_blobs();
    scratch.write(
        "gaps.csv",
        scratch.read("blobs.csv") + &"1.5,\n".repeat(100),
    );

    let run = scratch.ok("fit gaps.csv -q --json");
    let model: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let warning = model["warnings"][0].as_str().unwrap();
    assert!(warning.contains("100 of 500 rows") && warning.contains("--missing use"));
    assert_eq!(run.err, format!("warning: {warning}\n"));

    assert_eq!(scratch.ok("predict truth.json gaps.csv -q").err, run.err);
}

#[test]
fn whole_numbers_in_a_model_may_have_a_point() {
    let scratch = Scratch::new();
    let with_format =
        |format: &str| MODEL.replace("\"format\": 1", &format!("\"format\": {format}"));

    scratch.write("point.json", with_format("1.0"));
    assert_eq!(
        scratch.ok("sample point.json -n 3").out,
        scratch.ok("sample truth.json -n 3").out
    );

    scratch.write("half.json", with_format("1.5"));
    scratch.fails("sample half.json -n 3", 1, "whole number");
}

#[cfg(target_os = "linux")]
#[test]
fn a_model_of_endless_lists_is_refused_within_a_small_memory() {
    const ENTRIES: usize = 1_100_000;
    let scratch = Scratch::new();
    let sample = |key: &str, entry: &str, entries: usize| {
        let list = format!(
            "{{\"{key}\": [{}{entry}],",
            format!("{entry},").repeat(entries)
        );
        scratch.write("long.json", MODEL.replacen('{', &list, 1));
        scratch.shell("ulimit -v 100000; \"$0\" sample long.json -n 1")
    };

    for (key, entry) in [("means", "[0]"), ("columns", "\"\""), ("weights", "0")] {
        let run = sample(key, entry, ENTRIES);
        assert_eq!(run.code, Some(1), "{}", run.err);
        assert!(
            run.err.contains(key) && run.err.contains("limit"),
            "{}",
            run.err
        );
    }

    // Each list is within the limit, and their sum is not within the memory.
    let run = sample("means", "[0]", ENTRIES - 100_000);
    assert_eq!(run.code, Some(1), "{}", run.err);
    assert!(run.err.contains("not enough memory"), "{}", run.err);

    assert_eq!(sample("labels", "0", ENTRIES).code, Some(0));
}

#[test]
fn a_streamed_fit_says_what_the_plain_one_says() {
    let scratch = Scratch::with_blobs();
    let mut untidy = String::from("A title\n\nid,a,b,w\n");
    for (i, line) in scratch.read("blobs.csv").lines().skip(1).enumerate() {
        let line = if i % 50 == 7 { "1.5," } else { line };
        untidy += &format!("{i},{line},{}\n", i % 4);
    }
    scratch.write("untidy.csv", untidy);
    scratch.write(
        "bins.csv",
        "low,high,n\n,0,4\n0,1,19\n1,2,30\n2,3,17\n3,,5\n",
    );
    scratch.write("reversed.csv", "low,high\n0,1\n,\n3,2\n");
    scratch.write("huge.csv", "x\n1\nNA\n2\n1e200\n3\n");

    for (line, code) in [
        ("untidy.csv --weights w --counts 1-3", 0),
        ("untidy.csv --sampling-weights w --missing use --json", 0),
        ("untidy.csv --start truth.json --decorrelate --json", 0),
        ("bins.csv --interval low,high --weights n --json", 0),
        ("reversed.csv --interval low,high", 1),
        ("huge.csv", 1),
        ("untidy.csv --decorrelate --missing use", 2),
    ] {
        let plain = scratch.run(&format!("fit {line} --plot plain.svg"));
        let streamed = scratch.run(&format!("fit {line} --plot streamed.svg --stream"));
        assert_eq!([plain.code, streamed.code], [Some(code); 2], "{line}");
        assert_eq!(
            (streamed.out, streamed.err),
            (plain.out, plain.err),
            "{line}"
        );
        assert!(
            scratch.read("streamed.svg") == scratch.read("plain.svg"),
            "{line}"
        );
    }

    for flag in ["--prove", "--same-count", "--certify", "--no-refine"] {
        scratch.fails(
            &format!("fit absent.csv --stream {flag}"),
            2,
            "with --stream",
        );
    }
}

#[test]
fn predictions_keep_their_records_across_blocks() {
    const RECORDS: usize = 90_000;
    let scratch = Scratch::new();
    let cells = ["-4,10", "3,30", "3,"];
    let lines = (0..RECORDS).map(|i| format!("r{i},{}\n", cells[i % 3]));
    scratch.write(
        "long.csv",
        format!("name,a,b\n{}", lines.collect::<String>()),
    );

    let csv = scratch.ok("predict truth.json long.csv --keep name").out;
    assert_eq!(csv.lines().count(), 1 + RECORDS);
    for (i, line) in csv.lines().skip(1).enumerate() {
        assert!(
            line.starts_with(&format!("r{i},{},", ["1", "2", ""][i % 3])),
            "{line}"
        );
    }

    scratch.write("long.csv", scratch.read("long.csv") + "last,1e200,1\n");
    scratch.fails("predict truth.json long.csv", 1, "data row 90001 ");
}
