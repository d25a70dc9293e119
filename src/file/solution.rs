//! The solution file, and the certificate inside it.

use super::{FORMAT, FileError, flatten, parse, print, status_named};
use crate::blasso::Solution;
use crate::certificate::{Bounds, Certificate};
use crate::geometry::Domain;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::validate::{Range, check_length};
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
pub(super) struct SolutionFile {
    format: u64,
    tau: f64,
    kappa: f64,
    domain: DomainFile,
    omega: Vec<f64>,
    means: Vec<Vec<f64>>,
    std_devs: Vec<Vec<f64>>,
    /// Another solver's file may hold anything under the last three keys.
    #[serde(default)]
    objective: Value,
    #[serde(default)]
    status: Value,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    certificate: Value,
}

#[derive(Serialize, Deserialize)]
struct DomainFile {
    t_min: Vec<f64>,
    t_max: Vec<f64>,
    u_min: Vec<f64>,
    u_max: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct CertificateFile {
    lower_bound: f64,
    upper_bound: f64,
    gap: f64,
    relative_gap: f64,
    status: String,
    least_first_variation: [f64; 2],
    boxes: u64,
}

impl CertificateFile {
    fn new(certificate: &Certificate) -> Self {
        let Certificate {
            bounds:
                Bounds {
                    lower_bound,
                    upper_bound,
                    gap,
                    relative_gap,
                },
            least_first_variation: least,
            status,
            boxes,
        } = *certificate;
        let least_first_variation = [least.lower(), least.upper()];
        Self {
            lower_bound,
            upper_bound,
            gap,
            relative_gap,
            status: status.name().into(),
            least_first_variation,
            boxes,
        }
    }

    fn load(self) -> Option<Certificate> {
        let Self {
            lower_bound,
            upper_bound,
            gap,
            relative_gap,
            status,
            least_first_variation: [lower, upper],
            boxes,
        } = self;
        let (bounds, least_first_variation) = (
            Bounds {
                lower_bound,
                upper_bound,
                gap,
                relative_gap,
            },
            Interval::new(lower, upper).ok()?,
        );
        Some(Certificate {
            bounds,
            least_first_variation,
            status: status_named(&status)?,
            boxes,
        })
    }
}

impl SolutionFile {
    pub(super) fn new(solution: &Solution) -> Self {
        let (domain, measure) = (solution.domain(), solution.measure());
        let d = domain.dimension();
        let ((t_min, u_min), (t_max, u_max)) =
            (domain.lower().split_at(d), domain.upper().split_at(d));
        Self {
            format: FORMAT,
            tau: solution.tau(),
            kappa: solution.kappa(),
            domain: DomainFile {
                t_min: t_min.into(),
                t_max: t_max.into(),
                u_min: u_min.into(),
                u_max: u_max.into(),
            },
            omega: measure.omega().into(),
            means: measure.atoms().map(|(_, x)| x[..d].into()).collect(),
            std_devs: measure.atoms().map(|(_, x)| x[d..].into()).collect(),
            objective: solution.objective().into(),
            status: solution.status().map(|status| status.name()).into(),
            certificate: serde_json::to_value(solution.certificate().map(CertificateFile::new))
                .unwrap_or_default(),
        }
    }

    pub(super) fn load(self) -> Result<Solution, FileError> {
        let DomainFile {
            t_min,
            t_max,
            u_min,
            u_max,
        } = self.domain;
        let d = crate::validate::check_dimension(t_min.len())?;
        for (key, values, range) in [
            ("t_min", &t_min, Range::Coordinate),
            ("t_max", &t_max, Range::Coordinate),
            ("u_min", &u_min, Range::Length),
            ("u_max", &u_max, Range::Length),
        ] {
            check_length(key, values.len(), d)?;
            range.check_all(key, values)?;
        }
        let (means, std_devs) = (
            flatten("means", &self.means, self.omega.len(), d)?,
            flatten("std_devs", &self.std_devs, self.omega.len(), d)?,
        );
        Range::Coordinate.check_all("means", &means)?;
        Range::LengthOrZero.check_all("std_devs", &std_devs)?;
        let points: Vec<f64> = self
            .means
            .iter()
            .zip(&self.std_devs)
            .flat_map(|(t, u)| t.iter().chain(u))
            .copied()
            .collect();
        let (lower, upper) = ([t_min, u_min].concat(), [t_max, u_max].concat());
        let mut solution = Solution::new(
            self.tau,
            self.kappa,
            Domain::new(&lower, &upper)?,
            Measure::new(d, &self.omega, &points)?,
        )?;
        solution.objective = self.objective.as_f64();
        solution.status = self.status.as_str().and_then(status_named);
        solution.certificate = serde_json::from_value(self.certificate)
            .ok()
            .and_then(CertificateFile::load);
        Ok(solution)
    }
}

impl Solution {
    /// The solution file.
    pub fn to_json(&self) -> String {
        print(&SolutionFile::new(self))
    }

    /// Reads a solution file, from this library or any other solver. Its `objective`, `status` and
    /// `certificate` are optional, and are kept unchecked if they have our form.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        parse::<SolutionFile>(text, "solution")?.load()
    }
}

impl Certificate {
    /// The certificate as a JSON object.
    pub fn to_json(&self) -> String {
        print(&CertificateFile::new(self))
    }
}
