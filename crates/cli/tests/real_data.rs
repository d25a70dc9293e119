//! Data that are not a few upright Gaussians, and the flags that deal with them.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::{Scratch, number, repository, rows};
use serde_json::{Value, json};
use std::fs;

/// Holds these files of tests/fixtures/cases.
fn with_cases(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        fs::copy(
            repository("tests/fixtures/cases").join(name),
            scratch.path(name),
        )
        .unwrap();
    }
    scratch
}

/// Fits the case that `line` starts with, under the flags that follow it.
#[track_caller]
fn fit(line: &str) -> Value {
    let name = line.split(' ').next().unwrap();
    with_cases(&[name]).json(&format!("fit {line}"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(number).collect()
}

fn first_column(matrix: &Value) -> Vec<f64> {
    list(matrix).iter().map(|row| number(&row[0])).collect()
}

/// The report's words, on one line.
fn words(report: &str) -> String {
    report.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Asserts a warning of this `code` that has all the `phrases`.
#[track_caller]
fn assert_warns(model: &Value, code: &str, phrases: &[&str]) {
    let (codes, warnings) = (list(&model["warning_codes"]), list(&model["warnings"]));
    assert_eq!(codes.len(), warnings.len());

    let matches = |(other, warning): (&Value, &Value)| {
        let warning = warning.as_str().unwrap();
        other == code && phrases.iter().all(|phrase| warning.contains(phrase))
    };
    assert!(
        codes.iter().zip(warnings).any(matches),
        "{codes:?}: {warnings:?}"
    );
}

/// Asserts this many components, and no warning.
#[track_caller]
fn assert_clean(model: &Value, components: usize) {
    let found = (list(&model["weights"]).len(), &model["warning_codes"]);
    assert_eq!(found, (components, &json!([])), "{}", model["warnings"]);
}

/// The number of groups that hold more than stray rows.
fn main_groups(model: &Value) -> usize {
    let mut weights = vec![0.0; list(&model["groups"]).len()];
    for (group, weight) in list(&model["groups"])
        .iter()
        .zip(numbers(&model["weights"]))
    {
        weights[group.as_u64().unwrap() as usize] += weight;
    }
    weights.iter().filter(|&&weight| weight > 0.02).count()
}

#[test]
fn correlated_columns_are_warned_of_and_learned_axes_mend_them() {
    assert_warns(&fit("correlated.csv"), "correlated", &["--decorrelate"]);
    assert_clean(&fit("correlated.csv --decorrelate"), 2);
}

#[test]
fn heavy_tailed_and_skewed_clusters_are_groups() {
    let skewed = fit("lognormal_two.csv");
    assert_warns(&skewed, "skewed", &["\"x\"", "logarithms"]);
    assert_eq!(main_groups(&skewed), 2);

    let heavy = fit("heavy_tails.csv");
    assert!(!list(&heavy["warning_codes"]).contains(&json!("skewed")));
    assert_eq!(main_groups(&heavy), 2);
}

#[test]
fn rows_with_missing_cells_can_all_be_used() {
    let without_them = fit("missing_cells.csv");
    assert_warns(&without_them, "rows_dropped", &["--missing use"]);

    let model = fit("missing_cells.csv --missing use");
    assert_eq!(model["rows"], 300);
    assert_clean(&model, 3);
}

#[test]
fn survey_weights_are_no_counts() {
    for name in ["survey_weights_mean5.csv", "survey_weights_mean1.csv"] {
        assert_clean(&fit(&format!("{name} --sampling-weights wt")), 2);
        let as_counts = fit(&format!("{name} --weights wt"));
        assert_warns(&as_counts, "fractional_weights", &["--sampling-weights"]);
    }
}

#[test]
fn repeated_rows_are_warned_of() {
    assert_warns(&fit("repeated_rows.csv"), "repeated_rows", &["Rows repeat"]);
}

#[test]
fn coarse_large_values_do_not_erase_fine_small_ones() {
    let model = fit("two_significant_digits.csv");
    assert_clean(&model, 3);
    assert_abs_diff_eq!(
        first_column(&model["means"])[..2],
        [2.0, 4.0][..],
        epsilon = 0.1
    );
}

#[test]
fn two_values_are_the_two_means() {
    let model = fit("two_points.csv");
    assert_abs_diff_eq!(
        first_column(&model["means"]),
        vec![0.0, 10.0],
        epsilon = 1e-3
    );
    assert_warns(&model, "few_values", &["\"x\"", "2 distinct values"]);
}

#[test]
fn the_edges_of_bins_are_hinted_at_and_fitted_as_intervals() {
    assert_warns(
        &fit("hist_edges.csv --weights count"),
        "bin_edges",
        &["--interval lo,hi"],
    );
    assert_warns(&fit("hist_edges.csv"), "bin_edges", &["--interval lo,hi"]);

    let model = fit("hist_edges.csv --interval lo,hi --weights count");
    assert_clean(&model, 2);
    assert_eq!(model["columns"], json!(["value"]));
}

#[test]
fn midpoints_of_unequal_bins_are_warned_of() {
    let model = fit("hist_unequal_bins.csv --weights count");
    assert_warns(&model, "unequal_bins", &["--interval"]);
}

#[test]
fn a_histogram_of_shares_is_asked_for_its_counts() {
    let model = fit("hist_fractions.csv --weights share");
    assert_warns(&model, "weights_scaled_up", &["give counts", "sample size"]);
}

#[test]
fn a_column_of_counts_is_hinted_at() {
    assert_warns(
        &fit("hist_counts.csv"),
        "count_column",
        &["--weights count"],
    );
}

#[test]
fn censored_values_are_warned_of_and_fitted_as_intervals() {
    let scratch = with_cases(&["censored.csv"]);
    assert_warns(
        &scratch.json("fit censored.csv"),
        "censored",
        &["--interval"],
    );

    let interval = |row: &Vec<f64>| match row[0] {
        3.5 => ",3.5\n".to_owned(),
        x => format!("{x},{x}\n"),
    };
    let lines: String = rows(&scratch.read("censored.csv"))
        .iter()
        .map(interval)
        .collect();
    scratch.write("ends.csv", format!("dose_low,dose_high\n{lines}"));

    let model = scratch.json("fit ends.csv --interval dose_low,dose_high --plot ends.svg");
    assert_clean(&model, 1);
    assert_eq!(
        (&model["columns"], &model["rows"]),
        (&json!(["dose"]), &json!(1000))
    );
    assert!(scratch.read("ends.svg").contains("212 open intervals"));
}

#[test]
fn columns_that_are_no_measurements_are_named_with_the_cure() {
    for (name, code, column) in [
        ("id_column.csv", "id_column", "\"subject_id\""),
        ("date_column.csv", "date_column", "\"date\""),
        ("binary_column.csv", "few_values", "\"sex\""),
    ] {
        assert_warns(&fit(name), code, &[column, "--columns"]);
        assert_clean(&fit(&format!("{name} --columns a,b")), 2);
    }
}

#[test]
fn zeros_may_stand_for_missing_cells() {
    let scratch = with_cases(&["zeros_in_three_columns.csv"]);
    let model = scratch.json("fit zeros_in_three_columns.csv");
    assert_warns(&model, "many_zeros", &["--na 0 --missing use"]);

    let cured = scratch.json("fit zeros_in_three_columns.csv --na 0 --missing use");
    assert_clean(&cured, 2);
}

#[test]
fn the_number_of_components_can_be_given_or_ranged_over() {
    let scratch = Scratch::with_blobs();
    assert_eq!(
        list(&scratch.json("fit blobs.csv --components 3")["weights"]).len(),
        3
    );

    let report = words(&scratch.ok("fit blobs.csv --counts 1-3 -o model.json").out);
    let model: Value = serde_json::from_str(&scratch.read("model.json")).unwrap();
    assert_eq!(list(&model["counts"]).len(), 3);
    for (score, (k, chosen)) in
        list(&model["counts"])
            .iter()
            .zip([(1, "no"), (2, "yes"), (3, "no")])
    {
        let log_likelihood = number(&score["log_likelihood"]);
        let bic = -2.0 * log_likelihood + f64::from(5 * k - 1) * 400f64.ln();
        assert!(
            report.contains(&format!("{k} {log_likelihood:.2} {bic:.2} {chosen}")),
            "{report}"
        );
    }
}

#[test]
fn a_start_finds_its_columns_by_name() {
    let scratch = Scratch::with_blobs();
    let swap = |row: &Vec<f64>| format!("{},7,{}\n", row[1], row[0]);
    let lines: String = rows(&scratch.read("blobs.csv")).iter().map(swap).collect();
    scratch.write("swapped.csv", format!("b,other,a\n{lines}"));

    let started = scratch.json("fit swapped.csv --start truth.json");
    assert_eq!(started["columns"], json!(["a", "b"]));
    let plain = scratch.json("fit blobs.csv");
    assert_abs_diff_eq!(
        number(&started["bic"]),
        number(&plain["bic"]),
        epsilon = 0.01
    );

    scratch.fails(
        "fit two_bumps.csv --start truth.json",
        1,
        "The model's columns are",
    );
    scratch.fails(
        "fit blobs.csv --start truth.json -o truth.json",
        1,
        "truth.json",
    );
    scratch.fails("fit - --start -", 2, "standard input");
}

#[test]
fn learned_axes_reach_every_command() {
    let scratch = with_cases(&["correlated.csv"]);
    let report = scratch
        .ok("fit correlated.csv --decorrelate -o model.json --plot model.svg")
        .out;
    let model: Value = serde_json::from_str(&scratch.read("model.json")).unwrap();
    assert_eq!(model["format"], 2);
    assert!(report.contains("axes were kept") && scratch.read("model.svg").contains("<ellipse"));

    let densities = numbers(&scratch.json("predict model.json correlated.csv")["log_density"]);
    let log_likelihood = number(&model["log_likelihood"]);
    assert_relative_eq!(
        densities.iter().sum::<f64>(),
        log_likelihood,
        max_relative = 1e-9
    );

    // The rows drawn from the first component have the correlation that the report gives it.
    let mut drawn = rows(&scratch.ok("sample model.json -n 6000 --labels").out);
    drawn.retain(|row| row[3] == 1.0);
    let (means, std_devs) = (numbers(&model["means"][0]), numbers(&model["std_devs"][0]));
    let product = |row: &Vec<f64>| (row[0] - means[0]) * (row[1] - means[1]);
    let covariance = drawn.iter().map(product).sum::<f64>() / drawn.len() as f64;
    let mut table = report.lines().skip_while(|line| !line.contains("x ~ y"));
    let shown = table.nth(1).unwrap().split_whitespace().nth(1).unwrap();
    let correlation = covariance / (std_devs[0] * std_devs[1]);
    assert_abs_diff_eq!(shown.parse::<f64>().unwrap(), correlation, epsilon = 0.08);

    let again = scratch.json("fit correlated.csv --start model.json");
    assert_abs_diff_eq!(number(&again["bic"]), number(&model["bic"]), epsilon = 0.1);

    let prove = "prove model.json correlated.csv --max-boxes 2";
    let proof = words(&scratch.ok(prove).out);
    for phrase in [
        "along the model's learned axes",
        "along axis 3",
        "those axes alone",
    ] {
        assert!(proof.contains(phrase), "{proof}");
    }
    assert!(!proof.contains("below the floor"));
    let narrow = words(&scratch.ok(&format!("{prove} --min-std 0.01,50,0.01")).out);
    assert!(narrow.contains("below the floor along axis 2."), "{narrow}");

    scratch.write("gaps.csv", "x,y,z\n1,2,3\n1,NA,3\n");
    for line in [
        "predict model.json gaps.csv",
        "prove model.json gaps.csv",
        "fit gaps.csv --start model.json",
    ] {
        scratch.fails(&format!("{line} --missing use"), 2, "cannot be combined");
    }
}

#[test]
fn axes_that_do_not_pay_are_not_kept() {
    let scratch = Scratch::with_blobs();
    let report = scratch.ok("fit blobs.csv --decorrelate -o model.json").out;
    assert!(report.contains("No learned axes were kept"));
    assert!(scratch.read("model.json").contains("\"format\": 1"));
}

#[test]
fn sampling_weights_have_their_effective_size_in_fit_and_prove() {
    let scratch = with_cases(&["survey_weights_mean5.csv"]);
    let table = rows(&scratch.read("survey_weights_mean5.csv"));
    let sum = |power| table.iter().map(|row| row[2].powi(power)).sum::<f64>();
    let expected = format!("effective size of {:.1} rows", sum(1).powi(2) / sum(2));

    let data = "survey_weights_mean5.csv --sampling-weights wt";
    for line in [
        format!("fit {data} -o model.json"),
        format!("prove model.json {data} --max-boxes 2"),
    ] {
        let report = scratch.ok(&line).out;
        assert!(report.contains(&expected), "{report}");
    }
}

#[test]
fn a_missing_cell_leaves_its_factor_out_of_the_density() {
    let scratch = Scratch::new();
    scratch.write("gaps.csv", "a,b\n3,NA\nNA,NA\nNA,30\n");
    let normaliser = std::f64::consts::TAU.sqrt();
    let expected = [(0.75 / normaliser).ln(), (0.75 / (4.0 * normaliser)).ln()];

    let predicted = scratch.json("predict truth.json gaps.csv --missing use");
    assert_eq!(predicted["labels"], json!([2, null, 2]));
    let densities = [0, 2].map(|row| number(&predicted["log_density"][row]));
    assert_abs_diff_eq!(densities, expected, epsilon = 1e-9);

    let proof = scratch.json("prove truth.json gaps.csv --missing use --max-boxes 2");
    assert_abs_diff_eq!(
        number(&proof["log_likelihood"]),
        expected[0] + expected[1],
        epsilon = 1e-9
    );
}

#[test]
fn a_groups_probability_is_the_sum_of_its_components() {
    let scratch = Scratch::new();
    let model = json!({"format": 1, "columns": ["x"], "weights": [0.3, 0.3, 0.4],
        "means": [[0], [0], [0]], "std_devs": [[1], [1], [1]], "groups": [0, 0, 1]});
    scratch.write("model.json", model.to_string());
    scratch.write("x.csv", "x\n0.5\n");

    assert_eq!(
        scratch.json("predict model.json x.csv")["labels"],
        json!([3])
    );
    let csv = scratch.ok("predict model.json x.csv --groups").out;
    assert!(csv.starts_with("label,p1,p2,log_density\n"));
    assert_abs_diff_eq!(rows(&csv)[0][..3], [1.0, 0.6, 0.4][..], epsilon = 1e-12);
}

#[test]
fn the_report_shows_groups_only_if_they_join_components() {
    let scratch = with_cases(&["lognormal_two.csv"]);
    assert!(
        !scratch
            .ok("fit two_bumps.csv --components 1")
            .out
            .contains("group")
    );

    let report = scratch.ok("fit lognormal_two.csv").out;
    let table = report.lines().skip_while(|line| !line.starts_with("group"));
    let moment = |line: &str| {
        let cells: Vec<&str> = line.split_whitespace().collect();
        cells[1].parse::<f64>().unwrap() * cells[2].parse::<f64>().unwrap()
    };

    // At a maximum of the likelihood, the mixture has the mean of the data.
    let data = rows(&scratch.read("lognormal_two.csv"));
    let mean = data.iter().map(|row| row[0]).sum::<f64>() / data.len() as f64;
    assert_relative_eq!(
        table.skip(1).map(moment).sum::<f64>(),
        mean,
        max_relative = 0.01
    );
}

#[test]
fn kept_columns_stay_text_and_formulas_are_defused() {
    let scratch = Scratch::new();
    let ids = ["007", "=1+1", "-2.5", "say \"a, b\"", ""];
    scratch.write(
        "data.csv",
        "id,a,label,b\n007,3,u,30\n=1+1,NA,v,30\n-2.5,-4,w,10\n\"say \"\"a, b\"\"\",3,x,30\n,3,y,30\n",
    );
    let line = "predict truth.json data.csv --keep id,label,a";

    let json = scratch.json(line);
    assert_eq!(json["kept"]["id"], json!(ids));
    assert_eq!(json["kept"]["a"], json!(["3", "NA", "-4", "3", "3"]));
    assert_eq!(json["labels"], json!([2, null, 1, 2, 2]));

    let csv = scratch.ok(line).out;
    assert!(csv.starts_with("id,label_,a,label,p1,p2,log_density\n007,u,3,2,"));
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let written: Vec<String> = reader
        .records()
        .map(|record| record.unwrap()[0].into())
        .collect();
    assert_eq!(written, ["007", "'=1+1", "-2.5", ids[3], ""]);

    scratch.fails("predict truth.json data.csv --keep nothing", 1, "nothing");
}

#[test]
fn a_reversed_interval_is_refused_by_its_row() {
    let scratch = Scratch::new();
    scratch.write("ends.csv", "lo,hi\n1,2\n,\n5,4\n");
    scratch.fails(
        "fit ends.csv --interval lo,hi",
        1,
        "data row 3 is no interval",
    );
    scratch.fails(
        "fit ends.csv --interval lo,hi --start truth.json",
        1,
        "one variable",
    );
    for flag in [
        "--interval lo",
        "--interval lo,lo",
        "--counts 3-2",
        "--counts 0-2",
        "--components 0",
    ] {
        scratch.fails(&format!("fit ends.csv {flag}"), 2, "invalid value");
    }
}

#[test]
fn a_refused_pair_is_bad_usage_that_names_both_flags() {
    let scratch = Scratch::new();
    scratch.write("data.csv", "a,b\n1,2\n2,\n3,5\n4,7\n");

    for pair in [
        ["--certify", "--interval a,b"],
        ["--gap 0.1", "--missing use"],
        ["--tau 1", "--start truth.json"],
        ["--kappa 1", "--missing use"],
        ["--selection held-out", "--interval a,b"],
        ["--no-refine", "--decorrelate"],
        ["--no-refine", "--components 2"],
        ["--no-refine", "--counts 1-2"],
        ["--decorrelate", "--missing use"],
        ["--decorrelate", "--min-std 1"],
        ["--prove", "--interval a,b"],
        ["--same-count", "--interval a,b"],
        ["--missing drop", "--interval a,b"],
        ["--columns a,b", "--interval a,b"],
        ["--weights a", "--sampling-weights a"],
        ["--components 3", "--max-components 2"],
    ] {
        let run = scratch.run(&format!("fit data.csv {}", pair.join(" ")));
        assert_eq!(run.code, Some(2), "{pair:?}: {}", run.err);

        let error = run
            .err
            .lines()
            .find(|line| line.starts_with("error"))
            .unwrap();
        for flag in pair {
            assert!(error.contains(flag.split(' ').next().unwrap()), "{error}");
        }
    }
}
