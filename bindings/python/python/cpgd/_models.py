"""Any kind of fitted model as a `Mixture`. scikit-learn's are known by their attributes."""

from typing import Any

import numpy as np

from ._arrays import as_doubles
from ._native import Fit, Mixture


def as_mixture(model: object) -> tuple[Mixture, list[str] | None]:
    """The mixture of `model`, and the columns to take from a data frame, unless they go by their place."""
    if isinstance(model, Fit):
        model = model.mixture
    if isinstance(model, Mixture):
        return model, model.columns

    names = getattr(model, "feature_names_in_", None)
    columns = None if names is None else list(names)
    if (fit := as_fit(model)) is not None:
        return fit.mixture, columns
    if hasattr(model, "covariance_type") and hasattr(model, "means_"):
        return from_sklearn(model, columns), columns
    raise TypeError(
        "the model must be a Mixture, a Fit or a GaussianMixture that has been fitted, "
        f"and this {type(model).__name__} is none of them"
    )


def as_fit(model: object) -> Fit | None:
    """`model` if it is a `Fit`, or that of a fitted `GaussianMixture`."""
    fit = getattr(model, "result_", model)
    return fit if isinstance(fit, Fit) else None


def fitted_options(model: object) -> dict[str, object]:
    """The options of a `GaussianMixture` that say which rows and mixtures it chose among."""
    if isinstance(model, Fit) or as_fit(model) is None:
        return {}
    return {name: getattr(model, name) for name in ("min_std_devs", "sampling_weights", "allow_missing")}


def from_sklearn(model: Any, columns: list[str] | None) -> Mixture:
    """The mixture of a fitted `sklearn.mixture` estimator, whose covariances must be diagonal."""
    means = as_doubles(model.means_)
    variances = as_doubles(model.covariances_)
    if model.covariance_type != "diag":
        if model.covariance_type != "spherical" and means.shape[1] > 1:
            raise ValueError(
                f"the model's covariance_type must be 'diag' or 'spherical', not {model.covariance_type!r}"
            )
        variances = np.broadcast_to(variances.reshape(-1, 1), means.shape)

    # Weights that were fitted in single precision sum to 1 only in that precision.
    weights = as_doubles(model.weights_)
    return Mixture(weights / weights.sum(), means, np.sqrt(variances), columns=columns)
