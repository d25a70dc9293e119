//! `cpgd solve` and `cpgd certify`.

mod common;

use approx::assert_relative_eq;
use common::{OPTIMUM, OPTIMUM_ERROR, SOLVE, Scratch, number, repository, rows};
use cpgd::{Algorithm, Control, Matrix, Solution, SolveSettings};
use serde_json::{Value, json};

#[track_caller]
fn assert_encloses_the_optimum(certificate: &Value) {
    assert!(
        number(&certificate["lower_bound"]) <= OPTIMUM + OPTIMUM_ERROR,
        "{certificate}"
    );
    assert!(
        number(&certificate["upper_bound"]) >= OPTIMUM - OPTIMUM_ERROR,
        "{certificate}"
    );
}

#[test]
fn a_certified_solve_reaches_the_reference_optimum_and_certify_agrees() {
    let scratch = Scratch::new();
    let solution = scratch.json(&format!("{SOLVE} --gap 1e-6 -o solution.json"));
    assert_relative_eq!(number(&solution["objective"]), OPTIMUM, max_relative = 1e-6);
    assert_eq!(solution["omega"].as_array().unwrap().len(), 3);

    for certificate in [
        &solution["certificate"],
        &scratch.json("certify two_bumps.csv solution.json"),
    ] {
        assert_encloses_the_optimum(certificate);
        assert!(
            certificate["status"] == "certified" && number(&certificate["relative_gap"]) <= 1e-6
        );
    }
}

#[test]
fn unique_proves_a_radius_of_1e_8_and_certify_judges_a_solution_as_it_is_given() {
    let scratch = Scratch::new();
    let report = scratch
        .ok(&format!("{SOLVE} --unique -o solution.json"))
        .out;
    let solution: Value = serde_json::from_str(&scratch.read("solution.json")).unwrap();
    let radius = number(&solution["uniqueness"]["radius"]);
    assert!(solution["uniqueness"]["status"] == "proved" && radius <= 1e-8);
    assert!(solution["uniqueness"]["atoms"] == 3 && solution["format"] == 1);
    assert_encloses_the_optimum(&solution["certificate"]);

    let (_, rest) = report.split_once("it has exactly 3 atoms").unwrap();
    let shown = rest.split(' ').find_map(|word| word.parse::<f64>().ok());
    assert!(
        (radius..1.02 * radius).contains(&shown.unwrap()),
        "{report}"
    );

    let mut moved = solution.clone();
    moved["means"][0][0] = json!(number(&solution["means"][0][0]) + 1e-4);
    scratch.write("moved.json", moved.to_string());
    let judged = scratch.json("certify two_bumps.csv moved.json --unique");
    assert_relative_eq!(
        number(&judged["uniqueness"]["radius"]),
        1e-4,
        epsilon = 1e-8
    );
    assert!(scratch.json("certify two_bumps.csv moved.json")["uniqueness"].is_null());

    // The claim that the file still holds is not believed.
    moved["omega"][0] = json!(0);
    scratch.write("moved.json", moved.to_string());
    let report = scratch.ok("certify two_bumps.csv moved.json --unique").out;
    assert!(
        report.contains("Uniqueness is not proved: not_isolated"),
        "{report}"
    );
    assert!(report.contains("cpgd solve --unique") && !report.contains("one optimum"));

    let cut_short = scratch.json(&format!("{SOLVE} --unique --max-boxes 20"));
    assert!(cut_short["uniqueness"]["status"] == "box_limit");
    assert!(cut_short["uniqueness"]["radius"].is_null());
}

