"""The Rust source on SymPy's real numbers, with no rounding."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.rust import Rust

# An interval stands for the number that it encloses.
REAL_NAMES: dict[str, Any] = {
    "LN_2": sp.log(2),
    "PI": sp.pi,
    "sqrt": sp.sqrt,
    "root": sp.sqrt,
    "exp": sp.exp,
    "expm1": lambda x: sp.exp(x) - 1,
    "log": sp.log,
    "ln": sp.log,
    "abs": sp.Abs,
    "max": sp.Max,
    "min": sp.Min,
    "square": lambda x: x * x,
    "from": lambda x: x,
    "into": lambda x: x,
    "Interval::from": lambda x: x,
    "lower": lambda x: x,
    "upper": lambda x: x,
}


def exactly(names: Mapping[str, Any] | None = None, at: Mapping[Any, Any] | None = None) -> Rust:
    """An interpreter for symbols, which takes the branches that the point `at` does."""

    def decide(condition: Any) -> bool:
        return bool(sp.sympify(condition).subs(at or {}))

    return Rust(sp.Rational, REAL_NAMES | dict(names or {}), decide)


def require_equal(left: Any, right: Any, claim: str) -> None:
    """Fails unless the difference has a numerator that expands to 0."""
    numerator, _ = sp.together(left - right).as_numer_denom()
    require(sp.expand(numerator) == 0, claim)


def require_at_most(left: Any, right: Any, x: Any, claim: str) -> None:
    """Fails unless left ≤ right for every x ≥ 0. Both are polynomials in x, over the rationals."""
    difference = sp.Poly(right - left, x)
    if difference.is_zero:
        return
    require(all(c.is_Rational for c in difference.coeffs()), f"{claim}: its coefficients are not rational")

    # It changes sign only at a root of odd order.
    crossings = [factor for factor, order in difference.sqf_list()[1] if order % 2]
    count = sum(factor.count_roots(0) - (1 if factor.eval(0) == 0 else 0) for factor in crossings)
    require(count == 0 and difference.LC() > 0, claim)
