//! The words of each warning: the cause, and the cure. A cure is named by the program's flag, whose
//! word the library and the bindings use too.

use super::{Cause, Objection, Place, Warning};
use core::fmt;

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
            Self::PassedOver { components, gain } => write!(
                f,
                "The mixture of {} has a BIC that is {} lower. {}",
                Counted(*components),
                Gain(*gain),
                Objection::Spikes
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
                place,
                components,
                floor,
                cause: Cause::GivenFloor,
            } => write!(
                f,
                "{place}, the standard deviation of {} is held at the floor that was given, \
                 {floor:.2e}.",
                Numbered(components)
            ),
            Self::AtFloor {
                place,
                components,
                floor,
                cause,
            } => write!(
                f,
                "{place}, the standard deviation of {} is held at a floor of {floor:.2e}, set by \
                 the step between values. {cause}",
                Numbered(components)
            ),
            Self::FewRows { components } => write!(
                f,
                "At most two rows belong to {}. Check them for outliers or a code for missing data.",
                Numbered(components)
            ),
            Self::Correlated {
                columns: [first, second],
            } => write!(
                f,
                "Columns \"{first}\" and \"{second}\" are correlated within clusters, and a tilted \
                 cluster takes several components. Try --decorrelate."
            ),
            Self::Skewed { column } => write!(
                f,
                "Column \"{column}\" is skewed within clusters, which takes several components for \
                 each. It would be better in logarithms."
            ),
            Self::RepeatedRows { copies } => write!(
                f,
                "Rows repeat, {copies:.1} times on average, which rounding does not explain. Each \
                 copy counts as evidence, and so adds components. Remove the copies unless they \
                 are separate observations."
            ),
            Self::WeightsScaledUp { are_shares } => {
                f.write_str(
                    "A weight counts copies of its row, but these average less than 1, so they were \
                     scaled to average 1 for the likelihood and the BIC. ",
                )?;
                if *are_shares {
                    f.write_str(
                        "If they are a histogram's shares, give counts in their place, since the \
                         sample size decides the number of components. ",
                    )?;
                }
                f.write_str("For survey weights, use --sampling-weights.")
            }
            Self::FractionalWeights => f.write_str(
                "A weight counts copies of its row, but these are not whole numbers. For survey \
                 weights, use --sampling-weights, or there will be too many components.",
            ),
            Self::FewValues { column, values } => write!(
                f,
                "Column \"{column}\" has only {values} distinct values, and components form around \
                 them. If they are categories, leave the column out with --columns."
            ),
            Self::Dates { column } => write!(
                f,
                "Column \"{column}\" looks like dates, but is fitted as a measurement. Leave it out \
                 with --columns."
            ),
            Self::Identifiers { column } => write!(
                f,
                "Column \"{column}\" looks like an identifier, but is fitted as a measurement. Leave \
                 it out with --columns."
            ),
            Self::BinEdges { low, high } => write!(
                f,
                "Columns \"{low}\" and \"{high}\" look like the edges of a histogram's bins, but are \
                 fitted as two measurements. Give them with --interval {low},{high} and the counts \
                 with --weights."
            ),
            Self::CountColumn { column } => write!(
                f,
                "Column \"{column}\" looks like the counts of a histogram, but is fitted as a \
                 measurement. Give it with --weights {column}."
            ),
            Self::UnequalBins => f.write_str(
                "The values look like the midpoints of bins of unequal widths, and components form \
                 around the wide ones. Give the edges of the bins with --interval.",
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
            Self::BelowFloor { components, gain } => write!(
                f,
                "The proof holds only above its floor. Below it, a mixture of {} has a BIC {} \
                 lower. To cover that mixture too, lower --min-std.",
                Counted(*components),
                Gain(*gain)
            ),
            Self::EvidenceTooLarge => f.write_str(
                "The proof holds, but is too large to export, so it has no evidence. That needs \
                 at most 20,000 rows and 5 columns, and trees that are not too large.",
            ),
            Self::OtherTotalWeight { table, fitted } => write!(
                f,
                "The model was fitted to rows of total weight {fitted}, but these have {table}. \
                 The proof is about these. If they are meant to be the same, give the same rows \
                 and weights."
            ),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column(name) => write!(f, "In column \"{name}\""),
            Self::Axis(k) => write!(f, "Along learned axis {}", k + 1),
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ties | Self::GivenFloor => {
                f.write_str("Check for ties, coarse rounding or a code for missing data.")
            }
            Self::Zeros => f.write_str(
                "Many values are exactly 0, which may stand for missing data: then use --na 0 \
                 --missing use. For a detection limit, use --interval.",
            ),
            Self::Limit(limit) => write!(
                f,
                "Many values are exactly {limit}, at the end of the column's range. If that is a \
                 detection limit or censoring, give the rows with --interval. If it is a code for \
                 missing data, use --na."
            ),
            Self::Collinearity => f.write_str(
                "Check for ties, or for a column that follows from the others, which inflates the \
                 likelihood.",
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
            Self::Count => "It was not adopted, since that count was not asked for.",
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
