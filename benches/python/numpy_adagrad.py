"""The paper's AdaGrad algorithm in NumPy, vectorised over particles, axes and rows."""

import numpy as np

from model import Array

EPSILON = 1e-8


def adagrad(
    rows: Array, tau: float, kappa: float, omega: Array, points: Array, iterations: int
) -> tuple[Array, Array]:
    """The last weights and points. Slopes are taken in (t/v, ln v), where v² = u² + τ²/2."""
    (n, d), p = rows.shape, len(omega)
    columns, (t, u) = np.ascontiguousarray(rows.T), np.hsplit(points, 2)
    weight_sum, move_sum = np.zeros(p), np.zeros(p)
    # The arrays with a cell for each row are reused, and their sums are matrix products.
    powers, e = np.empty((p, 2 * d, n)), np.empty((p, 1, n))
    for _ in range(iterations):
        v2, variance = u**2 + tau**2 / 2, u**2 + tau**2
        v = np.sqrt(v2)

        np.subtract(columns, t[:, :, None], out=powers[:, :d])
        np.square(powers[:, :d], out=powers[:, d:])
        np.einsum("pk,pkn->pn", -0.5 / variance, powers[:, d:], out=e[:, 0])
        np.exp(e, out=e)
        factor = np.prod(np.sqrt(v / (np.sqrt(np.pi) * variance)), axis=1, keepdims=True) / n
        data = factor * e.sum(axis=2)
        moments = factor * (powers @ e.transpose(0, 2, 1))[:, :, 0]
        data_t = v * moments[:, :d] / variance
        data_s = v2 / variance * (moments[:, d:] / variance - data) + 0.5 * data

        total = v2[:, None] + v2
        pull = (t[:, None] - t) / total
        kernel = omega * np.prod(np.sqrt(2 * v[:, None] * v / total) * np.exp(-0.5 * pull**2 * total), axis=2)
        value = kappa + kernel.sum(axis=1) - data[:, 0]
        slope_t = -v * np.einsum("ij,ijk->ik", kernel, pull) - data_t
        slope_s = np.einsum("ij,ijk->ik", kernel, 0.5 + v2[:, None] * (pull**2 - 1 / total)) - data_s

        weight_sum += value**2
        move_sum += (slope_t**2 + slope_s**2).sum(axis=1) / d
        omega = omega * np.exp(-value / (np.sqrt(weight_sum) + EPSILON))
        step = 2 / (np.sqrt(move_sum) + EPSILON)[:, None]
        t, u = t - step * v * slope_t, np.abs(u - step * v2 / u * slope_s)
    return omega, np.hstack([t, u])
