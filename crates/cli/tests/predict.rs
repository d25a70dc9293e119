//! `cpgd predict` and `cpgd sample`.

mod common;

use approx::{abs_diff_eq, assert_abs_diff_eq, relative_eq};
use common::{MODEL, Scratch, rows};
use serde_json::{Value, json};

/// The weighted density of each component of `MODEL`.
fn densities(a: f64, b: f64) -> [f64; 2] {
    let normal = |x: f64, mean: f64, sd: f64| {
        (-0.5 * ((x - mean) / sd).powi(2)).exp() / (sd * std::f64::consts::TAU.sqrt())
    };
    [
        0.25 * normal(a, -4.0, 0.5) * normal(b, 10.0, 2.0),
        0.75 * normal(a, 3.0, 1.0) * normal(b, 30.0, 4.0),
    ]
}

#[test]
fn predictions_follow_bayes_rule_row_for_row_across_chunks_and_gaps() {
    // More rows than one chunk of two components holds, with gaps at both ends.
    const ROWS: usize = 150_001;
    let cells = |i: usize| (-5.0 + (i % 997) as f64 / 100.0, 5.0 + (i % 31) as f64);
    let missing = |i: usize| i % 1000 < 2;
    let line = |i| match cells(i) {
        (_, b) if missing(i) => format!("{b},note,NA\n"),
        (a, b) => format!("{b},note,{a}\n"),
    };
    let scratch = Scratch::new();
    scratch.write(
        "data.csv",
        "b,text,a\n".to_owned() + &(0..ROWS).map(line).collect::<String>(),
    );

    let (csv, json) = (
        scratch.ok("predict truth.json data.csv").out,
        scratch.json("predict truth.json data.csv"),
    );
    assert!(csv.starts_with("label,p1,p2,log_density\n"));
    assert_eq!(
        [
            csv.lines().count() - 1,
            json["labels"].as_array().unwrap().len()
        ],
        [ROWS; 2]
    );

    for (i, line) in csv.lines().skip(1).enumerate() {
        let in_json = json!([
            json["labels"][i],
            json["probabilities"][i],
            json["log_density"][i]
        ]);
        if missing(i) {
            assert_eq!((line, in_json), (",,,", json!([null, null, null])));
            continue;
        }

        let got: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [first, second] = densities(cells(i).0, cells(i).1);
        let total = first + second;
        let expected = [
            if first > second { 1.0 } else { 2.0 },
            first / total,
            second / total,
            total.ln(),
        ];
        assert!(
            relative_eq!(got[..3], expected[..3], max_relative = 1e-11),
            "row {i}: {line}"
        );
        // A difference of logarithms is already relative.
        assert!(
            abs_diff_eq!(got[3], expected[3], epsilon = 1e-11),
            "row {i}: {line}"
        );
        assert_eq!(in_json, json!([got[0] as u64, [got[1], got[2]], got[3]]));
    }
}

#[test]
fn a_table_with_a_gap_in_every_row_keeps_its_lines() {
    let scratch = Scratch::new();
    scratch.write("gaps.csv", "a,b\n1,NA\n,2\n");
    assert_eq!(
        scratch.ok("predict truth.json gaps.csv").out,
        "label,p1,p2,log_density\n,,,\n,,,\n"
    );
    scratch.fails("fit gaps.csv", 1, "every row has a missing value");
}

#[test]
fn columns_of_other_names_need_the_flag() {
    let scratch = Scratch::with_blobs();
    scratch.write(
        "renamed.csv",
        scratch.read("blobs.csv").replace("a,b", "first,\"b,2\""),
    );
    scratch.fails(
        "predict truth.json renamed.csv",
        1,
        "no column is named \"a\"",
    );
    scratch.fails(
        "predict truth.json renamed.csv --columns first",
        1,
        "the model has 2",
    );

    scratch.ok("predict truth.json renamed.csv --columns first,\"b,2\" -o labels.csv");
    assert_eq!(
        scratch.read("labels.csv"),
        scratch.ok("predict truth.json blobs.csv").out
    );
}

#[test]
fn samples_have_the_models_moments_and_follow_the_seed() {
    let scratch = Scratch::new();
    let drawn = rows(&scratch.ok("sample truth.json -n 20000 --labels").out);
    for (label, share, mean, sd) in [(1.0, 0.25, 10.0, 2.0), (2.0, 0.75, 30.0, 4.0)] {
        let z: Vec<f64> = drawn
            .iter()
            .filter(|row| row[2] == label)
            .map(|row| (row[1] - mean) / sd)
            .collect();
        let n = z.len() as f64;
        // Four standard errors each.
        assert_abs_diff_eq!(
            n,
            20000.0 * share,
            epsilon = 4.0 * (20000.0 * 0.25 * 0.75f64).sqrt()
        );
        assert_abs_diff_eq!(z.iter().sum::<f64>(), 0.0, epsilon = 4.0 * n.sqrt());
        assert_abs_diff_eq!(
            z.iter().map(|z| z * z).sum::<f64>(),
            n,
            epsilon = 4.0 * (2.0 * n).sqrt()
        );
    }

    let seeded = |seed| {
        scratch
            .ok(&format!("sample truth.json -n 5 --seed {seed}"))
            .out
    };
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));
    assert_eq!(scratch.ok("sample truth.json -n 0").out, "a,b\n");
}

#[test]
fn awkward_names_stay_text_and_predict_finds_them_in_a_sample() {
    let scratch = Scratch::new();
    let expected = {
        scratch.ok("sample truth.json -n 30 -o plain.csv");
        scratch.ok("predict truth.json plain.csv").out
    };

    for (names, header) in [
        (["=1+1", "@sum"], ["'=1+1", "'@sum"]),
        (["-log10(p)", "a;b"], ["'-log10(p)", "a;b"]),
        (
            ["say \"a\", b", "two\nlines"],
            ["say \"a\", b", "two\nlines"],
        ),
        (["# n", "長さ"], ["# n", "長さ"]),
    ] {
        scratch.write(
            "named.json",
            MODEL.replace(r#"["a", "b"]"#, &json!(names).to_string()),
        );
        scratch.ok("sample named.json -n 30 -o named.csv");
        assert_eq!(
            *csv::Reader::from_path(scratch.path("named.csv"))
                .unwrap()
                .headers()
                .unwrap(),
            header[..]
        );
        assert_eq!(
            scratch.ok("predict named.json named.csv").out,
            expected,
            "{names:?}"
        );
    }
}

#[test]
fn a_name_cannot_command_the_terminal_and_is_kept_whole_in_json() {
    let (scratch, name) = (Scratch::new(), "a\u{1b}[2J\u{9b}\u{202e}<b>&");
    let lines: String = (0..30).map(|i| format!("1,{}\n", i * i % 17)).collect();
    scratch.write("data.csv", format!("{name},b\n{lines}"));

    let run = scratch.ok("fit data.csv -o model.json --plot plot.svg");
    assert!(run.err.contains("is constant"));
    for text in [run.out, run.err] {
        assert!(
            text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{text:?}"
        );
    }
    assert_eq!(
        serde_json::from_str::<Value>(&scratch.read("model.json")).unwrap()["columns"][0],
        name
    );
    roxmltree::Document::parse(&scratch.read("plot.svg")).unwrap();
}
