//! The solution file.

use super::annotations::Annotations;
use super::certificate::CertificateFile;
use super::error::FileError;
use super::format;
use super::json::{concat_rows, parse, print_joined};
use super::uniqueness::UniquenessFile;
use crate::blasso::Solution;
use crate::control::Status;
use crate::geometry::Domain;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::validate::{Range, check_dimension, check_length};
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};
use serde_json::Value;

impl Solution {
    /// The solution file.
    pub fn to_json(&self) -> String {
        self.to_json_with(&Annotations::default())
    }

    /// The solution file, with the keys of `annotations` after its own.
    pub fn to_json_with(&self, annotations: &Annotations) -> String {
        let mut file = SolutionFile::new(self);
        if annotations.keys.uniqueness.is_some() {
            file.uniqueness = Value::Null;
        }
        print_joined(&file, &annotations.keys)
    }

    /// Reads a solution file, from this library or any other solver. Its `objective`, `status`,
    /// `certificate` and `uniqueness` are optional, and are kept unchecked if they have our form.
    ///
    /// ```
    /// let solution = cpgd::Solution::from_json(
    ///     r#"{"format": 1, "tau": 0.2, "kappa": 0.01,
    ///         "domain": {"t_min": [-4], "t_max": [4], "u_min": [0.2], "u_max": [4]},
    ///         "omega": [0.45], "means": [[0]], "std_devs": [[1.5]]}"#,
    /// )?;
    ///
    /// assert_eq!(solution.measure().points(), [0.0, 1.5]);
    /// assert_eq!(solution.status(), None);
    /// # Ok::<(), cpgd::FileError>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not JSON, has a format that this release does not read, lacks a key, or has a
    /// value of the wrong type, shape or range.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        parse::<SolutionFile>(text, "solution")?.load()
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct SolutionFile {
    #[serde(deserialize_with = "super::whole::one")]
    format: u64,
    tau: f64,
    kappa: f64,
    domain: DomainFile,
    omega: Vec<f64>,
    means: Vec<Vec<f64>>,
    std_devs: Vec<Vec<f64>>,
    /// Another solver's file may hold anything under the last four keys.
    #[serde(default)]
    objective: Value,
    #[serde(default)]
    status: Value,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    certificate: Value,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    uniqueness: Value,
}

impl SolutionFile {
    pub(super) fn new(solution: &Solution) -> Self {
        let measure = solution.measure();
        let certificate = solution.certificate().map(CertificateFile::new);
        let uniqueness = solution.uniqueness().map(UniquenessFile::new);

        Self {
            format: format::of_solution(solution),
            tau: solution.tau(),
            kappa: solution.kappa(),
            domain: DomainFile::new(&solution.domain()),
            omega: measure.omega().into(),
            means: measure
                .atoms()
                .map(|(_, x)| Point::new(x).means().into())
                .collect(),
            std_devs: measure
                .atoms()
                .map(|(_, x)| Point::new(x).std_devs().into())
                .collect(),
            objective: solution.objective().into(),
            status: solution.status().map(Status::name).into(),
            certificate: serde_json::to_value(certificate).unwrap_or_default(),
            uniqueness: serde_json::to_value(uniqueness).unwrap_or_default(),
        }
    }

    pub(super) fn load(self) -> Result<Solution, FileError> {
        let d = self.domain.check()?;
        let points = self.points(d)?;
        let lower = [self.domain.t_min, self.domain.u_min].concat();
        let upper = [self.domain.t_max, self.domain.u_max].concat();

        let domain = Domain::new(&lower, &upper)?;
        let measure = Measure::new(d, &self.omega, &points)?;
        let mut solution = Solution::new(self.tau, self.kappa, domain, measure)?;

        // What does not have our form is dropped.
        let certificate = serde_json::from_value(self.certificate).ok();
        let uniqueness = serde_json::from_value(self.uniqueness).ok();
        solution.objective = self.objective.as_f64();
        solution.status = self.status.as_str().and_then(Status::from_name);
        solution.certificate = certificate.and_then(CertificateFile::load);
        solution.uniqueness = uniqueness.and_then(UniquenessFile::load);

        Ok(solution)
    }

    /// The atoms as points (t, u), one after another. Errors name the file's keys.
    fn points(&self, d: usize) -> Result<Vec<f64>, FileError> {
        let means = concat_rows("means", &self.means, self.omega.len(), d)?;
        let std_devs = concat_rows("std_devs", &self.std_devs, self.omega.len(), d)?;
        Range::Coordinate.check_all("means", &means)?;
        Range::LengthOrZero.check_all("std_devs", &std_devs)?;

        let mut points = Vec::new();
        for (t, u) in self.means.iter().zip(&self.std_devs) {
            points.extend_from_slice(t);
            points.extend_from_slice(u);
        }
        Ok(points)
    }
}

#[derive(Serialize, Deserialize)]
struct DomainFile {
    t_min: Vec<f64>,
    t_max: Vec<f64>,
    u_min: Vec<f64>,
    u_max: Vec<f64>,
}

impl DomainFile {
    fn new(domain: &Domain) -> Self {
        let (t_min, u_min) = domain.lower().split_at(domain.dimension());
        let (t_max, u_max) = domain.upper().split_at(domain.dimension());

        Self {
            t_min: t_min.into(),
            t_max: t_max.into(),
            u_min: u_min.into(),
            u_max: u_max.into(),
        }
    }

    /// Checks each key under its own name, and returns the dimension.
    fn check(&self) -> Result<usize, FileError> {
        let d = check_dimension(self.t_min.len())?;

        for (key, values, range) in [
            ("t_min", &self.t_min, Range::Coordinate),
            ("t_max", &self.t_max, Range::Coordinate),
            ("u_min", &self.u_min, Range::Length),
            ("u_max", &self.u_max, Range::Length),
        ] {
            check_length(key, values.len(), d)?;
            range.check_all(key, values)?;
        }
        Ok(d)
    }
}
