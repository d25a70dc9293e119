//! The settings that several functions read from their keyword arguments.

use crate::arrays::Vector;
use crate::failure::Result;
use crate::options::{Options, choose};
use cpgd::{Algorithm, CertifySettings, ProveSettings};

pub fn certify_settings(options: &Options) -> Result<CertifySettings> {
    let mut settings = CertifySettings::default();
    settings = options.set("gap", settings, CertifySettings::gap)?;
    settings = options.set("max_boxes", settings, CertifySettings::max_boxes)?;
    options.set("open_boxes", settings, CertifySettings::open_boxes)
}

pub fn prove_settings(options: &Options) -> Result<ProveSettings> {
    let mut settings = ProveSettings::default();
    settings = options.set("bic_gap", settings, ProveSettings::bic_gap)?;
    settings = options.set("min_std_devs", settings, |s, Vector(v)| s.min_std_devs(v))?;
    settings = options.set("same_count", settings, ProveSettings::same_count)?;
    settings = options.set("evidence", settings, ProveSettings::evidence)?;
    settings = options.set("max_nodes", settings, ProveSettings::max_nodes)?;
    options.set("open_nodes", settings, ProveSettings::open_nodes)
}

pub fn algorithm(name: &str) -> Result<Algorithm> {
    let choices = [
        ("euclidean", Algorithm::Euclidean),
        ("natural", Algorithm::Natural),
        ("riemannian", Algorithm::Riemannian),
        ("log_scale", Algorithm::LogScale),
        ("guarded", Algorithm::Guarded),
        ("backtracking", Algorithm::Backtracking),
        ("adagrad", Algorithm::AdaGrad),
    ];
    choose("algorithm", name, &choices)
}
