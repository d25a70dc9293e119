//! What a user should be told about a fit, and what to do about it.

use crate::control::Status;
use crate::mixture::Mixture;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

#[derive(Default)]
pub(super) struct Notes {
    pub rescaled_weights: bool,
    pub capped: bool,
    pub hurried: bool,
    pub no_atoms: bool,
    pub no_blasso: bool,
}

impl Notes {
    /// Components are numbered from 1, as people count.
    pub(super) fn sentences(
        &self,
        mixture: &Mixture,
        ranges: &[(f64, f64)],
        floors: &[f64],
        total_weight: f64,
        status: Status,
    ) -> Vec<String> {
        let mut all = Vec::new();
        let numbers = |chosen: &dyn Fn(usize) -> bool| {
            let list: Vec<String> = (0..mixture.components())
                .filter(|&j| chosen(j))
                .map(|j| format!("{}", j + 1))
                .collect();
            (!list.is_empty()).then(|| {
                format!(
                    "component{} {}",
                    if list.len() > 1 { "s" } else { "" },
                    list.join(", ")
                )
            })
        };
        match status {
            Status::Converged => {}
            Status::IterationLimit => all.push("The likelihood was still rising slowly at the limit on steps; some components overlap heavily.".into()),
            _ => all.push(format!("The fit was stopped early ({status}), and this is the best mixture so far. Let it run to the end for a better one.")),
        }
        if self.hurried {
            all.push("The search was cut short to save time, so a mixture with a somewhat better BIC may exist. Long searches suggest data that are not a few Gaussians: try transforming the columns, or a lower cap.".into());
        }
        if self.capped {
            all.push(format!("The cap on the number of components ({}) binds: more would fit better. Raise the maximum to allow them.", mixture.components()));
        }
        for (k, name) in mixture.columns().iter().enumerate() {
            if ranges[k].0 == ranges[k].1 {
                all.push(format!(
                    "Column \"{name}\" is constant, so its standard deviation is held at a floor of {:.1e}, which inflates the likelihood. Leave the column out.",
                    mixture.components.std_devs(0)[k]
                ));
            } else if let Some(list) =
                numbers(&|j| mixture.components.std_devs(j)[k] <= floors[k] * (1.0 + 1e-9))
            {
                all.push(format!(
                    "In column \"{name}\", the standard deviation of {list} is held at a floor of {:.2e}, set by the step between values. Check for ties, coarse rounding or a code for missing data.",
                    floors[k]
                ));
            }
        }
        if let Some(list) =
            numbers(&|j| mixture.components() > 1 && mixture.weights()[j] * total_weight < 2.5)
        {
            all.push(format!(
                "At most two rows belong to {list}. Check them for outliers or a code for missing data."
            ));
        }
        if self.rescaled_weights {
            all.push("A weight counts copies of its row, but these average less than 1, so they were scaled to average 1 for the likelihood and the BIC.".into());
        }
        if self.no_atoms {
            all.push(
                "The BLASSO solution has no atoms, so this is a single Gaussian. Lower kappa."
                    .into(),
            );
        }
        if self.no_blasso {
            all.push("The BLASSO objective does not fit a double for these columns, so the components come from splits alone and nothing can be certified.".into());
        }
        all
    }
}
