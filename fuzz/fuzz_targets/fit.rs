//! `fit` gives a typed error, or a finite model of the count asked for, which predicts and survives
//! its file.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{CertifySettings, Control, Fit, FitSettings, Matrix, Mixture, Selection};
use cpgd_fuzz::{Table, interruption, magnitude, number, several, show};
use std::ops::RangeInclusive;

/// The most components that are asked for by count, or that a start has.
const MOST_COUNTED: usize = 5;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

/// What is asked of a fit, in the parts that its result is checked against.
#[derive(Debug)]
struct Request {
    most: usize,
    components: Option<usize>,
    counts: Option<RangeInclusive<usize>>,
    decorrelate: bool,
    sampling_weights: bool,
    intervals: bool,
    missing: bool,
    start: bool,
}

impl Request {
    fn draw(input: &mut Unstructured) -> Result<Self> {
        let flags = input.arbitrary::<u8>()?;
        let flag = |bit: u8| flags >> bit & 1 == 1;

        let most = 8 - input.int_in_range(0..=7)?;
        let components = input.int_in_range(1..=MOST_COUNTED)?;
        let first = input.int_in_range(1..=MOST_COUNTED)?;
        let last = input.int_in_range(first..=MOST_COUNTED)?;
        Ok(Self {
            most,
            components: flag(0).then_some(components),
            counts: flag(1).then_some(first..=last),
            decorrelate: flag(2),
            sampling_weights: flag(3),
            intervals: flag(4) && flag(5),
            missing: flag(6),
            start: flag(7),
        })
    }

    fn settings(&self) -> FitSettings {
        let mut settings = FitSettings::default()
            .max_components(self.most)
            .decorrelate(self.decorrelate)
            .sampling_weights(self.sampling_weights)
            .intervals(self.intervals);
        if let Some(components) = self.components {
            settings = settings.components(components);
        }
        if let Some(counts) = self.counts.clone() {
            settings = settings.counts(counts);
        }
        settings
    }
}

fn run(input: &mut Unstructured) -> Result<()> {
    let request = Request::draw(input)?;
    let mut settings = request.settings();
    // Most of the other options refuse those of the BLASSO, so half the runs have none.
    if input.arbitrary()? {
        settings = with_blasso_options(settings, input)?;
    }
    let mut callback = interruption(input)?;

    let mut table = Table::draw(input, 16, 3)?;
    if request.decorrelate {
        tilt(&mut table, number(input)?);
    }
    if request.intervals {
        pair_into_intervals(&mut table);
    }
    if request.start
        && let Some(model) = start(input, &table, request.intervals)?
    {
        settings = settings.start(model);
    }
    if request.missing {
        blank_some_cells(&mut table, input)?;
    }
    show((&settings, &table));

    let (rows, columns) = (table.cells.len() / table.columns, table.columns);
    let Ok(data) = Matrix::with_missing(&table.cells, rows, columns, columns, 1) else {
        return Ok(());
    };
    let mut control = Control::new().on_progress(&mut callback);
    let Ok(fit) = cpgd::fit(data, table.weights.as_deref(), &settings, &mut control) else {
        return Ok(());
    };

    check_counts(&fit, &request);
    check_record(&fit);
    assert!(request.decorrelate || fit.mixture.axes().is_none());
    // Each end of an interval is a value of the model's one variable.
    let ends = Matrix::with_missing(&table.cells, table.cells.len(), 1, 1, 1).unwrap();
    check_predictions(&fit.mixture, if request.intervals { ends } else { data });
    Ok(())
}

fn with_blasso_options(mut settings: FitSettings, input: &mut Unstructured) -> Result<FitSettings> {
    let flags = input.arbitrary::<u8>()?;
    let flag = |bit: u8| flags >> bit & 1 == 1;

    settings = settings.refine(!flag(0)).scale_columns(!flag(1));
    if flag(2) {
        settings = settings.selection(Selection::HeldOut);
    }
    if flag(3) {
        settings = settings.tau(magnitude(input, 135)?);
    }
    if flag(4) {
        settings = settings.kappa(magnitude(input, 300)?);
    }
    if flag(5) {
        settings = settings.certify(CertifySettings::default().max_boxes(50).open_boxes(64));
    }
    Ok(settings)
}

/// Adds a multiple of the first column to the others, so that learned axes are worth their price.
fn tilt(table: &mut Table, slope: f64) {
    for row in table.cells.chunks_exact_mut(table.columns) {
        let shift = slope * (row[0] - table.offset);
        for cell in &mut row[1..] {
            *cell += shift;
        }
    }
}

/// Keeps the least and the greatest cell of each row. One column gives exact values.
fn pair_into_intervals(table: &mut Table) {
    let ends = |row: &[f64]| [f64::min, f64::max].map(|end| row.iter().copied().fold(row[0], end));
    table.cells = table
        .cells
        .chunks_exact(table.columns)
        .flat_map(ends)
        .collect();
    table.columns = 2;
}

fn blank_some_cells(table: &mut Table, input: &mut Unstructured) -> Result<()> {
    for cell in &mut table.cells {
        if input.arbitrary::<u8>()? % 4 == 3 {
            *cell = f64::NAN;
        }
    }
    Ok(())
}

/// A model that is usually on the scale of the table, unless its numbers are refused.
fn start(input: &mut Unstructured, table: &Table, intervals: bool) -> Result<Option<Mixture>> {
    let d = if intervals { 1 } else { table.columns };
    let k = input.int_in_range(1..=MOST_COUNTED)?;
    let means = several(k * d, |_| Ok(table.offset + table.scale * number(input)?))?;
    let std_devs = several(k * d, |_| Ok(table.scale * magnitude(input, 135)?))?;
    Ok(Mixture::new(d, &vec![1.0 / k as f64; k], &means, &std_devs).ok())
}

fn check_counts(fit: &Fit, request: &Request) {
    let found = fit.mixture.components();
    let allowed = match request.components {
        Some(components) => components..=components,
        None => request.counts.clone().unwrap_or(1..=request.most),
    };
    let scored: Vec<usize> = fit.counts.iter().map(|score| score.components).collect();
    assert!(
        scored.is_sorted_by(|a, b| a < b) && scored.contains(&found),
        "{found} components, scores for {scored:?}"
    );

    assert!(
        allowed.contains(&found),
        "{found} components, not {allowed:?}"
    );
    for count in request.counts.clone().into_iter().flatten() {
        assert!(
            scored.contains(&count),
            "no score for {count} in {scored:?}"
        );
    }
}

fn check_record(fit: &Fit) {
    let scores = [fit.log_likelihood, fit.bic, fit.aic];
    assert!(scores.iter().all(|score| score.is_finite()), "{fit:?}");
    assert_eq!(fit.warning_codes.len(), fit.warnings.len());
    assert!(
        !fit.warnings.iter().any(|text| text.contains("NaN")),
        "{:?}",
        fit.warnings
    );

    // Loading validates every number, and JSON has no NaN.
    assert_eq!(Fit::from_json(&fit.to_json()).as_ref(), Ok(fit));
}

fn check_predictions(mixture: &Mixture, data: Matrix) {
    for (prediction, classes) in [
        (mixture.predict(data).unwrap(), mixture.components()),
        (mixture.predict_groups(data).unwrap(), mixture.group_count()),
    ] {
        assert!(prediction.log_density.iter().all(|value| value.is_finite()));
        for row in prediction.probabilities.chunks(classes) {
            assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
}
