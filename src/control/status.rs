//! Why work ended, and the names that files give the reasons.

use core::fmt;

/// Where a solver, a certificate or a fit stands. Every status comes with the best result so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// More steps would help.
    Running,
    /// The stopping rule was met. This alone proves nothing.
    Converged,
    /// The gap that was asked for is proved.
    Certified,
    /// The search ended, and J' is too far from the optimality conditions for the gap asked for.
    GapNotReached,
    /// The limit on iterations was reached.
    IterationLimit,
    /// A particle should be born, and there is no room for it.
    ParticleLimit,
    /// The budget of boxes, or of nodes, ran out.
    BoxLimit,
    /// The room for open boxes, or for open nodes, ran out.
    MemoryLimit,
    /// The time ran out.
    TimeLimit,
    /// Rounding errors are larger than the gap that was asked for.
    PrecisionLimit,
    /// The next step would reach u = 0 or overflow, and was not taken.
    Degenerate,
    /// The progress callback asked to stop.
    Interrupted,
    /// A mixture is proved to beat the model by more than the gap that was asked for.
    Refuted,
    /// The optimum is proved unique, with an atom near each of the measure's and no other.
    Proved,
    /// No stationary measure with these atoms could be singled out near this one. It may be far from
    /// the optimum, or have an atom too many; or the optimum may be degenerate.
    NotIsolated,
    /// J' is not proved to rise on every side of an atom.
    FlatMinimum,
    /// The stationary measure near this one is proved not to be the optimum: its J' is negative
    /// somewhere.
    NotOptimal,
}

/// Writes both directions from one list. A status that is left out of the list fails to compile in
/// `name`, so none can be written to a file that cannot be read back.
macro_rules! status_names {
    ($($status:ident => $name:literal,)*) => {
        impl Status {
            /// The name that JSON files use, such as `"time_limit"`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$status => $name,)*
                }
            }

            /// The status that has this [`name`](Self::name).
            #[cfg(feature = "serde")]
            pub(crate) fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$status),)*
                    _ => None,
                }
            }
        }
    };
}

status_names! {
    Running => "running",
    Converged => "converged",
    Certified => "certified",
    GapNotReached => "gap_not_reached",
    IterationLimit => "iteration_limit",
    ParticleLimit => "particle_limit",
    BoxLimit => "box_limit",
    MemoryLimit => "memory_limit",
    TimeLimit => "time_limit",
    PrecisionLimit => "precision_limit",
    Degenerate => "degenerate",
    Interrupted => "interrupted",
    Refuted => "refuted",
    Proved => "proved",
    NotIsolated => "not_isolated",
    FlatMinimum => "flat_minimum",
    NotOptimal => "not_optimal",
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
