//! The data term beside a scalar loop, the vector `exp` alone and the core's peak FMA rate.

use crate::request::{Request, Result, timed};
use crate::workload::{ROWS, Workload};
use cpgd::unstable::{fma_chains, sum_of_exp2};
use serde_json::{Value, json};
use std::hint::black_box;

/// Seconds per row, or per FMA: the fastest of `rounds` turns, which the four take in rotation.
pub fn data_term(request: &Request) -> Result<Value> {
    /// Calls in a turn. The first ones bring the rows back into the cache.
    const CALLS: usize = 8;
    const FMA_ROUNDS: usize = 2000;
    let workload = Workload::new(request.count("d")?)?;
    let (mut jet, mut vector) = (workload.jet(), workload.vector()?);
    let exponents: Vec<f64> = (0..ROWS)
        .map(|row| -20.0 * row as f64 / ROWS as f64)
        .collect();
    let turn = |best: &mut f64, work: &mut dyn FnMut()| {
        (0..CALLS).for_each(|_| *best = best.min(timed(&mut *work).1));
    };
    let mut best = [f64::INFINITY; 4];
    for _ in 0..request.count("rounds")? {
        turn(&mut best[0], &mut || vector(black_box(&mut jet)));
        turn(&mut best[1], &mut || workload.scalar(black_box(&mut jet)));
        turn(&mut best[2], &mut || {
            _ = black_box(sum_of_exp2(black_box(&exponents)))
        });
        turn(&mut best[3], &mut || {
            _ = black_box(fma_chains(black_box(FMA_ROUNDS)))
        });
    }
    Ok(json!({
        "vector": best[0] / ROWS as f64,
        "scalar": best[1] / ROWS as f64,
        "exp": best[2] / ROWS as f64,
        "fma": best[3] / (96 * FMA_ROUNDS) as f64,
    }))
}

pub fn instruction_set() -> Result<Value> {
    Ok(json!({ "name": Workload::new(1)?.sample()?.instruction_set() }))
}
