//! No bound on the likelihood lies below a value that a mixture attains: neither those of `prove` and
//! of a fit's proof, nor that of `LikelihoodBound` on any cells.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{Control, Error, Fit, FitSettings, LikelihoodBound, Proof, ProveSettings, Status};
use cpgd_fuzz::{Table, interruption, magnitude, number, several, show};
use witness::{Cell, Rows, Witness};

#[path = "proof/claims.rs"]
mod claims;
#[path = "proof/witness.rs"]
mod witness;

// These keep a run short, and still let small trees close.
const MOST_ROWS: usize = 40;
const MOST_COLUMNS: usize = 4;
const MOST_COMPONENTS: usize = 30;
const MOST_NODES: u64 = 400;
const MOST_CONTROLS: usize = 24;
/// The mixtures that are held against one proof, beside its own.
const WITNESSES: usize = 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured) -> Result<()> {
    let call = input.choose(&[bound_cells, prove_a_model, prove_a_fit])?;
    let table = Table::draw(input, MOST_ROWS, MOST_COLUMNS)?;
    show(&table);
    call(input, &table)
}

fn bound_cells(input: &mut Unstructured, table: &Table) -> Result<()> {
    let weights = table.weights.as_deref();
    let Ok(bound) = table
        .matrix()
        .and_then(|data| LikelihoodBound::new(data, weights))
    else {
        return Ok(());
    };
    let loss = if input.ratio(1, 8)? {
        number(input)?
    } else {
        magnitude(input, 300)?
    };
    let max_controls = MOST_CONTROLS - input.int_in_range(0..=MOST_CONTROLS)?;
    let bound = bound.loss(loss).max_controls(max_controls);

    let count = input.int_in_range(1..=MOST_COMPONENTS)?;
    let cells = several(count, |_| Cell::draw(input, table))?;
    let corners: Vec<f64> = cells.iter().flat_map(Cell::corners).collect();

    // A mixture at a maximum, with its own log-density as the guess, leaves the bound the least room.
    let rows = Rows::as_given(table);
    let homes = several(input.int_in_range(1..=2 * MOST_COMPONENTS)?, |j| {
        Ok(&cells[j % count])
    })?;
    let witness = Witness::draw(input, table, &rows, &homes)?;
    let mut guess = witness.log_densities(table);
    if input.arbitrary()? {
        for value in &mut guess {
            *value = value.max(f64::MIN) + number(input)?;
        }
    }
    show((loss, max_controls, &corners, &guess, &witness));

    // The workspace need not be cleared.
    let mut workspace = vec![f64::NAN; bound.workspace_len()];
    let attained = witness.log_likelihood(&rows).lower;
    let check = |most: f64| {
        assert!(
            most.is_finite() && attained <= most,
            "{attained:e} is above {most:e}"
        )
    };
    if let Ok(most) = bound.on_cells(&corners, &guess, &mut workspace) {
        check(most);
    }
    let gain = magnitude(input, 3)?;
    if let Ok(base) = bound.on_boxes(&corners, &guess, gain, &mut workspace) {
        check(
            (base + (witness.count() as f64 * gain).next_up())
                .next_up()
                .min(f64::MAX),
        );
    }
    Ok(())
}

fn prove_a_model(input: &mut Unstructured, table: &Table) -> Result<()> {
    let Ok(data) = table.matrix() else {
        return Ok(());
    };
    let (settings, gap) = draw_settings(input, table)?;

    // The model's own floors need not be the proof's.
    let rows = Rows::as_copies(table);
    let cell = Cell::above(&draw_floors(input, table, table.columns)?);
    let homes = vec![&cell; input.int_in_range(1..=MOST_COMPONENTS)?];
    let Ok(model) = Witness::draw(input, table, &rows, &homes)?.to_mixture() else {
        return Ok(());
    };
    show((&settings, &model));

    let mut callback = interruption(input)?;
    let mut control = Control::new().on_progress(&mut callback);
    let weights = table.weights.as_deref();
    let Some(proof) = unless_refused(cpgd::prove(data, weights, &model, &settings, &mut control))
    else {
        return Ok(());
    };
    challenge(input, table, &proof, &Witness::from(&model), gap)
}

