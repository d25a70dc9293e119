"""Results that are plain data. A status is the word that the JSON files use, such as "time_limit"."""

from __future__ import annotations

from dataclasses import InitVar, dataclass
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from ._arrays import Doubles, Indices

if TYPE_CHECKING:
    from ._native import Mixture


class Interval(NamedTuple):
    """An enclosure: the true value lies between the two ends."""

    lower: float
    upper: float

    def __contains__(self, value: object) -> bool:
        return bool(self.lower <= value <= self.upper)  # type: ignore[operator]


class DataTerm(NamedTuple):
    """The inner product of y with the feature of a point, and its 2d first and 2d by 2d second derivatives.

    With v² = u² + τ²/2 on each axis, they are taken in the coordinates (t/v, ln v), where the divisor v is held
    fixed at the point. `errors` bounds the absolute error of the value, of each first derivative and of each
    second one. With infinite bounds the solvers work, and the certificates refuse.
    """

    value: float
    gradient: Doubles | None = None
    hessian: Doubles | None = None
    errors: tuple[float, float, float] = (inf, inf, inf)


class Prediction(NamedTuple):
    """For each row: its most probable component or group, the probability of each, and its log-density."""

    labels: Indices
    probabilities: Doubles
    log_density: Doubles


@dataclass(frozen=True)
class Progress:
    """What `on_progress` is told: `done` units of `total`, where that is known.

    `stage` is "compress", "norm", "solve", "certify", "refine" or "prove".
    """

    stage: str
    done: int
    total: int | None


@dataclass(frozen=True)
class Christoffel:
    """The Christoffel symbols of one axis that are not zero: Γᵗ_tu, Γᵘ_tt and Γᵘ_uu."""

    t_tu: float
    u_tt: float
    u_uu: float


@dataclass(frozen=True)
class Enclosures:
    """Proved enclosures of J(μ), ‖y‖, ‖Ψμ - y‖, ‖μ‖ and Σ ωⱼ J'(xⱼ), which is 0 at an optimum."""

    objective: Interval
    observation_norm: Interval
    residual_norm: Interval
    mass: Interval
    slackness: Interval


@dataclass(frozen=True)
class StepLimits:
    """Limits on the steps ω ← ω exp(-α J') and x ← exp(-β grad J'), and a bound on ‖grad J'‖.

    Within them J falls by at least ½ Σ ω (α J'² + β ‖grad J'‖²), the second term over the particles that
    move.
    """

    alpha: float
    beta: float
    gradient_bound: float


@dataclass(frozen=True)
class StepReport:
    """The sizes of a descent's last step, and for a guarded algorithm the least fall of J."""

    alpha: float
    beta: float
    guaranteed_decrease: float


@dataclass(frozen=True)
class Bounds:
    """`lower_bound` ≤ the optimum ≤ J(μ) ≤ `upper_bound`, rounding included."""

    lower_bound: float
    upper_bound: float
    gap: float
    relative_gap: float


@dataclass(frozen=True)
class Written:
    """A result that keeps the library's text of it. `dataclasses.replace` refuses one, so the two agree."""

    json: InitVar[str]

    def __post_init__(self, json: str) -> None:
        vars(self)["_json"] = json

    def to_json(self) -> str:
        """The result as a JSON object."""
        return str(vars(self)["_json"])


@dataclass(frozen=True)
class Certificate(Bounds, Written):
    """What is proved of a measure's BLASSO objective. Every bound is true whatever the status.

    `status` is "certified" if the gap asked for is proved. `least_first_variation` encloses the infimum of
    J' over the domain, and `Problem.certify` gives the `best_point` at which it found the least J'.
    """

    status: str
    least_first_variation: Interval
    boxes: int
    best_point: tuple[float, ...] | None


@dataclass(frozen=True)
class Uniqueness:
    """Whether the BLASSO has one optimum. Unless `status` is "proved" nothing is claimed.

    Each ω, t and u of the optimum is within `radius` of the measure's. With the status "not_optimal",
    `Problem.certify_unique` gives a `best_point` where an atom is missing.
    """

    status: str
    atoms: int
    radius: float | None
    atoms_on_boundary: int | None
    least_curvature: float | None
    least_gram_eigenvalue: float | None
    boxes: int
    best_point: tuple[float, ...] | None


@dataclass(frozen=True)
class Diagnostics:
    """Estimates of ε₂ at each atom, of the least eigenvalue of Υ, and of the separation against Δ_τ."""

    curvatures: tuple[float, ...]
    least_curvature: float | None
    least_gram_eigenvalue: float | None
    separation: float | None
    required_separation: float | None
    atoms_on_boundary: int


@dataclass(frozen=True)
class CountScore:
    """The best mixture that a fit found with one number of components."""

    components: int
    log_likelihood: float
    bic: float


@dataclass(frozen=True)
class PathStep:
    """One BLASSO problem of a fit's path, for the scaled columns."""

    tau: float
    kappa: float
    atoms: int
    components: int
    bic: float
    held_out: float | None


@dataclass(frozen=True)
class Proof(Written):
    """What is proved of a model, against the diagonal mixtures no narrower than `min_std_devs`.

    Every bound is true whatever the status, rounding included.

    Attributes
    ----------
    status
        "certified" if the gap asked for is proved, "refuted" if a mixture beats the model by more, and else
        the limit that was reached.
    components, log_likelihood, bic
        The model's, on this data. They are no bounds.
    bic_lower_bound
        No mixture of any number of components has a lower BIC.
    bic_gap
        No mixture that the model was judged against has a BIC more than this below the model's.
    possible_components
        The counts that may match or beat the model's BIC.
    log_likelihood_bounds, least_bics
        Bounds for 1, 2, … components. The last holds for any larger number too.
    best_log_likelihoods
        The best found for 1, 2, … components. They are no part of the proof.
    better
        If the model is refuted, the best mixture that was found.
    below_floor, below_floor_log_likelihood
        A mixture that beats the model but is too narrow for `min_std_devs`, if one was found.
    evidence
        The JSON text for a checker, if it was asked for and is not too large.
    warnings, warning_codes
        What `prove` warned of. A fit keeps these among its own.
    """

    status: str
    same_count: bool
    learned_axes: bool
    components: int
    log_likelihood: float
    bic: float
    total_weight: float
    min_std_devs: tuple[float, ...]
    bic_lower_bound: float
    bic_gap: float
    possible_components: tuple[int, ...]
    log_likelihood_bounds: tuple[float, ...]
    least_bics: tuple[float, ...]
    best_log_likelihoods: tuple[float | None, ...]
    nodes: int
    better: Mixture | None
    below_floor: Mixture | None = None
    below_floor_log_likelihood: float | None = None
    evidence: str | None = None
    warnings: tuple[str, ...] = ()
    warning_codes: tuple[str, ...] = ()
