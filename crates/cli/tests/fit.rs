//! `cpgd fit`, and the example that the README shows.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::{Scratch, number, repository, rows};
use cpgd::{CertifySettings, Control, FitSettings, Matrix, ProveSettings, Selection};
use serde_json::Value;
use std::fs;

#[test]
fn each_flag_gives_exactly_the_librarys_json() {
    let scratch = Scratch::with_blobs();
    let cells = rows(&scratch.read("blobs.csv")).concat();
    let base = || FitSettings::default().columns(vec!["a".into(), "b".into()]);
    for (flags, settings) in [
        ("", base()),
        ("--max-components 1", base().max_components(1)),
        (
            "--selection held-out --seed 5",
            base().selection(Selection::HeldOut).seed(5),
        ),
        (
            "--tau 0.3 --kappa 0.02 --no-refine",
            base().tau(0.3).kappa(0.02).refine(false),
        ),
        ("--no-scale", base().scale_columns(false)),
        ("--min-std 0.7,3", base().min_std_devs(vec![0.7, 3.0])),
        (
            "--prove --max-boxes 0 --min-std 0.4",
            base()
                .min_std_devs(vec![0.4])
                .prove(ProveSettings::default().max_nodes(0)),
        ),
        (
            "--bic-gap 500",
            base().prove(ProveSettings::default().bic_gap(500.0)),
        ),
        (
            "--same-count --open-boxes 1",
            base().prove(ProveSettings::default().same_count(true).open_nodes(1)),
        ),
        ("--certify", base().certify(CertifySettings::default())),
        (
            "--gap 0.1",
            base().certify(CertifySettings::default().gap(0.1)),
        ),
        (
            "--certify --max-boxes 9 --open-boxes 4",
            base().certify(CertifySettings::default().max_boxes(9).open_boxes(4)),
        ),
    ] {
        let data = Matrix::row_major(&cells, 400, 2).unwrap();
        let expected = cpgd::fit(data, None, &settings, &mut Control::new())
            .unwrap()
            .to_json()
            + "\n";
        assert_eq!(
            scratch
                .ok(&format!("fit blobs.csv --json -o model.json {flags}"))
                .out,
            expected,
            "{flags}"
        );
        assert_eq!(scratch.read("model.json"), expected);
    }
}

#[test]
fn the_example_is_a_sample_of_its_model_and_fit_recovers_that() {
    let (scratch, truth) = (
        Scratch::new(),
        fs::read_to_string(repository("examples/grains.truth.json")).unwrap(),
    );
    scratch.write("grains.json", &truth);
    scratch.ok("sample grains.json -n 600 --seed 1 --decimals 2 -o grains.csv");
    assert_eq!(
        scratch.read("grains.csv"),
        fs::read_to_string(repository("examples/grains.csv")).unwrap()
    );

    let (fit, truth) = (
        scratch.json("fit grains.csv"),
        serde_json::from_str::<Value>(&truth).unwrap(),
    );
    assert_eq!(fit["weights"].as_array().unwrap().len(), 4);
    for (j, k) in (0..4).flat_map(|j| [(j, 0), (j, 1)]) {
        let standard_error =
            number(&truth["std_devs"][j][k]) / (600.0 * number(&truth["weights"][j])).sqrt();
        assert_abs_diff_eq!(
            number(&fit["means"][j][k]),
            number(&truth["means"][j][k]),
            epsilon = 4.0 * standard_error
        );
    }
}

#[test]
fn the_report_resolves_the_components_at_any_offset_and_scale() {
    let scratch = Scratch::with_blobs();
    for (offset, scale) in [(0.0, 1.0), (1e12, 1.0), (0.0, 1e-9), (0.0, 1e100)] {
        let lines = rows(&scratch.read("blobs.csv"))
            .into_iter()
            .map(|row| format!("{:e}\n", offset + scale * row[0]));
        scratch.write("moved.csv", format!("a\n{}", lines.collect::<String>()));
        let (fit, report) = (
            scratch.json("fit moved.csv"),
            scratch.ok("fit moved.csv").out,
        );
        assert!(report.starts_with("2 components for 400 rows"), "{report}");

        for (j, line) in report.lines().skip(3).take(2).enumerate() {
            let shown: Vec<f64> = line
                .split_whitespace()
                .filter_map(|word| word.parse().ok())
                .collect();
            let std_dev = number(&fit["std_devs"][j][0]);
            assert_eq!(shown[0], j as f64 + 1.0);

            // The report rounds a weight to a fixed place, and the others to a part of the spread.
            assert_abs_diff_eq!(shown[1], number(&fit["weights"][j]), epsilon = 1e-4);
            assert_abs_diff_eq!(
                shown[2],
                number(&fit["means"][j][0]),
                epsilon = 0.01 * std_dev
            );
            assert_abs_diff_eq!(shown[3], std_dev, epsilon = 0.01 * std_dev);
        }
    }
}

#[test]
fn threads_do_not_change_a_bit() {
    let scratch = Scratch::new();
    scratch.ok("sample truth.json -n 60000 -o large.csv");
    let [one, two, seven] = [1, 2, 7].map(|n| {
        scratch
            .ok(&format!("fit large.csv --json --threads {n}"))
            .out
    });
    assert_eq!([&one, &one], [&two, &seven]);
}

