//! What a box costs, in plain evaluations of J'.

use crate::certify::problem;
use crate::request::{Atoms, Corners, Request, Result, Table, timed};
use cpgd::{CertifySettings, Control, Interval, JetErrors, Metric, Observation, Order, Sample};
use serde_json::{Value, json};
use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A sample that counts its passes over the rows.
struct Counted<'a>(Sample<'a>, AtomicU64);

impl Observation for Counted<'_> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn tau(&self) -> f64 {
        self.0.tau()
    }

    fn scratch_len(&self) -> usize {
        self.0.scratch_len()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> cpgd::Result<JetErrors> {
        self.1.fetch_add(1, Relaxed);
        self.0.data_term(x, order, jet, scratch)
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> cpgd::Result<Interval> {
        self.0.norm_squared(control, scratch)
    }

    fn is_nonnegative(&self) -> bool {
        self.0.is_nonnegative()
    }

    fn norm_bound(&self) -> f64 {
        self.0.norm_bound()
    }
}

/// Times a certificate and `Problem::hessian`, which forms the value and the gradient on its way.
/// A second certificate, untimed, counts the passes over the rows.
pub fn box_cost(request: &Request) -> Result<Value> {
    const ROUNDS: usize = 2000;
    let (table, corners, atoms) = (
        Table::read(request)?,
        Corners::read(request)?,
        Atoms::read(request)?,
    );
    let counted = Counted(
        Sample::new(table.matrix()?, request.number("tau")?)?,
        AtomicU64::new(0),
    );
    let (plain, measure) = (problem(request, &counted.0, &corners)?, atoms.measure()?);
    let (settings, m) = (CertifySettings::default(), 2 * plain.dimension());
    let (mut workspace, mut point) = (vec![1.0; settings.workspace_len(&plain, 1)], vec![0.0; m]);
    let counting = problem(request, &counted, &corners)?;
    counting.certify(
        &measure,
        &settings,
        &mut Control::new(),
        &mut point,
        &mut workspace,
    )?;
    let (certificate, seconds) = timed(|| {
        plain.certify(
            &measure,
            &settings,
            &mut Control::new(),
            &mut point,
            &mut workspace,
        )
    });

    let points = measure.points().repeat(ROUNDS);
    let mut hessians = vec![1.0; points.len() * m];
    let (result, evaluations) = timed(|| {
        plain.hessian(
            &measure,
            Metric::Euclidean,
            &points,
            &mut hessians,
            &mut workspace,
        )
    });
    result?;
    black_box(hessians);
    Ok(json!({
        "seconds": seconds,
        "boxes": certificate?.boxes,
        "passes": counted.1.load(Relaxed),
        "evaluation_seconds": evaluations / (ROUNDS * measure.len()) as f64,
    }))
}
