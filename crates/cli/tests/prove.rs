//! `cpgd prove`, and the proof in `cpgd fit`.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::{Scratch, number, repository, rows};
use cpgd::{Control, Matrix, Mixture, ProveSettings};
use serde_json::{Value, json};

/// A report rounds a score at this place.
const LAST_PLACE: f64 = 0.01;

/// Holds 120 rows of two clear clusters in one column as line.csv, the model that they were drawn
/// from as line.json, and their fit as best.json.
fn with_line() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("line.json", model(&[0.4, 0.6], &[-3.0, 2.0], 0.8));
    scratch.ok("sample line.json -n 120 --decimals 3 -o line.csv");
    scratch.ok("fit line.csv -o best.json");
    scratch
}

/// A model of the column "x", whose components have one `std_dev`.
fn model(weights: &[f64], means: &[f64], std_dev: f64) -> String {
    let means: Vec<[f64; 1]> = means.iter().map(|&mean| [mean]).collect();
    let std_devs = vec![[std_dev]; weights.len()];
    json!({"format": 1, "columns": ["x"], "weights": weights, "means": means, "std_devs": std_devs})
        .to_string()
}

/// What one run of a command gives.
struct Outcome {
    report: String,
    /// The report on one line.
    prose: String,
    proof: Value,
}

impl Outcome {
    #[track_caller]
    fn of(scratch: &Scratch, line: &str) -> Self {
        let report = scratch.ok(&format!("{line} -o saved.json")).out;
        let saved: Value = serde_json::from_str(&scratch.read("saved.json")).unwrap();
        Self {
            prose: report.replace('\n', " "),
            report,
            proof: saved.get("proof").unwrap_or(&saved).clone(),
        }
    }

    #[track_caller]
    fn says(&self, words: &str) {
        assert!(self.prose.contains(words), "{words}\n{}", self.report);
    }

    #[track_caller]
    fn number_after(&self, words: &str) -> f64 {
        self.says(words);
        let (_, rest) = self.prose.split_once(words).unwrap();
        let word = rest.split_whitespace().next().unwrap();
        word.trim_end_matches(['.', ',']).parse().unwrap()
    }

    /// The cells of the table of counts.
    fn table(&self) -> Vec<Vec<&str>> {
        let lines = self.report.lines();
        lines
            .skip_while(|line| !line.contains("proved at most"))
            .skip(1)
            .take_while(|line| !line.is_empty())
            .map(|line| {
                let cells = line.split("   ").map(str::trim);
                cells.filter(|cell| !cell.is_empty()).collect()
            })
            .collect()
    }

    fn possible(&self) -> Vec<usize> {
        serde_json::from_value(self.proof["possible_components"].clone()).unwrap()
    }
}

/// Asserts that `low` is at most `high`, and within one `unit` of the last place shown.
#[track_caller]
fn assert_just_below(low: f64, high: f64, unit: f64) {
    assert!(low <= high, "{low} > {high}");
    assert_abs_diff_eq!(low, high, epsilon = unit);
}

/// Checks each row against the JSON and the BIC's definition, for one column.
#[track_caller]
fn assert_table_is_true(outcome: &Outcome) {
    let bounds = outcome.proof["log_likelihood_bounds"].as_array().unwrap();
    let bound = |count: usize| number(&bounds[count - 1]);
    let log_rows = number(&outcome.proof["total_weight"]).ln();
    let least_bic = |count: usize| (3 * count - 1) as f64 * log_rows - 2.0 * bound(count);
    let possible = outcome.possible();

    let mut next = 1;
    for row in outcome.table() {
        let (first, last) = match (row[0].strip_suffix(" or more"), row[0].split_once('–')) {
            (Some(first), _) => (first, "10000"),
            (_, Some(range)) => range,
            _ => (row[0], row[0]),
        };
        let [first, last] = [first, last].map(|count| count.parse::<usize>().unwrap());
        assert_eq!(first, next, "{}", outcome.report);
        next = last + 1;

        let listed = || first..=last.min(bounds.len());
        let highest = listed().map(bound).fold(f64::MIN, f64::max);
        assert_just_below(highest, row[2].parse().unwrap(), LAST_PLACE);
        let least = listed().map(least_bic).fold(f64::MAX, f64::min);
        assert_just_below(row[3].parse().unwrap(), least, LAST_PLACE);

        let found = listed().filter_map(|k| outcome.proof["best_log_likelihoods"][k - 1].as_f64());
        let best = found.reduce(f64::max);
        assert_eq!(row[1], best.map_or("-".into(), |best| format!("{best:.2}")));

        let open = (first..=last).filter(|count| possible.contains(count));
        let open = open.count();
        assert_eq!(row[4] == "yes", open == 0, "{}", outcome.report);
        assert_eq!(row[4] == "no", open == next - first, "{}", outcome.report);
    }
    assert_eq!(next, 10_001);
}

