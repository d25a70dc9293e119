//! The certificate, alone or inside a solution file.

use super::annotations::Annotations;
use super::json::print_joined;
use crate::certificate::{Bounds, Certificate};
use crate::control::Status;
use crate::numeric::interval::Interval;
use alloc::string::String;
use serde::{Deserialize, Serialize};

impl Certificate {
    /// The certificate as a JSON object.
    pub fn to_json(&self) -> String {
        self.to_json_with(&Annotations::default())
    }

    /// The same object, with the keys of `annotations` after its own.
    pub fn to_json_with(&self, annotations: &Annotations) -> String {
        print_joined(&CertificateFile::new(self), &annotations.keys)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct CertificateFile {
    lower_bound: f64,
    upper_bound: f64,
    gap: f64,
    relative_gap: f64,
    status: String,
    least_first_variation: [f64; 2],
    #[serde(deserialize_with = "super::whole::one")]
    boxes: u64,
}

impl CertificateFile {
    pub(super) fn new(certificate: &Certificate) -> Self {
        let bounds = certificate.bounds;
        let least = certificate.least_first_variation;

        Self {
            lower_bound: bounds.lower_bound,
            upper_bound: bounds.upper_bound,
            gap: bounds.gap,
            relative_gap: bounds.relative_gap,
            status: certificate.status.name().into(),
            least_first_variation: [least.lower(), least.upper()],
            boxes: certificate.boxes,
        }
    }

    /// `None` if the status is unknown, or the enclosure is no interval.
    pub(super) fn load(self) -> Option<Certificate> {
        let [lower, upper] = self.least_first_variation;

        Some(Certificate {
            bounds: Bounds {
                lower_bound: self.lower_bound,
                upper_bound: self.upper_bound,
                gap: self.gap,
                relative_gap: self.relative_gap,
            },
            least_first_variation: Interval::new(lower, upper).ok()?,
            status: Status::from_name(&self.status)?,
            boxes: self.boxes,
        })
    }
}