#[test]
fn each_algorithm_name_gives_that_algorithms_bits() {
    let scratch = Scratch::new();
    let cells = rows(&scratch.read("cross.csv")).concat();
    let base = SolveSettings::new(0.7, 0.01)
        .u_min(0.3)
        .u_max(4.0)
        .particles(6)
        .max_iterations(5)
        .seed(3);

    for (flags, settings) in [
        ("default", base),
        ("euclidean", base.algorithm(Algorithm::Euclidean)),
        ("natural", base.algorithm(Algorithm::Natural)),
        (
            "natural --alpha 0.5 --beta 2",
            base.algorithm(Algorithm::Natural).step_sizes(0.5, 2.0),
        ),
        ("riemannian", base.algorithm(Algorithm::Riemannian)),
        ("log-scale", base.algorithm(Algorithm::LogScale)),
        ("guarded", base.algorithm(Algorithm::Guarded)),
        ("frozen", base.algorithm(Algorithm::Guarded)),
        ("backtracking", base.algorithm(Algorithm::Backtracking)),
        ("adagrad", base.algorithm(Algorithm::AdaGrad)),
    ] {
        let run = scratch.ok(&format!(
            "solve cross.csv --tau 0.7 --kappa 0.01 --u-min 0.3 --u-max 4 --particles 6 --max-iterations 5 \
             --seed 3 --json --diagnostics --algorithm {flags}"
        ));
        let expected = cpgd::solve(
            Matrix::row_major(&cells, 1000, 2).unwrap(),
            None,
            &settings,
            &mut Control::new(),
        );
        assert_eq!(
            Solution::from_json(&run.out).unwrap(),
            expected.unwrap(),
            "{flags}"
        );
    }
}

#[test]
fn the_sentence_names_the_domain_and_rounds_each_bound_outward() {
    let scratch = Scratch::new();
    for flags in ["--gap 1e-6", "--gap 1e-2", "--gap 1e-6 --max-boxes 20"] {
        let report = scratch.ok(&format!("{SOLVE} {flags} -o solution.json")).out;
        let file: Value = serde_json::from_str(&scratch.read("solution.json")).unwrap();
        let sentence = report
            .lines()
            .find(|line| line.starts_with("Proved"))
            .unwrap();
        let words = sentence
            .split([' ', ',', '[', ']'])
            .map(|word| word.trim_end_matches('.'));
        let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();

        let side = |key: &str| number(&file["domain"][key][0]);
        assert_eq!(
            numbers[..6],
            [0.2, 0.01, side("t_min"), side("t_max"), 0.2, 4.0]
        );

        for (&shown, (key, outward)) in numbers[6..10].iter().zip([
            ("lower_bound", -1.0),
            ("upper_bound", 1.0),
            ("gap", 1.0),
            ("relative_gap", 1.0),
        ]) {
            let value = number(&file["certificate"][key]);
            assert!(
                (0.0..=0.01 * value).contains(&(outward * (shown - value))),
                "{key} in {sentence}"
            );
        }
        assert_eq!(
            report.contains("is not proved"),
            file["status"] != "certified"
        );
    }
}

#[test]
fn certify_trusts_no_claim_in_the_file() {
    let scratch = Scratch::new();
    let mut solution = scratch.json(&format!("{SOLVE} --gap 1e-6"));
    solution["omega"][0] = json!(0.2);
    scratch.write("spoiled.json", solution.to_string());
    let certificate = scratch.json("certify two_bumps.csv spoiled.json");
    assert_eq!(certificate["status"], "gap_not_reached");
    assert_encloses_the_optimum(&certificate);

    let needed = [
        "format", "tau", "kappa", "domain", "omega", "means", "std_devs",
    ];
    solution
        .as_object_mut()
        .unwrap()
        .retain(|key, _| needed.contains(&key.as_str()));
    solution["weights"] = json!("another solver's");
    scratch.write("bare.json", solution.to_string());
    assert_eq!(scratch.json("certify two_bumps.csv bare.json"), certificate);
}

#[test]
fn a_proof_cut_short_exits_0_with_true_bounds() {
    let scratch = Scratch::new();
    scratch.ok(&format!("{SOLVE} -o solution.json"));
    for (flags, status) in [
        ("--time-limit 0", "time_limit"),
        ("--max-boxes 5", "box_limit"),
    ] {
        let certificate = scratch.json(&format!("certify two_bumps.csv solution.json {flags}"));
        assert_eq!(certificate["status"], status);
        assert_encloses_the_optimum(&certificate);
    }
}

