//! Whatever a loader accepts can be used, and is written back to the same value.

#![no_main]

use cpgd::{CertifySettings, Control, Error, Fit, Matrix, Mixture, Solution};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(mixture) = Mixture::from_json(text) {
        assert_eq!(
            Mixture::from_json(&mixture.to_json()).as_ref(),
            Ok(&mixture)
        );
        use_mixture(&mixture);
    }
    if let Ok(fit) = Fit::from_json(text) {
        assert_eq!(Fit::from_json(&fit.to_json()).as_ref(), Ok(&fit));
        fit.blasso.inspect(|blasso| use_solution(&blasso.solution));
    }
    if let Ok(solution) = Solution::from_json(text) {
        assert_eq!(
            Solution::from_json(&solution.to_json()).as_ref(),
            Ok(&solution)
        );
        use_solution(&solution);
    }
});

fn use_mixture(mixture: &Mixture) {
    let d = mixture.dimension();
    let drawn = mixture.sample(0).take(2).flat_map(|(_, row)| row);
    let cells: Vec<f64> = drawn.chain(vec![0.0; d]).chain(vec![1e130; d]).collect();
    assert!(cells.iter().all(|cell| cell.is_finite()));
    let Ok(data) = Matrix::row_major(&cells, 4, d) else {
        return;
    };
    for (prediction, classes) in [
        (mixture.predict(data), mixture.components()),
        (mixture.predict_groups(data), mixture.group_count()),
    ] {
        // Extreme axes can map a row past the largest double.
        if mixture.axes().is_some() && matches!(prediction, Err(Error::Overflow(_))) {
            return;
        }
        let prediction = prediction.unwrap();
        assert!(prediction.log_density.iter().all(|value| value.is_finite()));
        for row in prediction.probabilities.chunks(classes) {
            assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
}

fn use_solution(solution: &Solution) {
    if let Ok(mixture) = Mixture::from_solution(solution) {
        use_mixture(&mixture);
    }
    let (domain, settings) = (
        solution.domain(),
        CertifySettings::default().max_boxes(8).open_boxes(16),
    );
    let data =
        Matrix::row_major(&domain.lower()[..domain.dimension()], 1, domain.dimension()).unwrap();
    if let Ok(certificate) = cpgd::certify(data, None, solution, &settings, &mut Control::new()) {
        assert!(certificate.bounds.lower_bound <= certificate.bounds.upper_bound);
        assert!(!certificate.to_json().contains("null"), "{certificate:?}");
    }
}
