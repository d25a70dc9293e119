"""Mixtures and tables, in the forms that NumPy, the harness and the peers take."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp
from sklearn.mixture import GaussianMixture

from tools import WORK, Json

Array = NDArray[np.float64]


class Table:
    """Rows, and a file of their columns as doubles that lasts as long as this object."""

    def __init__(self, rows: Array) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        self.rows, self.d = rows, rows.shape[1]
        self.folder = tempfile.TemporaryDirectory(dir=WORK)
        self.path = Path(self.folder.name) / "columns.f64"
        self.path.write_bytes(rows.astype("<f8").tobytes(order="F"))

    def fields(self) -> Json:
        return {"data": str(self.path), "d": self.d}


@dataclass(frozen=True)
class Mixture:
    weights: Array
    means: Array
    std_devs: Array

    @staticmethod
    def of(weights: Any, means: Any, std_devs: Any) -> "Mixture":
        """Normalises the weights, and leaves out the components that have none."""
        shares = np.asarray(weights, float) / np.sum(weights)
        kept, shape = shares > 0, (len(shares), -1)
        means, std_devs = (np.asarray(part, float).reshape(shape)[kept] for part in (means, std_devs))
        return Mixture(shares[kept], means, std_devs)

    @staticmethod
    def from_json(reply: Json) -> "Mixture":
        return Mixture.of(reply["weights"], reply["means"], reply["std_devs"])

    @staticmethod
    def from_sklearn(model: Any) -> "Mixture":
        return Mixture.of(model.weights_, model.means_, np.sqrt(model.covariances_))

    def fields(self) -> Json:
        return {"d": self.means.shape[1]} | {key: value.ravel().tolist() for key, value in vars(self).items()}

    def sample(self, n: int, *seed: int) -> Array:
        random = np.random.default_rng(seed)
        labels = random.choice(len(self.weights), n, p=self.weights)
        return self.means[labels] + self.std_devs[labels] * random.normal(size=(n, self.means.shape[1]))

    def bic(self, rows: Array) -> float:
        """One formula for every method, whatever conventions it has itself."""
        (n, d), k = rows.shape, len(self.weights)
        levels = [
            np.log(weight)
            - np.log(np.sqrt(2 * np.pi) * std).sum()
            - 0.5 * (((rows - mean) / std) ** 2).sum(axis=1)
            for weight, mean, std in zip(self.weights, self.means, self.std_devs, strict=True)
        ]
        return float(-2 * logsumexp(levels, axis=0).sum() + (k * (2 * d + 1) - 1) * np.log(n))

    def after_em(self, rows: Array, **settings: float) -> "Mixture":
        """Where scikit-learn's EM goes from here."""
        model = GaussianMixture(
            len(self.weights),
            covariance_type="diag",
            weights_init=self.weights,
            means_init=self.means,
            precisions_init=self.std_devs**-2,
            **settings,
        )
        return Mixture.from_sklearn(model.fit(rows))
