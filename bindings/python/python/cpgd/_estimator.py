"""`fit` as a scikit-learn estimator."""

import numbers
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

try:
    from joblib import effective_n_jobs
    from sklearn.base import BaseEstimator, DensityMixin
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("cpgd.GaussianMixture needs scikit-learn 1.6 or later; cpgd.fit does not") from error

from ._arrays import Doubles, Indices, Table, as_doubles, column_names
from ._fit import fit
from ._models import as_mixture
from ._native import Mixture
from ._options import ProveOptions
from ._records import Prediction


class GaussianMixture(DensityMixin, BaseEstimator):  # type: ignore[misc]
    """A Gaussian mixture with diagonal covariances that finds its own number of components.

    Parameters
    ----------
    n_components : int or None, default=None
        Exactly this many components. By default the BIC chooses.
    max_components : int, default=100
        The most that the BIC may choose.
    counts : range or None, default=None
        Fits each number of components in the range, for `result_.counts`.
    min_std_devs : float, array-like of shape (n_features,) or None, default=None
        The floor of the standard deviations. The default is half the step between a column's values.
    decorrelate : bool, default=False
        Learns axes that all the components share, and keeps them if they lower the BIC.
    groups : bool, default=False
        `predict` and `predict_proba` give groups of overlapping components, which are clusters of any shape.
    allow_missing : bool, default=False
        A NaN is a missing cell, and its row counts by the cells that it has.
    sampling_weights : bool, default=False
        `sample_weight` gives shares of a population, and counts no copies.
    start : Mixture, Fit or None, default=None
        A model to start from.
    prove : bool or dict, default=False
        Proves the mixture globally best, with these `ProveOptions`. Give a `time_limit` too.
    time_limit : float or None, default=None
        The most seconds for a fit, which then keeps the best mixture so far.
    n_jobs : int or None, default=None
        The number of threads, as joblib counts them. Results do not depend on it.
    random_state : int, RandomState or None, default=0
        Seeds `fit` and `sample`. An int is the library's seed.

    Attributes
    ----------
    n_components_ : int
    weights_ : ndarray of shape (n_components_,)
    means_ : ndarray of shape (n_components_, n_features)
    covariances_ : ndarray
        The variances, of shape (n_components_, n_features). With `decorrelate`, the whole matrices.
    converged_ : bool
    proof_ : Proof or None
    result_ : Fit
        Everything about the fit. Its mixture is the one that predicts, and the arrays above are copies.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Only for a data frame. Later ones may have these columns in any order, and others too.
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        max_components: int = 100,
        counts: range | None = None,
        min_std_devs: ArrayLike | None = None,
        decorrelate: bool = False,
        groups: bool = False,
        allow_missing: bool = False,
        sampling_weights: bool = False,
        start: object = None,
        prove: bool | ProveOptions = False,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.n_components = n_components
        self.max_components = max_components
        self.counts = counts
        self.min_std_devs = min_std_devs
        self.decorrelate = decorrelate
        self.groups = groups
        self.allow_missing = allow_missing
        self.sampling_weights = sampling_weights
        self.start = start
        self.prove = prove
        self.time_limit = time_limit
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Table, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fits the mixture. A weight counts copies of its row, and `y` is ignored."""
        # A fit that fails must not leave the last one behind, under the names of these columns.
        if hasattr(self, "result_"):
            delattr(self, "result_")

        names = column_names(X)
        if names is not None and self.start is not None:
            check_same_order(names, as_mixture(self.start)[1])
        rows = self._rows(X, reset=True)

        weights = None if sample_weight is None else as_doubles(sample_weight, "sample_weight")
        if weights is not None and not weights.any():
            raise ValueError("sample_weight must have a weight that is not zero")

        self.result_ = fit(
            rows,
            weights=weights,
            columns=names,
            components=self.n_components,
            max_components=self.max_components,
            counts=self.counts,
            min_std_devs=self.min_std_devs,
            decorrelate=self.decorrelate,
            allow_missing=self.allow_missing,
            sampling_weights=self.sampling_weights,
            start=self.start,
            prove=self.prove,
            time_limit=self.time_limit,
            threads=effective_n_jobs(self.n_jobs),
            seed=self._seed(),
        )

        mixture = self.result_.mixture
        self.n_components_ = mixture.components
        self.weights_ = mixture.weights
        self.means_ = mixture.means
        self.covariances_ = mixture.covariances if self.decorrelate else mixture.std_devs**2
        self.converged_ = self.result_.status == "converged"
        self.proof_ = self.result_.proof
        return self

    def fit_predict(self, X: Table, y: object = None, sample_weight: ArrayLike | None = None) -> Indices:
        """Fits the mixture, and labels the same rows."""
        return self.fit(X, y, sample_weight).predict(X)

    def predict(self, X: Table) -> Indices:
        """The most probable component, or group, of each row."""
        return self._predict(X).labels

    def predict_proba(self, X: Table) -> Doubles:
        """The probability of each component, or group, for each row."""
        return self._predict(X).probabilities

    def score_samples(self, X: Table) -> Doubles:
        """The log-density of each row."""
        return self._mixture().log_density(self._rows(X), allow_missing=self.allow_missing)

    def score(self, X: Table, y: object = None, sample_weight: ArrayLike | None = None) -> float:
        """The mean log-density of the rows."""
        return float(np.average(self.score_samples(X), weights=sample_weight))  # type: ignore[arg-type]

    def bic(self, X: Table) -> float:
        """The Bayesian information criterion on these rows. Lower is better."""
        return self._mixture().bic(self._rows(X), allow_missing=self.allow_missing)

    def aic(self, X: Table) -> float:
        """The Akaike information criterion on these rows. Lower is better."""
        return self._mixture().aic(self._rows(X), allow_missing=self.allow_missing)

    def sample(self, n_samples: int = 1) -> tuple[Doubles, Indices]:
        """Draws rows, and returns them with the label that `predict` uses for the component of each."""
        mixture = self._mixture()
        if n_samples < 1:
            raise ValueError(f"n_samples must be at least 1, not {n_samples}")
        rows, components = mixture.sample(n_samples, seed=self._seed())
        return rows, mixture.groups[components] if self.groups else components

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "result_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.allow_missing
        return tags

    def _mixture(self) -> Mixture:
        check_is_fitted(self)
        return self.result_.mixture

    def _predict(self, X: Table) -> Prediction:
        return self._mixture().predict(self._rows(X), groups=self.groups, allow_missing=self.allow_missing)

    def _rows(self, X: Any, reset: bool = False) -> Doubles:
        """Checks `X` as scikit-learn does, once the fitted columns are found in it by name."""
        if not reset and hasattr(self, "feature_names_in_"):
            names, fitted = column_names(X), list(self.feature_names_in_)
            if names is not None and names != fitted and set(fitted) <= set(names):
                X = X.select(fitted) if hasattr(type(X), "select") else X[fitted]

        finite = "allow-nan" if self.allow_missing else True
        return as_doubles(validate_data(self, X, reset=reset, dtype=np.float64, ensure_all_finite=finite))

    def _seed(self) -> int:
        if isinstance(self.random_state, numbers.Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**32, dtype=np.int64))


def check_same_order(names: list[str], start: list[str] | None) -> None:
    """Refuses a data frame whose columns are not those of the model to start from."""
    if start is not None and start != names:
        raise ValueError(f"start has the columns {start}, and X has {names}")
