"""Solving and certifying the BLASSO in one call."""

from typing import Unpack

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Table
from ._native import ScaledSolution, Solution
from ._options import CertifyCall, SolveOptions
from ._records import Certificate, Uniqueness


def solve(
    data: Table,
    tau: float,
    kappa: float,
    *,
    weights: ArrayLike | None = None,
    **options: Unpack[SolveOptions],
) -> Solution:
    """Solves the BLASSO for the rows of `data`, with the means in their bounding box.

    The smoothing `tau` and the penalty `kappa` are in the data's units. `SolveOptions` describes the options.
    """
    return _native.solve(data, weights, tau, kappa, dict(options))


def certify(
    solution: Solution | ScaledSolution,
    data: Table,
    *,
    weights: ArrayLike | None = None,
    **options: Unpack[CertifyCall],
) -> Certificate:
    """Proves how far `solution` is from the BLASSO's optimum for the rows of `data`.

    For a fit's `blasso`, give the table that was fitted, and it is scaled here. The options are those of
    `CertifyOptions` and `Control`.
    """
    return _native.certify(*posed(solution, data, weights), weights, dict(options))


def certify_unique(
    solution: Solution | ScaledSolution,
    data: Table,
    *,
    weights: ArrayLike | None = None,
    **options: Unpack[CertifyCall],
) -> tuple[Certificate, Uniqueness]:
    """As `certify`, and then proves that the optimum is unique and bounds its distance from `solution`."""
    return _native.certify_unique(*posed(solution, data, weights), weights, dict(options))


def posed(
    solution: Solution | ScaledSolution, data: Table, weights: ArrayLike | None
) -> tuple[Solution, Table]:
    """A solution, with the table that it answers."""
    if isinstance(solution, ScaledSolution):
        return solution.solution, solution.scale_columns(data, weights=weights)
    return solution, data
