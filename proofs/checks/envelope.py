"""Step 3 of docs/envelope.md: the bulge, the corner inequality and the two cubics."""

from math import comb
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.rust import const
from proofs.tools.symbolic import exactly, require_equal
from proofs.tools.values import Struct

DIVISORS, ENVELOPE = "bound/divisors.rs", "bound/envelope.rs"

THETA, X, RATE = sp.symbols("theta X rate", real=True)
LENGTH, RATIO, U = sp.symbols("H ratio u", positive=True)
BOTTOM = Struct(DIVISORS, "Bottom", {"length": LENGTH})
SIDE = Struct(DIVISORS, "Side", {"ratio": RATIO})


def log_density(t: Any, precision: Any) -> Any:
    return (sp.log(precision) - precision * (X - t) ** 2) / 2


def true_bulge(edge: Struct) -> Any:
    """ln 𝒩 less its chord, along a piece that starts at (0, u). On a side, that is the wider end."""
    if edge is BOTTOM:
        along = log_density(THETA * LENGTH * U, U**-2)
    else:
        along = log_density(0, (1 - THETA + THETA * RATIO**2) * U**-2)
    chord = (1 - THETA) * along.subs(THETA, 0) + THETA * along.subs(THETA, 1)
    return sp.expand(sp.expand_log(along - chord, force=True))


def bernstein(coefficients: list[Any]) -> Any:
    return sum(comb(3, j) * THETA**j * (1 - THETA) ** (3 - j) * c for j, c in enumerate(coefficients))


def check_the_heat_equation() -> None:
    t, variance = sp.symbols("t variance", positive=True)
    density = sp.exp(log_density(t, 1 / variance))
    require_equal(density.diff(variance), density.diff(t, 2) / 2, "∂F/∂(u²) = ½ ∂²F/∂t²")


def check_the_bulges() -> None:
    for edge in (BOTTOM, SIDE):
        value, slope = exactly().call(DIVISORS, "Bulge::value_and_slope", edge, THETA)
        in_code = sp.expand_log(-sp.log(value), force=True)
        require_equal(sp.expand(in_code), true_bulge(edge), f"the bulge of the {edge.name}, whatever the row")
        require_equal(slope, value.diff(THETA), f"the slope of e^(-κ) on the {edge.name}")


def check_the_corner_inequality() -> None:
    bottom, side = (
        sp.log(exactly().call(DIVISORS, "Bulge::headroom", edge)).expand() for edge in (BOTTOM, SIDE)
    )

    spare = sp.expand(bottom - true_bulge(BOTTOM) - (LENGTH * (THETA - sp.Rational(1, 2))) ** 2 / 2)
    require(spare.is_nonnegative, "γ of the bottom exceeds κ by a square")

    # In λ = ln ratio, γ - κ starts flat at 0, and its second derivative is at least a square.
    spare = sp.expand_log((side - true_bulge(SIDE)).subs(RATIO, sp.exp(RATE)))
    require(
        spare.subs(RATE, 0) == 0 and sp.simplify(spare.diff(RATE).subs(RATE, 0)) == 0, "γ - κ starts flat"
    )
    share = THETA * sp.exp(2 * RATE) / (1 - THETA + THETA * sp.exp(2 * RATE))
    excess = sp.simplify(spare.diff(RATE, 2) - 2 * (share - sp.Rational(1, 2)) ** 2)
    require(excess.is_nonnegative, "γ of a side exceeds κ")


def check_the_cubic_below() -> None:
    """Q has the value and the slope of e^(-κ) at its two places."""
    touch = sp.Rational(const(DIVISORS, "TOUCH"))
    data = {place: sp.symbols(f"value{i} slope{i}") for i, place in enumerate((touch, 1 - touch))}
    require(len(data) == 2, "the two places differ")

    at = {symbol: value for pair in data.values() for symbol, value in zip(pair, (1, 0), strict=True)}
    rust = exactly({"Bulge::value_and_slope": lambda _, place: data[place]}, at)
    cubic = bernstein(
        [1 / factor for factor in rust.call(DIVISORS, "Bulge::reciprocals", Struct(DIVISORS, "Bulge", {}))]
    )

    for place, (value, slope) in data.items():
        require_equal(cubic.subs(THETA, place), value, "Q meets e^(-κ)")
        require_equal(cubic.diff(THETA).subs(THETA, place), slope, "Q touches e^(-κ)")


def check_the_cubic_above() -> None:
    """P meets the exponential at both ends, and touches it in the middle."""
    start, end = sp.symbols("start end", real=True)
    names = {"splat": lambda x: x, "exp2": lambda x: 2**x, "max": lambda x, _: x, "roundings": lambda _: 0}
    cubic = bernstein(exactly(names).call(ENVELOPE, "cubic_above", start, end))

    difference, half = cubic - 2 ** ((1 - THETA) * start + THETA * end), sp.Rational(1, 2)
    for place in (0, half, 1):
        require_equal(difference.subs(THETA, place), 0, f"P meets the exponential at {place}")
    require_equal(difference.diff(THETA).subs(THETA, half), 0, "P touches the exponential at ½")