#[test]
fn each_flag_gives_exactly_the_librarys_json() {
    let scratch = with_line();
    let cells = rows(&scratch.read("line.csv")).concat();
    let best = Mixture::from_json(&scratch.read("best.json")).unwrap();

    let base = ProveSettings::default;
    for (flags, settings) in [
        ("", base()),
        ("--threads 3 --bic-gap 2", base().bic_gap(2.0)),
        ("--min-std 0.6", base().min_std_devs(vec![0.6])),
        ("--same-count", base().same_count(true)),
        ("--max-boxes 3", base().max_nodes(3)),
        ("--open-boxes 1", base().open_nodes(1)),
    ] {
        let data = Matrix::row_major(&cells, 120, 1).unwrap();
        let proof = cpgd::prove(data, None, &best, &settings, &mut Control::new()).unwrap();

        let run = scratch.ok(&format!("prove best.json line.csv --json {flags}"));
        assert_eq!(run.out, proof.to_json() + "\n", "{flags}");
    }
}

#[test]
fn a_certified_fit_is_true_as_printed() {
    let outcome = Outcome::of(&with_line(), "fit line.csv --prove");
    let value = |key: &str| number(&outcome.proof[key]);

    outcome.says("2 components for 120 rows");
    outcome
        .says("for the data as doubles: no Gaussian mixture with diagonal covariances, any number");
    outcome.says("only mixtures of 2 components can");
    outcome.says("Status of the proof: certified");
    assert!(
        outcome
            .report
            .lines()
            .all(|line| line.chars().count() <= 100)
    );

    let least_bic = outcome.number_after("in \"x\" has a BIC below ");
    assert_just_below(least_bic, value("bic_lower_bound"), LAST_PLACE);
    let gap = outcome.number_after("BIC is at most ");
    assert_just_below(value("bic_gap"), gap, 1e-4);
    let floor = outcome.number_after("standard deviations of at least ");
    assert_just_below(number(&outcome.proof["min_std_devs"][0]), floor, 1e-4);
    assert_table_is_true(&outcome);
}

#[test]
fn a_narrow_gap_gets_the_digits_to_show_it() {
    let outcome = Outcome::of(&with_line(), "fit line.csv --bic-gap 0.002");
    let least_bic = outcome.number_after("has a BIC below ");
    assert_just_below(least_bic, number(&outcome.proof["bic_lower_bound"]), 1e-4);
}

#[test]
fn one_count_alone_is_judged_by_its_likelihood() {
    let scratch = with_line();
    let outcome = Outcome::of(&scratch, "prove best.json line.csv --same-count");
    let proof = &outcome.proof;

    outcome.says("diagonal covariances, 2 components and");
    outcome.says("Status of the proof: certified");
    let bound = outcome.number_after("has a log-likelihood above ");
    assert_just_below(
        number(&proof["log_likelihood_bounds"][1]),
        bound,
        LAST_PLACE,
    );
    let gap = outcome.number_after("model's is at most ");
    assert_just_below(number(&proof["bic_gap"]) / 2.0, gap, 1e-4);
    let least_bic = outcome.number_after("With any number the BIC is at least ");
    assert_just_below(least_bic, number(&proof["bic_lower_bound"]), LAST_PLACE);
    assert_table_is_true(&outcome);

    // The best single Gaussian is far from the best mixture.
    scratch.ok("fit line.csv --max-components 1 -o one.json");
    let status = |flags| scratch.json(&format!("prove one.json line.csv {flags}"))["status"].take();
    assert_eq!(
        [status("--same-count"), status("")],
        ["certified", "refuted"]
    );
}