#[test]
fn certify_judges_a_model_on_its_scaled_columns_without_the_constant_one() {
    let scratch = Scratch::with_blobs();
    let lines = |line: fn(&[f64], usize) -> String| -> String {
        rows(&scratch.read("blobs.csv"))
            .iter()
            .enumerate()
            .map(|(i, row)| line(row, i % 3))
            .collect()
    };
    scratch.write(
        "first.csv",
        "c,a,b,w\n".to_owned() + &lines(|row, w| format!("7,{},{},{w}\n", row[0], row[1])),
    );
    scratch.write(
        "second.csv",
        "w,b,a,c\n".to_owned() + &lines(|row, w| format!("{w},{},{},7\n", row[1], row[0])),
    );

    let model = scratch.json("fit first.csv --weights w --gap 1e-3 -o model.json");
    let certificate = scratch.json("certify second.csv model.json --weights w --gap 1e-3");
    assert_eq!(certificate["status"], "certified");

    let claimed = number(&model["blasso"]["certificate"]["upper_bound"]);
    assert_relative_eq!(
        number(&certificate["upper_bound"]),
        claimed,
        max_relative = 1e-12
    );

    scratch.fails("certify first.csv truth.json", 1, "no BLASSO solution");
}

#[test]
fn certify_names_a_mismatch_of_columns_or_an_atom_outside() {
    let scratch = Scratch::new();
    let mut solution = scratch.json(&format!("{SOLVE} -o solution.json"));
    scratch.fails(
        "certify cross.csv solution.json",
        1,
        "is for 1 column, but the table has 2",
    );
    assert!(
        scratch
            .ok("certify cross.csv solution.json --columns y")
            .err
            .contains("made for the columns \"x\"")
    );

    solution["std_devs"][1][0] = json!(5.0);
    scratch.write("outside.json", solution.to_string());
    scratch.fails(
        "certify two_bumps.csv outside.json",
        1,
        "atom 2 lies outside the solution's domain: its standard",
    );
}

#[test]
fn diagnostics_are_marked_proved_only_with_a_certificate() {
    let scratch = Scratch::new();
    let plain =
        scratch.json(&format!("{SOLVE} --diagnostics -o solution.json"))["diagnostics"].clone();
    assert!(plain["proved"]["eta_upper_bound"].is_null());
    assert_eq!(
        plain["estimated"]["curvatures"].as_array().unwrap().len(),
        3
    );

    let line = "certify two_bumps.csv solution.json --diagnostics --gap 1e-3";
    let certificate = scratch.json(line);
    assert_eq!(certificate["diagnostics"]["estimated"], plain["estimated"]);
    let eta = number(&certificate["diagnostics"]["proved"]["eta_upper_bound"]);
    assert!(
        (0.0..1e-14)
            .contains(&(eta - (1.0 - number(&certificate["least_first_variation"][0]) / 0.01)))
    );

    let report = scratch.ok(line).out;
    let marked = |mark: &str| {
        report
            .lines()
            .filter(|line| line.trim_start().starts_with(mark))
            .count()
    };
    assert_eq!((marked("proved"), marked("estimated")), (1, 6), "{report}");
}

#[test]
fn the_empty_measure_is_reported_plotted_and_certified() {
    let run = Scratch::new()
        .ok("solve two_bumps.csv --tau 0.2 --kappa 100 --gap 1e-6 --diagnostics --plot p.svg");
    assert!(
        run.out.starts_with("No atoms") && run.out.contains("Status: certified"),
        "{}",
        run.out
    );
    assert!(run.err.contains("lower --kappa"));
}

