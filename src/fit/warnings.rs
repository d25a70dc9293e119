//! What a user should be told about a fit, and what to do about it.

use crate::control::Status;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// What the stage that chose the components tells the report.
#[derive(Clone, Copy, Default)]
pub(super) struct Remarks {
    /// More components than the cap allows would fit better.
    pub capped: bool,
    /// The search gave up being thorough.
    pub hurried: bool,
    /// The BLASSO solution is the empty measure.
    pub no_atoms: bool,
}

/// A warning, which prints as a sentence or two. Components count from 0 here.
pub(super) enum Warning {
    /// The polish ran out of steps.
    StillRising,
    /// A limit or the caller stopped the fit.
    Stopped(Status),
    /// The search ran out of work.
    Hurried,
    /// The cap, which is this many components, binds.
    Capped(usize),
    ConstantColumn {
        column: String,
        floor: f64,
    },
    /// Some standard deviations in a column are as small as they may be.
    AtFloor {
        column: String,
        components: Vec<usize>,
        floor: f64,
        /// Whether the caller gave the floor.
        is_given: bool,
    },
    /// Some components have two rows at most.
    FewRows {
        components: Vec<usize>,
    },
    WeightsScaledUp,
    /// The paper's estimator has no components.
    NoAtoms,
    /// No BLASSO problem could be posed.
    NoBlasso,
    /// The proof's search found a mixture with a BIC lower by `gain`, which the fit returns.
    Adopted {
        components_before: usize,
        gain: f64,
    },
    /// It found one that the fit does not return.
    NotAdopted {
        components: usize,
        gain: f64,
        objection: Objection,
    },
}

/// Why a fit does not adopt a mixture of a better BIC.
#[derive(Clone, Copy)]
pub(super) enum Objection {
    /// The guards against spikes charge more than it gains, or it is below the fit's floors.
    Spikes,
    /// It has more components than the cap allows.
    Cap,
    /// The paper's estimator was asked for.
    Unrefined,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StillRising => f.write_str(
                "The likelihood was still rising slowly at the limit on steps; some components \
                 overlap heavily.",
            ),
            Self::Stopped(status) => write!(
                f,
                "The fit was stopped early ({status}), and this is the best mixture so far. Let it \
                 run to the end for a better one."
            ),
            Self::Hurried => f.write_str(
                "The search was cut short to save time, so a mixture with a somewhat better BIC \
                 may exist. Long searches suggest data that are not a few Gaussians: try \
                 transforming the columns, or a lower cap.",
            ),
            Self::Capped(cap) => write!(
                f,
                "The cap on the number of components ({cap}) binds: more would fit better. Raise \
                 the maximum to allow them."
            ),
            Self::ConstantColumn { column, floor } => write!(
                f,
                "Column \"{column}\" is constant, so its standard deviation is held at a floor of \
                 {floor:.1e}, which inflates the likelihood. Leave the column out."
            ),
            Self::AtFloor {
                column,
                components,
                floor,
                is_given: true,
            } => write!(
                f,
                "In column \"{column}\", the standard deviation of {} is held at the floor that \
                 was given, {floor:.2e}.",
                Numbered(components)
            ),
            Self::AtFloor {
                column,
                components,
                floor,
                is_given: false,
            } => write!(
                f,
                "In column \"{column}\", the standard deviation of {} is held at a floor of \
                 {floor:.2e}, set by the step between values. Check for ties, coarse rounding or a \
                 code for missing data.",
                Numbered(components)
            ),
            Self::FewRows { components } => write!(
                f,
                "At most two rows belong to {}. Check them for outliers or a code for missing data.",
                Numbered(components)
            ),
            Self::WeightsScaledUp => f.write_str(
                "A weight counts copies of its row, but these average less than 1, so they were \
                 scaled to average 1 for the likelihood and the BIC.",
            ),
            Self::NoAtoms => f.write_str(
                "The BLASSO solution has no atoms, so this is a single Gaussian. Lower kappa.",
            ),
            Self::NoBlasso => f.write_str(
                "The BLASSO objective does not fit a double for these columns, so the components \
                 come from splits alone and nothing can be certified.",
            ),
            Self::Adopted {
                components_before,
                gain,
            } => write!(
                f,
                "The proof found a better mixture than the fit's own of {}, and this is it. Its \
                 BIC is {} lower.",
                Counted(*components_before),
                Gain(*gain)
            ),
            Self::NotAdopted {
                components,
                gain,
                objection,
            } => write!(
                f,
                "The proof found a mixture of {} whose BIC is {} lower. {objection}",
                Counted(*components),
                Gain(*gain)
            ),
        }
    }
}

impl fmt::Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Spikes => {
                "The guards against spikes reject it, since it gains from a few rows or from ties. \
                 Raise the least standard deviation to leave such mixtures out."
            }
            Self::Cap => {
                "The cap on the number of components rejects it. Raise the maximum to allow it."
            }
            Self::Unrefined => "It was not adopted, since the unrefined estimator was asked for.",
        })
    }
}

/// Prints with two decimals, unless those would show nothing.
struct Gain(f64);

impl fmt::Display for Gain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 0.01 {
            write!(f, "{:.0e}", self.0)
        } else {
            write!(f, "{:.2}", self.0)
        }
    }
}

/// Prints as "1 component" or "3 components".
struct Counted(usize);

impl fmt::Display for Counted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.0 == 1 {
            "component"
        } else {
            "components"
        };
        write!(f, "{} {noun}", self.0)
    }
}

/// Prints as "component 2" or "components 1, 3": from 1, as people count.
struct Numbered<'a>(&'a [usize]);

impl fmt::Display for Numbered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.len() > 1 {
            "components"
        } else {
            "component"
        })?;
        for (place, j) in self.0.iter().enumerate() {
            let separator = if place == 0 { " " } else { ", " };
            write!(f, "{separator}{}", j + 1)?;
        }
        Ok(())
    }
}