#[test]
fn a_refuted_model_comes_with_a_better_one_that_is_certified() {
    let scratch = with_line();
    let refuted = Outcome::of(&scratch, "prove line.json line.csv");
    refuted.says("Refuted: this mixture of 2 components");
    refuted.says("add --better");
    let better = &refuted.proof["better"];
    refuted.says(&format!("{:.4}", number(&better["weights"][0])));
    assert_table_is_true(&refuted);

    let gain = number(&refuted.proof["bic"]) - number(&better["bic"]);
    let shown = refuted.number_after(", about ");
    assert_relative_eq!(shown, gain, max_relative = 0.005);

    scratch.ok("prove line.json line.csv --better better.json");
    let printed = scratch.ok("prove line.json line.csv --better -").out;
    assert_eq!(printed, scratch.read("better.json"));

    let again = scratch.ok("prove better.json line.csv --better none.json --json");
    let proof: Value = serde_json::from_str(&again.out).unwrap();
    assert_eq!(proof["status"], "certified");
    assert_relative_eq!(
        number(&proof["bic"]),
        number(&better["bic"]),
        max_relative = 1e-12
    );
    assert!(again.err.contains("not refuted") && !scratch.path("none.json").exists());
}

#[test]
fn a_fit_that_may_not_adopt_the_better_mixture_saves_it() {
    let scratch = with_line();
    let outcome = Outcome::of(
        &scratch,
        "fit line.csv --max-components 1 --better two.json",
    );

    outcome.says("Status of the proof: refuted");
    let two = Mixture::from_json(&scratch.read("two.json")).unwrap();
    assert_eq!((two.components(), two.columns()), (2, &["x".into()][..]));
}

#[test]
fn a_proof_that_is_cut_short_says_what_would_help() {
    // Only clusters that overlap need a tree.
    let scratch = Scratch::new();
    scratch.write(
        "line.json",
        model(&[0.4, 0.35, 0.25], &[-3.0, 0.0, 3.0], 0.8),
    );
    scratch.ok("sample line.json -n 1000 --seed 1 --decimals 3 -o line.csv");
    scratch.ok("fit line.csv -o best.json");
    let best_bic = number(&scratch.json("fit line.csv")["bic"]);

    for (flags, status, remedy) in [
        ("--time-limit 0", "time_limit", "--time-limit"),
        ("--max-boxes 1", "box_limit", "--max-boxes"),
        ("--open-boxes 1", "memory_limit", "--open-boxes"),
    ] {
        for judged in ["", "--same-count"] {
            let line = format!("prove best.json line.csv --bic-gap 0.1 {flags} {judged}");
            let outcome = Outcome::of(&scratch, &line);

            outcome.says(&format!("Status of the proof: {status}"));
            outcome.says("The bounds hold, but the gap that was asked for is not proved");
            outcome.says(&format!(
                "{remedy}, a higher --min-std or a wider --bic-gap"
            ));
            assert!(number(&outcome.proof["bic_lower_bound"]) < best_bic);
            assert_table_is_true(&outcome);
        }
    }
}

/// Holds one of the hard cases as table.csv.
fn with_case(name: &str) -> Scratch {
    let scratch = Scratch::new();
    let path = repository(&format!("tests/fixtures/cases/{name}"));
    scratch.write("table.csv", std::fs::read(path).unwrap());
    scratch
}

