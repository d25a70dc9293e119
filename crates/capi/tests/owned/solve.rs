//! Solutions and their certificates.

use crate::common::*;
use crate::take;
use cpgd::*;
use cpgd_capi::*;
use std::mem::offset_of;
use std::ptr::null;

#[test]
fn every_setting_of_solve_reaches_rust() -> Result<()> {
    let proof = cpgd_certify_settings {
        max_boxes: 100,
        ..Default::default()
    };
    let given = cpgd_solve_settings {
        u_min: 0.2,
        u_max: 0.9,
        algorithm: CPGD_ALGORITHM_NATURAL,
        particles: 3,
        alpha: 0.3,
        beta: 0.1,
        max_iterations: 7,
        certify: &proof,
        seed: 5,
        ..Default::default()
    };

    let budget = CertifySettings::default().max_boxes(100);
    let settings = SolveSettings::new(TAU, KAPPA)
        .u_min(0.2)
        .u_max(0.9)
        .algorithm(Algorithm::Natural)
        .particles(3)
        .step_sizes(0.3, 0.1)
        .max_iterations(7)
        .certify(budget)
        .seed(5);
    let rust = solve(matrix(), Some(&WEIGHTS), &settings, &mut Control::new())?;

    unsafe {
        let solution = get!(cpgd_solve(
            &DATA,
            WEIGHTS.as_ptr(),
            TAU,
            KAPPA,
            &given,
            null()
        ));
        assert_eq!(take(get!(cpgd_solution_to_json(solution))), rust.to_json());

        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert_eq!(
            (read(info.measure), Some(info.objective)),
            (rust.measure(), rust.objective())
        );
        assert_same_certificate(&*info.certificate, rust.certificate().unwrap());

        let again = get!(cpgd_certify(&DATA, WEIGHTS.as_ptr(), solution, &proof, null()) -> cpgd_certificate);
        assert_same_certificate(
            &again,
            &certify(
                matrix(),
                Some(&WEIGHTS),
                &rust,
                &budget,
                &mut Control::new(),
            )?,
        );
        cpgd_solution_free(solution);
    }
    Ok(())
}

#[test]
fn a_unique_optimum_reaches_c_unless_the_callers_structs_end_before_it() -> Result<()> {
    let control = &mut Control::new();
    let rust = solve(
        matrix(),
        None,
        &SolveSettings::new(TAU, KAPPA).unique(true),
        control,
    )?;
    let again = certify_unique(matrix(), None, &rust, &CertifySettings::default(), control)?;
    assert_eq!(again.1.status, Status::Proved);

    let mut given = cpgd_solve_settings {
        unique: 1,
        ..Default::default()
    };
    unsafe {
        let solution = get!(cpgd_solve(&DATA, null(), TAU, KAPPA, &given, null()));
        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert_same_uniqueness(&*info.uniqueness, rust.uniqueness().unwrap());

        let mut certificate = *info.certificate;
        let found = get!(cpgd_certify_unique(&DATA, null(), solution, null(), null(), &mut certificate) -> cpgd_uniqueness);
        assert_same_certificate(&certificate, &again.0);
        assert_same_uniqueness(&found, &again.1);
        cpgd_solution_free(solution);

        given.size = offset_of!(cpgd_solve_settings, unique);
        let solution = get!(cpgd_solve(&DATA, null(), TAU, KAPPA, &given, null()));
        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert!(info.uniqueness.is_null() && info.certificate.is_null());
        cpgd_solution_free(solution);
    }
    Ok(())
}
