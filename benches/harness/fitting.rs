//! `fit`, the same refinement from other starts, and the paper's scores.

use crate::request::{Request, Result, Table, timed};
use cpgd::unstable::fit_from;
use cpgd::{Control, FitSettings, GroundDistance, Mixture};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

/// With `centres`, that many from k-means++ take the place of the BLASSO's path.
pub fn fit(request: &Request) -> Result<Value> {
    let table = Table::read(request)?;
    let mut settings = FitSettings::default();
    if let Ok(cap) = request.count("max_components") {
        settings = settings.max_components(cap);
    }
    let (data, mut control) = (
        table.matrix()?,
        Control::new().threads(request.count("threads")?),
    );
    let (fitted, seconds) = timed(|| match request.count("centres") {
        Ok(count) => fit_from(data, &settings, |cells, weights| {
            k_means_plus_plus(cells, weights, count)
        }),
        Err(_) => cpgd::fit(data, None, &settings, &mut control),
    });
    let mixture = fitted?.mixture;
    Ok(json!({
        "seconds": seconds,
        "weights": mixture.weights(),
        "means": mixture.means().collect::<Vec<_>>(),
        "std_devs": mixture.std_devs().collect::<Vec<_>>(),
    }))
}

/// Draws each centre from the rows, with odds of weight times squared distance to the nearest one
/// so far. `cells` holds the rows column by column.
fn k_means_plus_plus(cells: &[f64], weights: &[f64], count: usize) -> Vec<Vec<f64>> {
    let (n, mut random) = (weights.len(), Xoshiro256PlusPlus::seed_from_u64(0));
    let (mut centres, mut odds) = (Vec::new(), weights.to_vec());
    for _ in 0..count {
        let mut left =
            (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64 * odds.iter().sum::<f64>();
        let drawn = odds.iter().position(|odds| {
            left -= odds;
            left < 0.0
        });
        // Every distinct row is a centre already.
        let Some(row) = drawn else { break };
        let mut squares = vec![0.0; n];
        for column in cells.chunks_exact(n) {
            squares
                .iter_mut()
                .zip(column)
                .for_each(|(sum, cell)| *sum += (cell - column[row]).powi(2));
        }
        for ((odds, weight), square) in odds.iter_mut().zip(weights).zip(squares) {
            *odds = if centres.is_empty() {
                weight * square
            } else {
                odds.min(weight * square)
            };
        }
        centres.push(cells.chunks_exact(n).map(|column| column[row]).collect());
    }
    centres
}

fn mixture(request: &Request, key: &str) -> Result<Mixture> {
    let part = Request(&request.0[key]);
    let weights = part.numbers("weights")?;
    let means = part.numbers("means")?;
    let std_devs = part.numbers("std_devs")?;
    Ok(Mixture::new(part.count("d")?, &weights, &means, &std_devs)?)
}

/// The log-density of each row under `model`, of which the sum is returned.
pub fn log_density(request: &Request) -> Result<Value> {
    let table = Table::read(request)?;
    let data = table.matrix()?;
    let model = mixture(request, "model")?;

    let (levels, seconds) = timed(|| model.log_density(data));
    Ok(json!({ "seconds": seconds, "sum": levels?.iter().sum::<f64>() }))
}

/// The transport costs from `truth` to `estimate`, and the divergence over `draws` rows if any.
pub fn scores(request: &Request) -> Result<Value> {
    let read = |key: &str| mixture(request, key);
    let (truth, estimate, draws) = (read("truth")?, read("estimate")?, request.count("draws")?);
    let mut scores = Vec::new();
    for ground in [
        GroundDistance::Semi,
        GroundDistance::FisherRao,
        GroundDistance::Euclidean,
    ] {
        scores.push(truth.transport_cost(&estimate, ground)?);
    }
    if draws > 0 {
        scores.push(truth.kl_divergence(&estimate, draws, request.count("seed")? as u64)?);
    }
    Ok(json!({ "scores": scores }))
}