#[test]
fn a_peak_below_the_floor_is_adopted_by_a_fit_and_reported_by_a_proof() {
    let scratch = with_case("narrow_peak.csv");
    let fitted = Outcome::of(&scratch, "fit table.csv --prove");
    fitted.says("only mixtures of 2 components can match");
    assert_abs_diff_eq!(number(&fitted.proof["bic"]), 1092.7, epsilon = 0.1);

    scratch.ok("fit table.csv --components 1 -o one.json");
    let judged = Outcome::of(&scratch, "prove one.json table.csv --better two.json");
    judged.says("global minimum above this floor");
    judged.says("Below the floor, this mixture of 2 components");
    assert_abs_diff_eq!(
        number(&judged.proof["below_floor"]["bic"]),
        1092.7,
        epsilon = 0.1
    );
    assert_eq!(
        Mixture::from_json(&scratch.read("two.json"))
            .unwrap()
            .components(),
        2
    );
}

#[test]
fn a_row_of_clusters_is_found_and_certified() {
    let outcome = Outcome::of(
        &with_case("row_of_14_clusters.csv"),
        "fit table.csv --bic-gap 2",
    );
    outcome.says("only mixtures of 14 components can match");
    assert_abs_diff_eq!(number(&outcome.proof["bic"]), 15876.8, epsilon = 0.1);
}

#[test]
fn a_table_of_another_size_than_the_fit_is_noticed() {
    let scratch = with_line();
    scratch.ok("sample line.json -n 100 -o other.csv");
    let warning = "fitted to rows of total weight 120, but these have 100";
    assert!(
        scratch
            .ok("prove best.json other.csv")
            .err
            .contains(warning)
    );
    assert!(
        !scratch
            .ok("prove best.json line.csv")
            .err
            .contains("warning")
    );
}

#[test]
fn evidence_states_the_claim_of_its_proof_and_is_left_out_of_a_large_one() {
    let scratch = with_line();
    let proof = Outcome::of(&scratch, "fit line.csv --evidence evidence.json").proof;
    let evidence: Value = serde_json::from_str(&scratch.read("evidence.json")).unwrap();
    assert_eq!(proof["status"], "certified");
    assert_eq!(evidence["least_bic"], proof["bic_lower_bound"]);
    assert_eq!(
        evidence["planes"][0]["guess"].as_array().unwrap().len(),
        120
    );
    scratch.fails(
        "fit line.csv --evidence a.json --better a.json",
        1,
        "the same place",
    );

    scratch.ok("sample line.json -n 20001 -o long.csv");
    let run = scratch.ok("fit long.csv --bic-gap 2 --evidence long.json");
    assert!(run.out.contains("Status of the proof: certified"));
    assert!(run.err.contains("too large for --evidence") && run.err.contains("has no evidence"));
    assert!(!scratch.path("long.json").exists());
}

#[test]
fn very_many_counts_make_a_short_table() {
    let scratch = with_line();
    let means: Vec<f64> = (0..64).map(|j| f64::from(j) / 8.0 - 4.0).collect();
    scratch.write("many.json", model(&[1.0 / 64.0; 64], &means, 0.8));

    let outcome = Outcome::of(&scratch, "prove many.json line.csv --time-limit 0");
    let table = outcome.table();
    assert!(table.len() < 20 && table.iter().any(|row| row[0] == "64"));
    assert_table_is_true(&outcome);

    let possible = outcome.possible();
    let (first, last) = (possible[0], possible[possible.len() - 1]);
    outcome.says(&format!("only mixtures of {first}–{last} components"));
}

#[test]
fn counts_without_end_are_said_to_be_so() {
    let scratch = with_line();
    scratch.write("far.json", model(&[1.0], &[1e4], 1.0));

    let outcome = Outcome::of(&scratch, "prove far.json line.csv --max-boxes 0");
    outcome.says("no number of components is ruled out");
    assert_table_is_true(&outcome);
}

