//! The exponential map gives a point of the domain or a typed error, whose fraction stays inside.

#![no_main]

use arbitrary::{Result, Unstructured};
use cpgd::{Domain, Error, Geometry};
use cpgd_fuzz::{magnitude, number, several, show};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured) -> Result<()> {
    let (d, scale) = (input.int_in_range(1..=3)?, magnitude(input, 135)?);
    let tau = if input.arbitrary()? {
        scale * magnitude(input, 135)?
    } else {
        0.0
    };
    // Three sorted values of each coordinate: the lower corner, the point and the upper corner.
    let values = several(2 * d, |i| {
        let mut three = several(3, |_| {
            Ok(scale
                * if i < d {
                    number(input)?
                } else {
                    magnitude(input, 135)?
                })
        })?;
        three.sort_by(f64::total_cmp);
        Ok(three)
    })?;
    let [lower, x, upper] =
        [0, 1, 2].map(|j| values.iter().map(|three| three[j]).collect::<Vec<_>>());
    let velocity = several(2 * d, |_| {
        Ok(scale * number(input)? * magnitude(input, 300)?)
    })?;
    show((tau, &lower, &x, &upper, &velocity));
    let Ok(geometry) = Geometry::new(tau) else {
        return Ok(());
    };
    let on_the_manifold = |end: &[f64]| geometry.distance(&x, end).is_ok_and(f64::is_finite);
    check(
        &velocity,
        |velocity, end| geometry.exp(&x, velocity, end),
        on_the_manifold,
    );
    if let Ok(domain) = Domain::new(&lower, &upper) {
        check(
            &velocity,
            |velocity, end| geometry.exp_within(&domain, &x, velocity, end),
            |end| domain.contains(end),
        );
    }
    Ok(())
}

fn check(
    velocity: &[f64],
    exp: impl Fn(&[f64], &mut [f64]) -> cpgd::Result<()>,
    inside: impl Fn(&[f64]) -> bool,
) {
    const UNTOUCHED: f64 = -7.0;
    let mut end = vec![UNTOUCHED; velocity.len()];
    match exp(velocity, &mut end) {
        Ok(()) => {}
        Err(Error::LeavesDomain { axis, fraction }) => {
            assert!(2 * axis < velocity.len() && (0.0..1.0).contains(&fraction));
            assert!(end.iter().all(|&value| value == UNTOUCHED));
            let shorter: Vec<f64> = velocity.iter().map(|speed| fraction * speed).collect();
            assert_eq!(
                exp(&shorter, &mut end),
                Ok(()),
                "at the fraction {fraction:e}"
            );
        }
        Err(Error::InvalidValue { .. }) => return,
        Err(error) => panic!("{error:?}"),
    }
    assert!(
        end.iter().all(|value| value.is_finite()) && inside(&end),
        "{end:?}"
    );
}
