//! The paper's non-degeneracy diagnostics, each marked as proved or estimated.

use crate::text::number::{self, Direction};
use crate::text::{self, layout};
use anyhow::{Result, ensure};
use cpgd::{Certificate, Diagnostics, Interval, Problem, Sample, Solution};
use cpgd_table::Table;
use serde_json::{Value, json};

/// The most rows of Υ, whose least eigenvalue takes time cubic in them and cannot be interrupted.
const MAX_ORDER: usize = 1_000;

/// The observation that `solution` answers.
pub fn sample<'a>(table: &'a Table, solution: &Solution) -> Result<Sample<'a>> {
    let sample = Sample::new(crate::input::matrix(table)?, solution.tau())?;
    Ok(table
        .weights
        .as_deref()
        .map_or(Ok(sample), |weights| sample.with_weights(weights))?)
}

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
        let (sample, measure) = (sample(table, solution)?, solution.measure());
        let order = measure.len() * (1 + 2 * measure.dimension());
        ensure!(
            order <= MAX_ORDER,
            "the atoms have {order} parameters, and the limit is {MAX_ORDER}"
        );
        let problem = Problem::new(&sample, solution.kappa(), solution.domain())?;
        let mut curvatures = vec![0.0; measure.len()];
        let mut workspace = vec![0.0; problem.diagnostics_workspace_len(measure.len())];
        let estimates = problem.diagnostics(&measure, &mut curvatures, &mut workspace)?;
        let eta = certificate.map(|proof| {
            (Interval::from(1.0) - proof.least_first_variation / solution.kappa()).upper()
        });
        Ok(Self {
            eta,
            estimates,
            curvatures,
        })
    }

    pub fn to_json(&self) -> Value {
        json!({
            "proved": { "eta_upper_bound": self.eta },
            "estimated": {
                "curvatures": self.curvatures,
                "least_curvature": self.estimates.least_curvature,
                "least_gram_eigenvalue": self.estimates.least_gram_eigenvalue,
                "separation": self.estimates.separation,
                "required_separation": self.estimates.required_separation,
                "atoms_on_boundary": self.estimates.atoms_on_boundary,
            },
        })
    }

    pub fn to_text(&self) -> String {
        let mut rows = vec![["", "quantity", "value", "the assumption asks"].map(String::from)];
        let mut add = |kind: &str, name: &str, value: Option<String>, wanted: &str| {
            rows.extend(value.map(|value| [kind.into(), name.into(), value, wanted.into()]));
        };
        let shown = |value: Option<f64>| value.map(|value| number::significant(value, 4));
        let eta = self
            .eta
            .map(|eta| format!("≤ {}", number::bound(eta, 9, Direction::Up)));
        add("proved", "dual certificate η, over the domain", eta, "≤ 1");
        for (j, &curvature) in self.curvatures.iter().enumerate() {
            add(
                "estimated",
                &format!("curvature ε₂ at atom {}", j + 1),
                shown(Some(curvature)),
                "> 0",
            );
        }
        let estimates = &self.estimates;
        add(
            "estimated",
            "least eigenvalue of Υ",
            shown(estimates.least_gram_eigenvalue),
            "> 0",
        );
        let wanted = shown(estimates.required_separation)
            .map_or("nothing: Δ_τ needs τ ≤ u_min".into(), |delta| {
                format!("≥ Δ_τ = {delta} (sufficient)")
            });
        add(
            "estimated",
            "least separation of two atoms",
            shown(estimates.separation),
            &wanted,
        );
        add(
            "estimated",
            "atoms on the domain's boundary",
            Some(estimates.atoms_on_boundary.to_string()),
            "0",
        );
        let hint = if self.eta.is_none() {
            "With --gap, a bound on η is proved too.\n"
        } else {
            ""
        };
        format!(
            "Non-degeneracy (estimates are taken at this solution, not at the optimum):\n{}{hint}",
            layout::left(&rows)
        )
    }
}
