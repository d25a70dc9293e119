//! `solve` gives a typed error, or a finite solution in its domain that survives its file.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{Algorithm, CertifySettings, Control, Solution, SolveSettings};
use cpgd_fuzz::{Table, interruption, magnitude, show};

const DESCENTS: [Algorithm; 7] = [
    Algorithm::Euclidean,
    Algorithm::Natural,
    Algorithm::Riemannian,
    Algorithm::LogScale,
    Algorithm::Guarded,
    Algorithm::Backtracking,
    Algorithm::AdaGrad,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured) -> Result<()> {
    let (flags, mut callback) = (input.arbitrary::<u8>()?, interruption(input)?);
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let table = Table::draw(input, 12, 3)?;
    let (scale, unit) = (table.scale, table.scale.powf(-0.5 * table.columns as f64));
    let mut settings = SolveSettings::new(
        scale * magnitude(input, 135)?,
        unit * magnitude(input, 135)?,
    )
    .particles(12 - input.int_in_range(0..=11)?)
    .max_iterations(60);
    if let Some(&algorithm) = DESCENTS.get(usize::from(flags >> 4) ^ 15) {
        settings = settings.algorithm(algorithm);
    }
    if flag(0) {
        settings = settings.u_min(scale * magnitude(input, 135)?);
    }
    if flag(1) {
        settings = settings.u_max(scale * magnitude(input, 135)?);
    }
    if input.ratio(1, 4)? {
        settings = settings.t_min(-scale * magnitude(input, 135)?);
    }
    if flag(2) {
        settings = settings.step_sizes(magnitude(input, 300)?, magnitude(input, 300)?);
    }
    if flag(3) {
        settings = settings.certify(CertifySettings::default().max_boxes(100).open_boxes(64));
    }
    show((&settings, &table));
    let Ok(data) = table.matrix() else {
        return Ok(());
    };
    let mut control = Control::new().on_progress(&mut callback);
    let Ok(solution) = cpgd::solve(data, table.weights.as_deref(), &settings, &mut control) else {
        return Ok(());
    };

    assert!(
        solution
            .measure()
            .atoms()
            .all(|(_, x)| solution.domain().contains(x)),
        "{solution:?}"
    );
    // Loading validates every number, and JSON has no NaN.
    assert_eq!(
        Solution::from_json(&solution.to_json()).as_ref(),
        Ok(&solution)
    );
    if let Some(certificate) = solution.certificate() {
        assert!(
            certificate.bounds.lower_bound <= certificate.bounds.upper_bound,
            "{certificate:?}"
        );
    }
    Ok(())
}
