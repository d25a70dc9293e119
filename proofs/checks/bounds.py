"""Short formulas of the certificate, each against what it must bound: steps 1, 2, 4, 4.1 and 5 of docs/proof.md."""

import math
from itertools import product
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.doubles import in_doubles
from proofs.tools.rust import const
from proofs.tools.symbolic import exactly, require_equal
from proofs.tools.values import Slice, Struct

EXTENT = "certificate/extent.rs"
TAU = sp.Symbol("tau", positive=True)


def point(t: Any, u: Any) -> Struct:
    return Struct("geometry/point.rs", "Point", {"0": Slice.of([t, u])})


def squared_width(u: Any) -> Any:
    return u**2 + TAU**2 / 2


def check_alpha_is_admissible() -> None:
    """α (κ - J′) must not exceed κ where J′ is at its bound."""
    kappa, violation = sp.symbols("kappa violation", positive=True)
    rust = exactly({"clamp": lambda x, least, most: x})
    gap = Struct("certificate/gap.rs", "Gap", {"kappa": kappa})
    alpha = rust.call("certificate/gap.rs", "Gap::largest_alpha", gap, -violation)
    require_equal(alpha * (kappa + violation), kappa, "the largest α is κ / (κ + violation)")


def check_an_interval_steps_outward() -> None:
    names = {
        "next_down": lambda x: math.nextafter(x, -math.inf),
        "next_up": lambda x: math.nextafter(x, math.inf),
    }
    for x in (-1e300, -1.0, 0.0, 5e-324, 1.0):
        ends = in_doubles(names).call("numeric/interval.rs", "Interval::outward", x, x).fields
        require(ends["lower"] < x < ends["upper"], f"both ends move away from {x}")


def check_the_half_widths_reach_both_ends() -> None:
    """Each side and each of the two bounds on ln(1 + g) in turn."""
    low_t, t, high_t, low_u, u, high_u = sp.symbols("low_t t high_t low_u u high_u", positive=True)
    corners = Struct(EXTENT, "Corners", {"lower": point(low_t, low_u), "upper": point(high_t, high_u)})
    distances = [t - low_t, high_t - t]
    ratios = [squared_width(u) / squared_width(low_u), squared_width(high_u) / squared_width(u)]

    for side, form in product(range(2), repeat=2):
        names = {
            "max": lambda *pair, side=side: pair[side],
            "min": lambda *pair, form=form: pair[form],
            "roundings": lambda _: 0,
            "log": lambda x: sp.log(sp.factor(x)),
            "PointMut::set_axis": lambda *_: None,
        }
        rust = exactly(names)
        rust.call(EXTENT, "write_half_widths", corners, point(t, u), TAU, Struct(EXTENT, "PointMut", {}))

        allowance = sp.Rational(const(EXTENT, "LOG_ARGUMENT_ERROR"))
        above_log = [ratios[side] - 1, sp.log(sp.factor(ratios[side])) + allowance]
        require_equal(rust.bound["half_a"] ** 2, distances[side] ** 2 / squared_width(u), "h_a is |Δt| / v")
        require_equal(rust.bound["half_s"], above_log[form] / 2, "h_s bounds half the change of ln v²")


def check_the_factor_of_a_cover() -> None:
    """It is the largest ratio of the two features, v^(-1/2) exp(-(x - t)² / 2v²), over all x."""
    x, t, centre = sp.symbols("x t centre", real=True)
    u, wider = sp.symbols("u wider", positive=True)

    def log_feature(mean: Any, std_dev: Any) -> Any:
        return -sp.log(squared_width(std_dev)) / 4 - (x - mean) ** 2 / (2 * squared_width(std_dev))

    log_ratio = log_feature(t, u) - log_feature(centre, u + wider)
    (peak,) = sp.solve(log_ratio.diff(x), x)

    file = "certificate/vacant.rs"
    corners = Struct(file, "Corners", {"lower": point(t, u), "upper": point(t, u)})
    rust = exactly({"Interval::between": lambda low, _: low})
    factor = rust.call(file, "axis_factor", corners, point(centre, u + wider), 0, TAU)
    difference = sp.expand_log(sp.log(factor) - log_ratio.subs(x, peak), force=True)
    require(sp.simplify(difference) == 0, "the factor is the largest ratio")


def check_the_least_value_on_a_segment() -> None:
    c, e, z = sp.symbols("c e z", real=True)
    parabola = c * z + e * z**2 / 2

    # The vertex is the least if it opens upward and lies inside. Otherwise the end that c falls towards is.
    for at, least in [({c: 1, e: 2}, -c / e), ({c: 2, e: 1}, -1), ({c: -2, e: 1}, 1), ({c: 1, e: -3}, -1)]:
        rust = exactly({"abs": lambda x, at=at: x * sp.sign(x.subs(at))}, at)
        in_code = rust.call("certificate/quadratic.rs", "least_on_segment", c, e)
        require_equal(in_code, parabola.subs(z, least), f"the least value near {at}")