fn prove_a_fit(input: &mut Unstructured, table: &Table) -> Result<()> {
    let Ok(data) = table.matrix() else {
        return Ok(());
    };
    let (prove, gap) = draw_settings(input, table)?;
    let most = MOST_COMPONENTS - input.int_in_range(0..=MOST_COMPONENTS - 1)?;
    let mut settings = FitSettings::default()
        .max_components(most)
        .refine(!input.arbitrary()?)
        .prove(prove);
    if input.arbitrary()? {
        settings = settings.min_std_devs(draw_floors(input, table, table.columns)?);
    }
    show(&settings);

    let mut callback = interruption(input)?;
    let mut control = Control::new().on_progress(&mut callback);
    let fit = cpgd::fit(data, table.weights.as_deref(), &settings, &mut control);
    let Some(fit) = unless_refused(fit) else {
        return Ok(());
    };
    assert!(fit.mixture.components() <= most, "{fit:?}");
    // Loading validates the shapes, and JSON has no NaN.
    let saved = fit.to_json();
    assert_eq!(Fit::from_json(&saved).map(|read| read.to_json()), Ok(saved));

    let proof = fit.proof.as_ref().expect("a proof was asked for");
    challenge(input, table, proof, &Witness::from(&fit.mixture), gap)
}

/// A proof may refuse its input, but must not find its own bound false.
fn unless_refused<T>(result: std::result::Result<T, Error>) -> Option<T> {
    if let Err(error @ Error::FalseBound { .. }) = result {
        panic!("{error}");
    }
    result.ok()
}

/// The settings of a proof, and the gap that they ask for.
fn draw_settings(input: &mut Unstructured, table: &Table) -> Result<(ProveSettings, f64)> {
    let gap = magnitude(input, 300)?;
    let mut settings = ProveSettings::default()
        .bic_gap(gap)
        .same_count(input.arbitrary()?)
        .evidence(input.ratio(1, 4)?)
        .max_nodes(input.int_in_range(0..=MOST_NODES)?);
    if input.arbitrary()? {
        settings = settings.open_nodes(input.int_in_range(1..=8)?);
    }
    if input.arbitrary()? {
        let count = *input.choose(&[1, table.columns])?;
        settings = settings.min_std_devs(draw_floors(input, table, count)?);
    }
    Ok((settings, gap))
}

fn draw_floors(input: &mut Unstructured, table: &Table, count: usize) -> Result<Vec<f64>> {
    several(count, |_| Ok(table.scale * magnitude(input, 135)?))
}

/// Holds the `proof` of a `model` against its own mixtures, and against some that the input draws.
fn challenge(
    input: &mut Unstructured,
    table: &Table,
    proof: &Proof,
    model: &Witness,
    gap: f64,
) -> Result<()> {
    show(proof);
    let rows = Rows::as_copies(table);
    claims::agree_with_each_other(proof, gap);
    claims::are_about(proof, model, &rows);
    if proof.status == Status::Refuted {
        claims::are_refuted_by_better(proof, model, &rows, gap);
    }

    let covered = Cell::above(&proof.min_std_devs);
    let mut witnesses = vec![model.moved_into(&covered)];
    witnesses.extend(proof.better.as_ref().map(Witness::from));
    for _ in 0..WITNESSES {
        let homes = vec![&covered; input.int_in_range(1..=2 * MOST_COMPONENTS)?];
        witnesses.push(Witness::draw(input, table, &rows, &homes)?);
    }

    for witness in &witnesses {
        claims::hold_for(proof, model, witness, &rows);
    }
    Ok(())
}
