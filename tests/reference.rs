//! Every 30-digit value of fixtures/reference_values.json, on the vector path and the portable one.

mod common;

use approx::assert_relative_eq;
use common::*;
use cpgd::{Control, Domain, Geometry, Kernel, Measure, Metric, Observation, Problem, Sample};
use serde_json::Value;

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::String(digits) => vec![digits.parse().unwrap()],
        number => vec![number.as_f64().unwrap()],
    }
}

#[test]
fn every_reference_value_is_matched() {
    let cases: Vec<Value> =
        serde_json::from_str(&std::fs::read_to_string(fixture("reference_values.json")).unwrap())
            .unwrap();
    assert_eq!(cases.len(), 12);

    for (case, portable) in cases.iter().flat_map(|case| [(case, false), (case, true)]) {
        let [tau, kappa, data, omega, atoms, x, velocity] =
            ["tau", "kappa", "data", "omega", "atoms", "x", "velocity"]
                .map(|key| numbers(&case["input"][key]));
        let (m, tau) = (x.len(), tau[0]);
        let sample = Sample::new(rows(&data, m / 2), tau).unwrap();
        let sample = if portable { sample.portable() } else { sample };
        let problem = Problem::new(&sample, kappa[0], Domain::new(&x, &x).unwrap()).unwrap();
        let (measure, geometry) = (
            Measure::new(m / 2, &omega, &atoms).unwrap(),
            Geometry::new(tau).unwrap(),
        );
        let memory = &mut workspace(problem.workspace_len());
        let end = written(m, |out| geometry.exp(&x, &velocity, out));

        for (key, expected) in case["expected"].as_object().unwrap() {
            let got = match key.as_str() {
                "kernel_x_atom0" => vec![Kernel::new(tau).unwrap().value(&x, &atoms[..m]).unwrap()],
                "metric_diagonal" => written(m, |out| geometry.metric(&x, out)),
                "observation_norm_squared" => {
                    vec![
                        sample
                            .norm_squared(&mut Control::new(), memory)
                            .unwrap()
                            .midpoint(),
                    ]
                }
                "objective" => vec![objective(&problem, &measure)],
                "first_variation" => first_variation(&problem, &measure, &x),
                "gradient" => written(m, |out| {
                    problem.gradient(&measure, Metric::Euclidean, &x, out, memory)
                }),
                "riemannian_gradient" => written(m, |out| {
                    problem.gradient(&measure, Metric::Riemannian, &x, out, memory)
                }),
                "riemannian_hessian" => written(m * m, |out| {
                    problem.hessian(&measure, Metric::Riemannian, &x, out, memory)
                }),
                "exp_x_velocity" => end.clone(),
                "distance_x_to_exp" => vec![geometry.distance(&x, &end).unwrap()],
                other => panic!("no check for {other}"),
            };
            assert_relative_eq!(got, numbers(expected), max_relative = REFERENCE);
        }
    }
}
