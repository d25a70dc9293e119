"""The definitions against which the formulas of the source are checked."""

from typing import Any

import sympy as sp


def log_kernel(t: Any, v: Any, other_t: Any, other_v: Any) -> Any:
    """ln K on one axis, for widths v² = u² + τ²/2."""
    variance = v**2 + other_v**2
    return (sp.log(2 * v * other_v) - sp.log(variance) - (t - other_t) ** 2 / variance) / 2


def relative_jet(logarithm: Any, t: list[Any], v: list[Any]) -> list[Any]:
    """The jet of f over its value, from ln f. In the local frame a = t / v, with v fixed at the point."""
    steps = sp.symbols(f"step:{2 * len(t)}", real=True)
    a, s = steps[: len(t)], steps[len(t) :]
    moves = {t[k]: t[k] + v[k] * a[k] for k in range(len(t))}
    moves |= {v[k]: v[k] * sp.exp(s[k]) for k in range(len(t))}
    at_point = dict.fromkeys(steps, 0)

    slopes = [logarithm.xreplace(moves).diff(step) for step in steps]
    hessian = [slope * other + slope.diff(step) for slope in slopes for other, step in zip(slopes, steps)]
    return [sp.Integer(1), *(entry.xreplace(at_point) for entry in slopes + hessian)]


def product_of_derivatives(first: tuple[int, int], second: tuple[int, int]) -> Any:
    """⟨∂aⁱ ∂sʲ φ, ∂aᵏ ∂sˡ φ⟩ on one axis, for the orders (i, j) and (k, l). It is the same at any point."""
    a, s, other_a, other_s = steps = sp.symbols("a s other_a other_s", real=True)
    kernel = sp.exp(log_kernel(a, sp.exp(s), other_a, sp.exp(other_s)))
    return kernel.diff(*zip(steps, first + second)).xreplace(dict.fromkeys(steps, 0))