#[test]
fn a_weight_counts_copies_of_its_row() {
    let scratch = Scratch::with_blobs();
    let blobs = scratch.read("blobs.csv");
    let lines = || blobs.lines().skip(1).enumerate();
    let weighted: String = lines()
        .map(|(i, line)| format!("{line},{}\n", i % 4))
        .collect();
    let copies: String = lines()
        .map(|(i, line)| format!("{line}\n").repeat(i % 4))
        .collect();
    scratch.write("weighted.csv", format!("a,b,w\n{weighted}"));
    scratch.write("copies.csv", format!("a,b\n{copies}"));

    let (weighted, copies) = (
        scratch.json("fit weighted.csv --weights w"),
        scratch.json("fit copies.csv"),
    );
    assert_relative_eq!(
        number(&weighted["bic"]),
        number(&copies["bic"]),
        max_relative = 1e-9
    );
}

#[test]
fn tables_as_people_save_them_give_the_clean_result() {
    let scratch = Scratch::with_blobs();
    let (clean, expected) = (scratch.read("blobs.csv"), scratch.json("fit blobs.csv"));

    let european = clean
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', "\r\n");
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    let indexed: String = clean
        .lines()
        .enumerate()
        .map(|(i, line)| match i {
            0 => format!(",{line},site\n"),
            _ => format!("{i},{line},north\n"),
        })
        .collect();

    for (bytes, flags) in [
        (european.clone().into_bytes(), ""),
        (
            european.into_bytes(),
            "--separator semicolon --decimal comma --header",
        ),
        (utf16(&format!("\u{feff}{}", clean.replace(',', "\t"))), ""),
        (utf16(&clean), "--encoding utf-16le"),
        (format!("A survey\n\n{clean}\n\n").into_bytes(), ""),
        (
            clean.replace("a,b\n", "").into_bytes(),
            "--no-header --columns a,b",
        ),
        (format!("{indexed}401,NA,3,south\n").into_bytes(), ""),
    ] {
        scratch.write("saved.csv", bytes);
        assert_eq!(
            scratch.json(&format!("fit saved.csv {flags}")),
            expected,
            "{flags}"
        );
    }

    let notes = scratch.ok("fit saved.csv").err;
    for words in [
        "\"site\"",
        "row index",
        "left out 1 of 401 rows",
        "using 400 rows of 2 columns: \"a\", \"b\"",
    ] {
        assert!(notes.contains(words), "{notes}");
    }
    assert_eq!(scratch.ok("fit saved.csv --quiet").err, "");

    let piped = scratch
        .command("fit - --json")
        .stdin(fs::File::open(scratch.path("blobs.csv")).unwrap())
        .output();
    assert_eq!(
        serde_json::from_slice::<Value>(&piped.unwrap().stdout).unwrap(),
        expected
    );
}

#[test]
fn warnings_reach_standard_error_even_when_quiet() {
    let run = Scratch::with_blobs().ok("fit blobs.csv --max-components 1 --json --quiet");
    let warning = serde_json::from_str::<Value>(&run.out).unwrap()["warnings"][0].clone();
    assert_eq!(run.err, format!("warning: {}\n", warning.as_str().unwrap()));
}

#[test]
fn a_certified_fit_says_what_is_not_proved() {
    let report = Scratch::new().ok("fit two_bumps.csv --certify --path").out;
    let claim = report
        .lines()
        .find(|line| line.starts_with("Proved"))
        .unwrap();
    assert!(
        claim.contains("BLASSO solution") && claim.contains("scaled") && !claim.contains("mixture")
    );
    assert!(report.contains(
        "proves nothing about the fitted mixture, its likelihood or the number of components"
    ));
    assert!(report.contains("--prove"));
}

#[test]
fn a_time_limit_gives_a_usable_model_and_says_so() {
    let scratch = Scratch::with_blobs();
    let run = scratch.ok("fit blobs.csv --time-limit 0 --certify -o model.json");
    assert!(
        run.err.contains("time limit of 0 s") && run.out.contains("time_limit"),
        "{}",
        run.err
    );
    assert_eq!(
        rows(&scratch.ok("predict model.json blobs.csv").out).len(),
        400
    );
}

#[test]
fn plots_are_well_formed_svg_in_each_dimension() {
    let scratch = Scratch::new();
    for (line, title) in [
        ("fit two_bumps.csv", "Gaussian mixture"),
        ("fit cross.csv", "Gaussian mixture"),
        ("fit pair_3d.csv", "Gaussian mixture"),
        ("solve cross.csv --tau 0.7 --kappa 0.01", "Gaussian mixture"),
        (common::SOLVE, "largest value plotted 1.0000"),
    ] {
        scratch.ok(&format!("{line} --plot plot.svg"));
        let svg = scratch.read("plot.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document
                .descendants()
                .filter_map(|node| node.text())
                .any(|text| text.contains(title)),
            "{line}"
        );
    }
}