#[test]
fn a_warning_covers_what_reading_the_cells_as_doubles_does_to_the_optimum() {
    const PROBLEM: &str = "--tau 2e-3 --kappa 0.3 --gap 1e-6";
    let scratch = Scratch::new();
    let late = std::fs::read_to_string(repository("tests/fixtures/cases/timestamps.csv")).unwrap();
    scratch.write("late.csv", &late);
    scratch.write("early.csv", late.replace("1700000000.", "0."));

    // The two tables pose one problem, and only the first loses digits.
    let late = scratch.ok(&format!("solve late.csv {PROBLEM} -o late.json"));
    let early = scratch.ok(&format!("solve early.csv {PROBLEM} -o early.json"));
    assert!(late.out.contains("all rounded to doubles"));
    assert!(!early.err.contains("warning"), "{}", early.err);

    let [of_late, of_early] = ["late.json", "early.json"]
        .map(|file| serde_json::from_str::<Value>(&scratch.read(file)).unwrap());
    let difference = (number(&of_late["objective"]) - number(&of_early["objective"])).abs();
    assert!(difference > number(&of_late["certificate"]["gap"]));

    for run in [late, scratch.ok("certify late.csv late.json")] {
        let (_, rest) = run.err.split_once("may differ by ").unwrap();
        let stated: f64 = rest.split(',').next().unwrap().parse().unwrap();
        assert!(difference <= stated, "{rest}");

        // By hand: each cell moves by 2⁻²³, W₀ is 14.12 and sqrt(2J) is 3.58.
        let by_hand = 0.5f64.powi(23) / 2e-3 * 14.12 * 3.58;
        assert_relative_eq!(stated, by_hand, max_relative = 5e-3);
    }

    // Whole numbers are read exactly, but not all doubles that are whole were written so.
    for (cells, warns) in [
        ("1700000001\n1700000008\n", false),
        ("4503599627370496.4\n4503599627370506.6\n", true),
    ] {
        scratch.write("whole.csv", cells);
        let run = scratch.ok("solve whole.csv --tau 1 --kappa 0.1 --gap 1e-9 --max-boxes 2000");
        assert_eq!(run.err.contains("may differ by"), warns, "{}", run.err);
    }

    let fit = scratch.ok("fit late.csv --certify");
    assert!(fit.err.contains("may differ by"), "{}", fit.err);
}

#[test]
fn a_proof_that_cannot_finish_says_so_before_it_ends_and_one_that_can_does_not() {
    let scratch = Scratch::new();
    let cells = rows(&scratch.read("cross.csv")).concat();
    let lines = cells.chunks(6).take(40).map(|row| {
        let texts: Vec<String> = row.iter().map(f64::to_string).collect();
        texts.join(",") + "\n"
    });
    scratch.write("wide.csv", lines.collect::<String>());

    let wide = scratch.ok("solve wide.csv --tau 1 --kappa 2e-3 --gap 1e-2 --max-boxes 100000");
    assert_eq!(
        wide.err.matches("unlikely to finish").count(),
        1,
        "{}",
        wide.err
    );
    assert!(wide.err.contains("Each column fewer"));

    let narrow = scratch.ok("solve cross.csv --tau 0.7 --kappa 1e-2 --gap 1e-2 --max-boxes 100000");
    assert!(narrow.out.contains("Status: certified"), "{}", narrow.out);
    assert!(!narrow.err.contains("warning"), "{}", narrow.err);
}

#[test]
fn the_advice_for_an_atom_on_a_far_row_proves_it_unique() {
    let scratch = Scratch::new();
    scratch.write("far.csv", "x\n-1\n0\n1\n12\n");
    let command = "solve far.csv --tau 0.3 --kappa 0.01 --unique";

    let report = scratch.ok(command).out;
    let (_, flags) = report.split_once("Widen it with ").unwrap();
    let widened = scratch.json(&format!("{command} {}", flags.trim()));
    assert_eq!(widened["uniqueness"]["status"], "proved");
    assert!(number(&widened["domain"]["t_max"][0]) > 12.0);

    scratch.fails(
        &format!("{command} --t-min -1 --t-max -2"),
        2,
        "--t-max must be at least",
    );
}
