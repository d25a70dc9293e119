"""Plain diagonal EM. It takes scikit-learn's steps, without the overhead of each one on small tables."""

import numpy as np

from model import Array, Mixture


def em(rows: Array, start: Mixture, iterations: int) -> Mixture | None:
    """With no regularisation, so a component may collapse onto one row. The result is then `None`."""
    powers = np.vstack([np.ones(len(rows)), rows.T, rows.T**2])
    weights, means, variances = start.weights[:, None], start.means, start.std_devs**2
    for _ in range(iterations):
        constant = np.log(weights) - 0.5 * (means**2 / variances + np.log(variances)).sum(1, keepdims=True)
        levels = np.hstack([constant, means / variances, -0.5 / variances]) @ powers
        shares = np.exp(levels - levels.max(axis=0))
        weights, first, second = np.hsplit(shares @ (powers / shares.sum(axis=0)).T, [1, 1 + rows.shape[1]])
        means = first / weights
        variances = second / weights - means**2
        # Below this, a variance is mostly the rounding error of its subtraction.
        if not (variances > 1e-14 * means**2).all():
            return None
    return Mixture.of(weights[:, 0], means, np.sqrt(variances))


def check_em(rows: Array, start: Mixture) -> None:
    """Fails unless 100 steps end where scikit-learn's do."""
    ours, theirs = em(rows, start, 100), start.after_em(rows, tol=0, reg_covar=0, max_iter=100)
    assert ours
    for key, value in vars(theirs).items():
        np.testing.assert_allclose(vars(ours)[key], value, atol=1e-9)
