//! Predictions, scores and names.

use crate::common::*;
use cpgd::*;
use cpgd_capi::*;
use std::ptr::{null, null_mut};

#[test]
fn predictions_and_scores_agree_with_rust() -> Result<()> {
    let (weights, means, std_devs) = ([0.4, 0.6], [-2.0, 0.0, 2.0, 1.0], [1.0, 0.5, 2.0, 0.7]);
    let (r, other) = (
        Mixture::new(2, &weights, &means, &std_devs)?,
        Mixture::new(2, &[1.0], &[0.0; 2], &[1.0; 2])?,
    );

    unsafe {
        let m = get!(cpgd_mixture_new(
            2,
            2,
            weights.as_ptr(),
            means.as_ptr(),
            std_devs.as_ptr(),
            null()
        ));
        let json = other.to_json();
        let o = get!(cpgd_mixture_from_json(json.as_ptr().cast(), json.len()));

        let (mut labels, mut probabilities, expected) = ([9; 6], [0.0; 12], r.predict(matrix())?);
        assert_eq!(
            get!(cpgd_mixture_predict(m, &DATA, labels.as_mut_ptr(), probabilities.as_mut_ptr()) -> [6]),
            expected.log_density
        );
        assert_eq!(
            (labels.to_vec(), probabilities.to_vec()),
            (expected.labels, expected.probabilities)
        );
        assert_eq!(
            get!(cpgd_mixture_predict(m, &DATA, null_mut(), null_mut()) -> [6]),
            expected.log_density
        );
        assert_eq!(
            get!(cpgd_mixture_log_likelihood(m, &DATA, null())),
            r.log_likelihood(matrix(), None)?
        );
        assert_eq!(
            get!(cpgd_mixture_bic(m, &DATA, WEIGHTS.as_ptr())),
            r.bic(matrix(), Some(&WEIGHTS))?
        );
        assert_eq!(
            get!(cpgd_mixture_aic(m, &DATA, null())),
            r.aic(matrix(), None)?
        );
        assert_eq!(
            get!(cpgd_mixture_kl_divergence(m, o, 50, 2)),
            r.kl_divergence(&other, 50, 2)?
        );

        for (code, ground) in [
            (CPGD_GROUND_DISTANCE_SEMI, GroundDistance::Semi),
            (CPGD_GROUND_DISTANCE_FISHER_RAO, GroundDistance::FisherRao),
            (CPGD_GROUND_DISTANCE_EUCLIDEAN, GroundDistance::Euclidean),
        ] {
            assert_eq!(
                get!(cpgd_mixture_transport_cost(m, o, code)),
                r.transport_cost(&other, ground)?
            );
        }

        cpgd_mixture_free(m);
        cpgd_mixture_free(o);
    }
    Ok(())
}

#[test]
fn a_name_that_c_cannot_hold_is_refused_and_not_cut() -> Result<()> {
    let json = Mixture::new(1, &[1.0], &[0.0], &[1.0])?
        .with_columns(vec!["a\0b".into()])?
        .to_json();
    let mut mixture = null_mut();
    let code = unsafe {
        cpgd_mixture_from_json(json.as_ptr().cast(), json.len(), &mut mixture, null_mut())
    };
    assert_eq!((code, mixture), (CPGD_ERROR_TEXT, null_mut()));
    Ok(())
}
