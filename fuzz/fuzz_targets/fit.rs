//! `fit` gives a typed error, or a finite model that predicts and survives its file.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{CertifySettings, Control, Fit, FitSettings, Selection};
use cpgd_fuzz::{Table, interruption, magnitude, show};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured) -> Result<()> {
    let (flags, most) = (input.arbitrary::<u8>()?, 8 - input.int_in_range(0..=7)?);
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let mut settings = FitSettings::default()
        .max_components(most)
        .refine(!flag(0))
        .scale_columns(!flag(1));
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
    let (mut callback, table) = (interruption(input)?, Table::draw(input, 16, 3)?);
    show((&settings, &table));
    let Ok(data) = table.matrix() else {
        return Ok(());
    };
    let mut control = Control::new().on_progress(&mut callback);
    let Ok(fit) = cpgd::fit(data, table.weights.as_deref(), &settings, &mut control) else {
        return Ok(());
    };

    assert!((1..=most).contains(&fit.mixture.components()));
    assert!(
        [fit.log_likelihood, fit.bic, fit.aic]
            .iter()
            .all(|score| score.is_finite()),
        "{fit:?}"
    );
    // Loading validates every number, and JSON has no NaN.
    assert_eq!(Fit::from_json(&fit.to_json()).as_ref(), Ok(&fit));
    let prediction = fit.mixture.predict(data).unwrap();
    assert!(prediction.log_density.iter().all(|value| value.is_finite()));
    for row in prediction.probabilities.chunks(fit.mixture.components()) {
        assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
    }
    Ok(())
}
