//! The paper's non-degeneracy diagnostics, each marked as proved or estimated.

use crate::input;
use crate::text::number::{self, Direction};
use crate::text::{self, layout};
use anyhow::{Result, ensure};
use cpgd::{Annotations, Certificate, Diagnostics, Interval, Problem, Solution};
use cpgd_table::Table;

/// The most rows of Υ, whose least eigenvalue takes time cubic in them and cannot be interrupted.
const MAX_ORDER: usize = 1_000;
/// The significant digits of the bound on η, which differs from 1 by about the relative gap.
const ETA_DIGITS: usize = 9;
/// The significant digits of an estimate.
const ESTIMATE_DIGITS: i32 = 4;

pub struct Report {
    /// A proved upper bound on η over the domain.
    eta: Option<f64>,
    estimates: Diagnostics,
    curvatures: Vec<f64>,
}

impl Report {
    /// Warns if there can be none: the result that they describe is still worth having.
    pub fn new(
        table: &Table,
        solution: &Solution,
        certificate: Option<&Certificate>,
    ) -> Option<Self> {
        Self::estimate(table, solution, certificate)
            .inspect_err(|error| text::warning(format_args!("no diagnostics: {error}")))
            .ok()
    }

    fn estimate(
        table: &Table,
        solution: &Solution,
        certificate: Option<&Certificate>,
    ) -> Result<Self> {
        let sample = input::sample(table, solution.tau())?;
        let measure = solution.measure();

        let order = measure.len() * (1 + 2 * measure.dimension());
        ensure!(
            order <= MAX_ORDER,
            "the atoms have {order} parameters, and the limit is {MAX_ORDER}"
        );

        let problem = Problem::new(&sample, solution.kappa(), solution.domain())?;
        let mut curvatures = vec![0.0; measure.len()];
        let mut workspace = vec![0.0; problem.diagnostics_workspace_len(measure.len())];
        let estimates = problem.diagnostics(&measure, &mut curvatures, &mut workspace)?;

        Ok(Self {
            eta: certificate.map(|certificate| eta_upper_bound(certificate, solution.kappa())),
            estimates,
            curvatures,
        })
    }

    /// `annotations`, with these diagnostics among them.
    pub fn annotate<'a>(&'a self, annotations: Annotations<'a>) -> Annotations<'a> {
        annotations.diagnostics(&self.estimates, &self.curvatures, self.eta)
    }

    pub fn to_text(&self) -> String {
        let mut rows = vec![["", "quantity", "value", "the assumption asks"].map(String::from)];
        let mut hint = "";

        if let Some(eta) = self.eta {
            let bound = format!("≤ {}", number::bound(eta, ETA_DIGITS, Direction::Up));
            let quantity = "dual certificate η, over the domain";
            rows.push(["proved", quantity, &bound, "≤ 1"].map(String::from));
        } else {
            hint = "With --gap, a bound on η is proved too.\n";
        }
        rows.extend(self.estimated_rows());

        format!(
            "Non-degeneracy (estimates are taken at this solution, not at the optimum):\n{}{hint}",
            layout::left(&rows)
        )
    }

    fn estimated_rows(&self) -> Vec<[String; 4]> {
        let estimates = &self.estimates;
        let shown = |value: f64| number::significant(value, ESTIMATE_DIGITS);
        let mut rows = Vec::new();
        let mut add = |quantity: &str, value: String, asked: &str| {
            rows.push(["estimated".into(), quantity.into(), value, asked.into()]);
        };

        for (j, &curvature) in self.curvatures.iter().enumerate() {
            let quantity = format!("curvature ε₂ at atom {}", j + 1);
            add(&quantity, shown(curvature), "> 0");
        }

        if let Some(eigenvalue) = estimates.least_gram_eigenvalue {
            add("least eigenvalue of Υ", shown(eigenvalue), "> 0");
        }

        if let Some(separation) = estimates.separation {
            let asked = match estimates.required_separation {
                Some(delta) => format!("≥ Δ_τ = {} (sufficient)", shown(delta)),
                None => "nothing: Δ_τ needs τ ≤ u_min".into(),
            };
            add("least separation of two atoms", shown(separation), &asked);
        }

        let on_boundary = estimates.atoms_on_boundary.to_string();
        add("atoms on the domain's boundary", on_boundary, "0");

        rows
    }
}

/// η = 1 - J'/κ is greatest where J' is least, which the certificate encloses.
fn eta_upper_bound(certificate: &Certificate, kappa: f64) -> f64 {
    (Interval::from(1.0) - certificate.least_first_variation / kappa).upper()
}
