//! The optional keys at the end of a solution or a certificate.

use super::uniqueness::UniquenessFile;
use crate::estimates::Diagnostics;
use crate::uniqueness::Uniqueness;
use alloc::string::String;
use serde::Serialize;

/// What a file can record beside a solution or a certificate: the names of the columns, the
/// diagnostics, and a proof of uniqueness. The first two are for people and scripts, and `from_json`
/// passes over them.
///
/// ```
/// use cpgd::{Annotations, Domain, Measure, Solution};
///
/// let domain = Domain::new(&[-3.0, 0.1], &[3.0, 2.0])?;
/// let solution = Solution::new(0.5, 0.01, domain, Measure::new(1, &[0.3], &[2.0, 0.3])?)?;
/// let names = ["length".to_string()];
///
/// let text = solution.to_json_with(&Annotations::default().columns(&names));
/// assert!(text.contains("\"length\""));
/// assert_eq!(Solution::from_json(&text)?, solution);
/// # Ok::<(), cpgd::FileError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Annotations<'a> {
    pub(super) keys: AnnotationsFile<'a>,
}

impl<'a> Annotations<'a> {
    /// Adds the key `columns`, with these names.
    pub fn columns(mut self, names: &'a [String]) -> Self {
        self.keys.columns = Some(names);
        self
    }

    /// Adds the key `uniqueness`, in place of any that a solution has.
    pub fn uniqueness(mut self, uniqueness: &Uniqueness) -> Self {
        self.keys.uniqueness = Some(UniquenessFile::new(uniqueness));
        self
    }

    /// Adds the key `diagnostics`. `estimates` and `curvatures` are those of
    /// [`Problem::diagnostics`](crate::Problem::diagnostics). `eta_upper_bound` is recorded as
    /// proved, so it must come from a certificate's
    /// [`least_first_variation`](crate::Certificate::least_first_variation), rounded up.
    pub fn diagnostics(
        mut self,
        estimates: &Diagnostics,
        curvatures: &'a [f64],
        eta_upper_bound: Option<f64>,
    ) -> Self {
        self.keys.diagnostics = Some(DiagnosticsFile {
            estimated: EstimatedFile {
                atoms_on_boundary: estimates.atoms_on_boundary,
                curvatures,
                least_curvature: estimates.least_curvature,
                least_gram_eigenvalue: estimates.least_gram_eigenvalue,
                required_separation: estimates.required_separation,
                separation: estimates.separation,
            },
            proved: ProvedFile { eta_upper_bound },
        });
        self
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct AnnotationsFile<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) uniqueness: Option<UniquenessFile<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<DiagnosticsFile<'a>>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct DiagnosticsFile<'a> {
    estimated: EstimatedFile<'a>,
    proved: ProvedFile,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct EstimatedFile<'a> {
    atoms_on_boundary: usize,
    curvatures: &'a [f64],
    least_curvature: Option<f64>,
    least_gram_eigenvalue: Option<f64>,
    required_separation: Option<f64>,
    separation: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct ProvedFile {
    eta_upper_bound: Option<f64>,
}
