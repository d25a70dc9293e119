"""The keyword arguments that several functions share. One that is `None` has the library's default."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from ._records import Progress

Algorithm: TypeAlias = Literal[
    "euclidean", "natural", "riemannian", "log_scale", "guarded", "backtracking", "adagrad"
]
Floors: TypeAlias = ArrayLike | Mapping[str, float]


class Control(TypedDict, total=False):
    """The options of all long work. A stop at a limit is a status, and comes with the best result so far.

    Ctrl-C, or an exception in `on_progress`, is raised with that result as its `partial_result`.

    Attributes
    ----------
    threads
        The default is 1. Results do not depend on it.
    time_limit
        In seconds.
    on_progress
        Is called with a `Progress` between units of work, on the calling thread. Returning `True` stops
        the work, with the status "interrupted".
    """

    threads: int | None
    time_limit: float | None
    on_progress: Callable[[Progress], object] | None


class CertifyOptions(TypedDict, total=False):
    """The aim and the budget of a certificate.

    Attributes
    ----------
    gap
        The relative gap to prove. The default is 1e-6.
    max_boxes, open_boxes
        The most boxes to bound (10⁸), and to hold at once (2¹⁸).
    """

    gap: float | None
    max_boxes: int | None
    open_boxes: int | None


class ProveOptions(TypedDict, total=False):
    """The aim and the budget of a proof of the likelihood.

    Attributes
    ----------
    bic_gap
        Proves that no mixture has a BIC more than this below the model's. The default is 0.1.
    min_std_devs
        The floor of the standard deviations that the proof covers: one, or one for each column, in order or
        by name. The default is half the model's narrowest.
    same_count
        Judges the model only against mixtures of its own number of components.
    max_nodes, open_nodes
        The most nodes to examine (10⁷), and to hold at once (2¹⁸).
    evidence
        Keeps what a checker needs, as `Proof.evidence`.
    """

    bic_gap: float | None
    min_std_devs: Floors | None
    same_count: bool | None
    max_nodes: int | None
    open_nodes: int | None
    evidence: bool | None


class CertifyCall(CertifyOptions, Control, total=False):
    """The keyword arguments of a call that gives a certificate."""


class ProveCall(ProveOptions, Control, total=False):
    """The keyword arguments of `prove`."""

    sampling_weights: bool | None
    allow_missing: bool | None


class SolveOptions(Control, total=False):
    """The options of `solve`, with those of `Control`.

    Attributes
    ----------
    t_min, t_max
        The range of the means, in every column. The default is each column's own range.
    u_min, u_max
        The range of the standard deviations. The default is from τ to half of each column's range.
    algorithm, step_sizes
        One of the paper's algorithms in place of the default solver, and its (α, β).
    particles
        The particles of one of the paper's algorithms (20), or the default solver's room (256).
    certify
        `True` or `CertifyOptions`, to solve until a gap is proved.
    unique
        Also proves that the optimum is unique.
    """

    t_min: float | None
    t_max: float | None
    u_min: float | None
    u_max: float | None
    algorithm: Algorithm | None
    step_sizes: tuple[float, float] | None
    particles: int | None
    max_iterations: int | None
    certify: bool | CertifyOptions | None
    unique: bool | None
    seed: int | None


class FitOptions(Control, total=False):
    """The options of `fit` and `fit_stream`, with those of `Control`. The defaults need no tuning.

    Attributes
    ----------
    columns
        The columns to take from a data frame, or the names of an array's.
    allow_missing
        A NaN is a missing cell, and its row counts by the cells that it has.
    sampling_weights
        The weights are shares of a population, and count no copies.
    intervals
        The two columns are the ends of intervals of one variable. An open end is infinite or NaN.
    max_components
        The cap on the number of components. The default is 100.
    components
        Exactly this many components.
    counts
        Fits each number of components in a range such as `range(1, 6)`, for `Fit.counts`.
    min_std_devs
        The floor of the standard deviations: one, or one for each column, in order or by name.
    decorrelate
        Learns axes that all the components share, and keeps them if they lower the BIC.
    start
        Starts from a model, of any kind that `prove` takes.
    tau, kappa, selection, scale_columns
        Fix the BLASSO's τ or κ, for the scaled columns; or say how they are chosen.
    refine
        With `False`, gives the paper's own estimator.
    prove
        `True` or `ProveOptions`, for `Fit.proof`. A better mixture that the proof finds is adopted.
    certify
        `True` or `CertifyOptions`, to certify `Fit.blasso`.
    """

    columns: Sequence[str] | None
    allow_missing: bool | None
    sampling_weights: bool | None
    intervals: bool | None
    max_components: int | None
    components: int | None
    counts: range | None
    min_std_devs: Floors | None
    decorrelate: bool | None
    start: object
    seed: int | None
    tau: float | None
    kappa: float | None
    selection: Literal["bic", "held_out"] | None
    scale_columns: bool | None
    refine: bool | None
    prove: bool | ProveOptions | None
    certify: bool | CertifyOptions | None
