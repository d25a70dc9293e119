"""The methods that are compared. Each clock covers the fitting alone, on one thread."""

import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import BayesianGaussianMixture, GaussianMixture

from model import Mixture, Table
from tools import ROOT, armadillo, harness, output

warnings.filterwarnings("ignore", category=ConvergenceWarning)

Outcome = tuple[Mixture, float]
# From a table and the most components to try, to a mixture and its seconds.
Method = Callable[[Table, int], Outcome]

SETTINGS = """
`fit` has its defaults and is told nothing. With K = true k + 10: scikit-learn is `GaussianMixture`
(diag) with its defaults for k = 1 to K, by BIC. Bayesian is `BayesianGaussianMixture` (diag) with K
components and 500 iterations, keeping the weights above 0.005. mclust is `Mclust` (VVI, or V for one
column) with G = 1:K. Armadillo is `gmm_diag` for k = 1 to K, by BIC, from a random subset, with 10
k-means and 10 EM iterations, compiled with `-O3 -march=native`.
"""


def fit(table: Table, **start: int) -> Outcome:
    reply = harness()("fit", **table.fields(), **start)
    return Mixture.from_json(reply), reply["seconds"]


def sklearn_sweep(table: Table, most: int) -> Outcome:
    start = time.perf_counter()
    models = (GaussianMixture(k, covariance_type="diag", random_state=0) for k in range(1, most + 1))
    best = min(models, key=lambda model: model.fit(table.rows).bic(table.rows))
    seconds = time.perf_counter() - start
    return Mixture.from_sklearn(best), seconds


def bayesian(table: Table, most: int) -> Outcome:
    # The default of 100 iterations stops it before the spare components have emptied.
    model = BayesianGaussianMixture(n_components=most, covariance_type="diag", max_iter=500, random_state=0)
    start = time.perf_counter()
    model.fit(table.rows)
    seconds = time.perf_counter() - start
    # Half of the least weight that the suite can draw.
    weights = np.where(model.weights_ > 0.005, model.weights_, 0.0)
    return Mixture.of(weights, model.means_, np.sqrt(model.covariances_)), seconds


def external(table: Table, most: int, *command: str | Path, least: int | None = None) -> Outcome:
    counts = [most] if least is None else [most, least]
    seconds, *numbers = map(float, output(*command, table.path, *map(str, [table.d, *counts])).split())
    k = len(numbers) // (2 * table.d + 1)
    weights, means, variances = np.split(np.array(numbers), [k, k + k * table.d])
    return Mixture.of(weights, means, np.sqrt(variances)), seconds


FIT: dict[str, Method] = {"fit": lambda table, _: fit(table)}
PEERS: dict[str, Method] = {
    "scikit-learn": sklearn_sweep,
    "Bayesian": bayesian,
    "mclust": lambda table, most: external(table, most, "Rscript", ROOT / "benches/peers/mclust.R"),
    "Armadillo": lambda table, most: external(table, most, armadillo()),
}
STARTS: dict[str, Method] = {
    "k-means++": lambda table, most: fit(table, centres=most),
    "one component": lambda table, _: fit(table, centres=1),
}


def warm_up() -> None:
    """Pays for lazy imports outside any clock."""
    sklearn_sweep(Table(np.random.default_rng(0).normal(size=(100, 2))), 2)


def versions() -> str:
    mclust = output("Rscript", "-e", 'cat(format(packageVersion("mclust")))')
    return f"mclust {mclust}, Armadillo {output(armadillo(), '--version').strip()}."
