"""Gaussian mixtures by the Beurling-LASSO, with proofs of global optimality that include rounding.

`fit` finds a mixture and its number of components, and `prove` shows that none is better.
`GaussianMixture` is the same fit as a scikit-learn estimator, and is the one name that needs scikit-learn.

A *point* of the kernel is (t₁…t_d, u₁…u_d): the means, then the standard deviations.
"""

from typing import TYPE_CHECKING

from ._blasso import certify, certify_unique, solve
from ._errors import FitWarning, LeavesDomainError
from ._fit import fit, prove
from ._native import (
    CesaroAverage,
    Descent,
    Domain,
    Fit,
    Geometry,
    Kernel,
    Measure,
    Mixture,
    Observation,
    Problem,
    ScaledSolution,
    Solution,
    Solver,
    __version__,
    likelihood_bound,
)
from ._options import CertifyOptions, Control, FitOptions, ProveOptions, SolveOptions
from ._records import (
    Bounds,
    Certificate,
    Christoffel,
    CountScore,
    DataTerm,
    Diagnostics,
    Enclosures,
    Interval,
    PathStep,
    Prediction,
    Progress,
    Proof,
    StepLimits,
    StepReport,
    Uniqueness,
)
from ._stream import fit_stream

# `GaussianMixture` is left out, so that `from cpgd import *` works without scikit-learn.
__all__ = [
    "Bounds",
    "Certificate",
    "CertifyOptions",
    "CesaroAverage",
    "Christoffel",
    "Control",
    "CountScore",
    "DataTerm",
    "Descent",
    "Diagnostics",
    "Domain",
    "Enclosures",
    "Fit",
    "FitOptions",
    "FitWarning",
    "Geometry",
    "Interval",
    "Kernel",
    "LeavesDomainError",
    "Measure",
    "Mixture",
    "Observation",
    "PathStep",
    "Prediction",
    "Problem",
    "Progress",
    "Proof",
    "ProveOptions",
    "ScaledSolution",
    "Solution",
    "SolveOptions",
    "Solver",
    "StepLimits",
    "StepReport",
    "Uniqueness",
    "certify",
    "certify_unique",
    "fit",
    "fit_stream",
    "likelihood_bound",
    "prove",
    "solve",
]

if TYPE_CHECKING:
    from ._estimator import GaussianMixture

    __all__ += ["GaussianMixture", "__version__"]
else:

    def __getattr__(name: str) -> type:
        if name != "GaussianMixture":
            raise AttributeError(f"module 'cpgd' has no attribute {name!r}")
        from ._estimator import GaussianMixture

        return GaussianMixture