#[test]
fn a_model_below_the_floor_is_said_to_be_so() {
    let scratch = with_line();
    let words = "a standard deviation below the floor in \"x\"";

    let above = Outcome::of(&scratch, "prove best.json line.csv --min-std 2");
    above.says(words);
    above.says("this model's BIC is below all of theirs");

    // A fit is held to the floor, and so is one of the mixtures.
    let held = Outcome::of(&scratch, "fit line.csv --prove --min-std 1.1");
    assert!(!held.prose.contains(words), "{}", held.report);
    held.says("at least 1.101 in \"x\"");
}

#[test]
fn columns_and_floors_go_by_the_models_names() {
    let scratch = Scratch::with_blobs();
    let reversed = rows(&scratch.read("blobs.csv")).into_iter();
    let reversed: String = reversed
        .map(|row| format!("{},{}\n", row[1], row[0]))
        .collect();
    scratch.write("swapped.csv", format!("b,a\n{reversed}"));
    scratch.write("renamed.csv", format!("q,p\n{reversed}"));

    let prove = |table: &str| {
        let line = format!("prove truth.json {table} --min-std 0.25,1.5 --time-limit 0");
        Outcome::of(&scratch, &line)
    };
    let expected = prove("blobs.csv");
    expected.says("at least 0.25 in \"a\" and 1.5 in \"b\"");
    assert_eq!(prove("swapped.csv").proof, expected.proof);
    assert_eq!(prove("renamed.csv --columns p,q").proof, expected.proof);

    scratch.fails("prove truth.json renamed.csv", 1, "The model's columns are");
    for command in ["prove truth.json", "fit"] {
        let cause = "--min-std has 3 values for 2 columns: \"a\", \"b\"";
        scratch.fails(&format!("{command} blobs.csv --min-std 1,2,3"), 1, cause);
    }
}

#[test]
fn many_floors_are_listed_after_the_claim_and_names_stay_text() {
    let scratch = Scratch::new();
    scratch.write("wide.csv", "a,b,c,d\x1b\n1,2,3,4\n2,4,1,3\n4,1,2,2\n");

    let line = "fit wide.csv --prove --min-std 1,2,3,4 --time-limit 0";
    let outcome = Outcome::of(&scratch, line);
    outcome.says(r#"The floors are 1 in "a", 2 in "b", 3 in "c" and 4 in "d\u{1b}"."#);
}

#[test]
fn a_weight_counts_copies_of_its_row() {
    let scratch = with_line();
    let table = scratch.read("line.csv");
    let lines = || table.lines().skip(1);
    let weighted: String = lines().map(|line| format!("{line},2\n")).collect();
    let copies: String = lines().map(|line| format!("{line}\n{line}\n")).collect();
    scratch.write("weighted.csv", format!("x,w\n{weighted}"));
    scratch.write("copies.csv", format!("x\n{copies}"));

    let weighted = scratch.json("prove best.json weighted.csv --weights w --max-boxes 0");
    let copies = scratch.json("prove best.json copies.csv --max-boxes 0");
    assert_eq!(weighted["total_weight"], 240.0);
    assert_relative_eq!(
        number(&weighted["bic"]),
        number(&copies["bic"]),
        max_relative = 1e-12
    );
}

#[test]
fn the_chart_has_the_rows_of_the_table_and_a_fit_keeps_its_data() {
    let scratch = with_line();
    for (line, shows_data) in [("prove best.json", false), ("fit --prove", true)] {
        let outcome = Outcome::of(&scratch, &format!("{line} line.csv --plot plot.svg"));
        let svg = scratch.read("plot.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<&str> = document
            .descendants()
            .filter_map(|node| node.text())
            .collect();

        for row in outcome.table() {
            assert!(
                texts.contains(&&*row[0].replace(" or more", "+")),
                "{row:?}"
            );
        }
        assert!(texts.contains(&"BIC by number of components"));
        assert_eq!(
            texts.contains(&"Gaussian mixture with 2 components"),
            shows_data
        );
    }
}
