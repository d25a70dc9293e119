"""Step 8 of docs/proof.md: the analytic constants of the compressed sample.

Each check proves a constant that the text states, from the grid's shape in the source. The last ones
show that the code's allowances cover them.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement
from math import prod
from typing import Any

import sympy as sp
from flint import arb

from proofs.tools.balls import ball, require_on, stated
from proofs.tools.claims import require
from proofs.tools.definitions import relative_jet
from proofs.tools.jets import Size, jet_of_row, on_sizes
from proofs.tools.provers import EPSILON
from proofs.tools.rust import Rust, const
from proofs.tools.symbolic import exactly, require_at_most, require_equal
from proofs.tools.values import Struct

SHAPE, ERRORS = "observation/shape.rs", "observation/grid_errors.rs"

Y = sp.Symbol("y", positive=True)
Z = Y / sp.sqrt(2 * sp.log(2))
MAJORANT = Y**4 + 3 * Y**2 + 2
# From here on, yʲ e^(-y²/2) falls for every power j that occurs.
TAIL = 4

# The roundings of y²/2, with those of a t beyond the grid; and of a row's or a feature's position.
EXPONENT_ROUNDINGS = 15 + 2 * 3
POSITION_ROUNDINGS = 3


def roundings(count: float) -> arb:
    return ball(Rust().call("numeric/rounding.rs", "roundings", float(count)))


@cache
def polynomials() -> list[Any]:
    """p(y) for each derivative on one axis, as the code forms it."""
    return [sp.expand(entry) for entry in jet_of_row(exactly(), [Z], [sp.Integer(1)], 1)[1:]]


def in_balls(polynomial: Any) -> Callable[[arb], arb]:
    """y ↦ p(y) e^(-y²/2)."""
    coefficients = [ball(str(c)) for c in sp.Poly(polynomial, Y).all_coeffs()]

    def damped(y: arb) -> arb:
        value = arb(0)
        for coefficient in coefficients:
            value = value * y + coefficient
        return value * (-y * y / 2).exp()

    return damped


def require_below(polynomial: Any, bound: arb, claim: str, start: Any = 0) -> None:
    """|p(y)| e^(-y²/2) < `bound` for |y| ≥ `start`. p is even or odd."""
    terms = sp.Poly(polynomial, Y).terms()
    require(len({power % 2 for (power,), _ in terms}) == 1 and terms[0][0][0] <= TAIL**2, claim)

    end, damped = max(start, TAIL), in_balls(polynomial)
    require_on(start, end, lambda y: abs(damped(y)) < bound, claim)
    require(in_balls(sum(abs(c) * Y**power for (power,), c in terms))(ball(end)) < bound, claim)


def check_the_polynomials() -> None:
    """A node's term is P′ e^(-y²/2), and P′ goes as 1/√v."""
    t, v = sp.symbols("t v", positive=True)
    true = relative_jet(-sp.log(v) / 2 - (t / v) ** 2 / 2, [t], [v])[1:]
    for p, expected in zip(polynomials(), true, strict=True):
        require_equal(p, expected.subs(t, -Y * v), f"{p} is a derivative of a node's term")

    for entry in jet_of_row(on_sizes(), [Size.of(Z)], [Size.of(1.0)], Size.of(1.0)):
        require_at_most(sp.expand(entry.size), MAJORANT, Y, "m(y) covers the terms of p")


def check_the_heights_and_slopes() -> None:
    require_below(MAJORANT, stated("5"), "m(y) e^(-y²/2) < 5")
    require_below(-Y, stated("0.61"), "the slope of a value")
    for p in polynomials():
        require_below(p, stated("1.11"), f"the height of {p}")
        require_below(p.diff(Y) - Y * p, stated("16"), f"the slope of {p}")


def check_the_trapezoid_rule() -> str:
    """In y the integrand is p(y) A 𝒩(y; μ, s²), with s² = γ²/σ² ≤ ½ and A ≤ e^(-μ²/2).

    So its transform at the k-th frequency is at most A e^(-k²ω²/2) |E p(w + sZ)|, for a standard normal Z
    and w = μ + ikωs. That mean is at most q(|w|²), where q(x²) = E m(x + Z/√2).
    """
    omega = stated("8.37")
    require(arb.pi() / const(SHAPE, "SPACING") > omega, "ω ≥ 2π (τ/2) / h")

    x, normal = sp.symbols("x Z", positive=True)
    shifted = sp.Poly(MAJORANT.subs(Y, sp.sqrt(x) + normal / sp.sqrt(2)), normal)
    q = sp.expand(sum(c * sp.factorial2(j - 1) for (j,), c in shifted.terms() if j % 2 == 0))
    require(sp.degree(q, x) == 2 and min(sp.Poly(q, x).coeffs()) > 0, "q is a positive quadratic")

    # So q′/q ≤ 2/x, and the bound falls as μ or ω grows. Each frequency gives less than 1e-40 of the last.
    least = omega**2 / 2
    require(2 / least < 0.5 and 2**4 * (-3 * least).exp() < ball("1e-40"), "the first frequency dominates")
    value = 2 * (-least).exp() / (1 - ball("1e-40"))
    factor = sum((ball(str(c)) * least**j for (j,), c in sp.Poly(q, x).terms()), arb(0))

    require(value < stated("1.3e-15"), "the rule's error in a value")
    require(factor < stated("2,900"), "the polynomial's factor")
    require(value * stated("2,900") < stated("3.6e-12"), "the rule's error in a derivative")
    return f"{float(value):.3g}, times {float(factor):.0f}"


def check_the_cut_off_of_a_row() -> str:
    stencil, spacing = const(SHAPE, "STENCIL"), ball(const(SHAPE, "SPACING"))
    scale = const("observation/grid.rs", "ROW_SCALE") * arb(2).log().sqrt()
    require(abs(scale / spacing - 1) < roundings(4), "a row's Gaussian is e^(-Δ²/τ²)")

    # The nearest nodes that are left out, for a row at either end of the space between two nodes.
    distances = []
    for position in (100.0, 101 - 2**-40):
        first = Rust().let("observation/grid.rs", "Stencil::centre_on", "first", position=position)
        distances += [position - (first - 1), first + stencil - position]
    nearest = spacing * min(distances)

    # On each side they fall faster than a geometric series.
    first_node = spacing / arb.pi().sqrt() * (-(nearest**2)).exp()
    lost = 2 * first_node / (1 - (-2 * nearest * spacing).exp())
    require(lost * stated("1.11") < stated("2e-16"), "the weight beyond a row's stencil")
    return f"{float(lost):.2g}"


def check_the_cut_off_of_a_feature() -> None:
    reach = const(SHAPE, "REACH")
    require_below(sp.Integer(1), stated("1e-21"), "a value beyond the reach", reach)
    require_below(MAJORANT, stated("1e-17"), "a derivative beyond the reach", reach)

    # A window's end is rounded down to a node, and its position and reach are rounded too.
    width, position = sp.symbols("width position", positive=True)
    window = exactly().let(SHAPE, "Shape::window", "reach", width_in_nodes=width, position=position)
    spare = sp.Poly(window - sp.Rational(reach) * width, width, position)
    require(min(spare.coeffs()) > 0 and spare.coeff_monomial(1) > 1, "a window has a node to spare")
    require(ball(str(spare.coeff_monomial(position))) > roundings(16), "a window covers its own rounding")


def check_the_rounding_of_the_exponent() -> None:
    """A relative error δ in y²/2 is one of δ/2 in y, and moves p(y) e^(-y²/2) by at most these times δ."""
    error = roundings(EXPONENT_ROUNDINGS)
    require_below(Y**2 / 2, stated("9e-16") / error, "the exponent's rounding in a value")
    moved = (Y**2 * MAJORANT + Y * MAJORANT.diff(Y)) / 2
    require_below(moved, stated("1e-13") / error, "the exponent's rounding in a derivative")


def check_the_placing() -> None:
    # v ≥ τ/√2.
    require(const(SHAPE, "SPACING") * arb(2).sqrt() < stated("0.54"), "a node in y")
    shift = 2 * POSITION_ROUNDINGS * stated("0.54")
    require(shift * stated("0.61") < const(ERRORS, "VALUE_PLACEMENT_ROUNDINGS"), "the placing of a value")

    derivative = shift * stated("16") * stated("5")
    require(derivative < const(ERRORS, "DERIVATIVE_PLACEMENT_ROUNDINGS"), "the placing of a derivative")


def check_the_terms_of_a_derivative() -> None:
    # The height of m is below 5 by far more than the nodes' total is above 1.
    require_below(MAJORANT, stated("5") * ball("0.99"), "m(y) e^(-y²/2) has room below 5")
    require(stated("5") ** 2 <= const(ERRORS, "DERIVATIVE_MAJORANT"), "the majorant of two axes")


def allowances(d: int, girth: Any, relative: Any) -> list[Any]:
    """The errors that the code states for a value, both orders of derivative and the norm, at a mean of 1."""
    sizes = Struct(ERRORS, "GridErrors", {"dimension": d, "rows": 0, "nodes": 0, "girth": girth})
    rust = exactly({"GridErrors::node_roundings": lambda _: relative})
    return [
        *rust.call(ERRORS, "GridErrors::of_jet", sizes, 1),
        rust.call(ERRORS, "GridErrors::of_norm", sizes, 1),
    ]


def check_the_totals() -> str:
    """Each axis's error counts times the other axes' factors, as computed."""
    value = stated("1.3e-15") + stated("2e-16") + stated("1e-21") + stated("9e-16")
    derivative = stated("3.6e-12") + stated("2e-16") + stated("1e-17") + stated("1e-13")
    axes = [(value, 1 + value), (derivative, stated("1.11") + derivative)]

    # In the norm either row of a pair may be cut off, and the other's density is at most √2 W₀².
    in_norm = stated("1.3e-15") + 2 * arb(2).sqrt() * stated("2e-16")

    for d in range(1, const(SHAPE, "AXES") + 1):
        for entry in combinations_with_replacement(axes, d):
            total = sum((e / h for e, h in entry), arb(0)) * prod((h for _, h in entry), start=arb(1))
            with_polynomial = sum(axis is axes[1] for axis in entry)
            name = "DERIVATIVE_ERROR_PER_AXIS" if with_polynomial else "VALUE_ERROR_PER_AXIS"
            require(with_polynomial > 2 or total < d * const(ERRORS, name), f"{name}, for d = {d}")
        require((1 + in_norm) ** d - 1 < d * const(ERRORS, "VALUE_ERROR_PER_AXIS"), f"the norm, for d = {d}")
    return f"{float(value):.2g} and {float(derivative):.2g} on an axis"


def check_the_code_adds_every_part() -> None:
    """The table of step 8.7, and step 8.8. The counts of roundings are checked apart."""
    girth, node = sp.symbols("girth node", positive=True)
    epsilon = sp.Rational(EPSILON)

    def named(name: str) -> Any:
        return sp.Rational(const(ERRORS, name))

    for d in range(1, const(SHAPE, "AXES") + 1):
        sums = epsilon * (node + girth + named("TERM_ROUNDINGS"))
        value, derivative = (
            d * named(f"{kind}_ERROR_PER_AXIS") + epsilon * named(f"{kind}_PLACEMENT_ROUNDINGS") * girth
            for kind in ("VALUE", "DERIVATIVE")
        )
        needed = [value + sums, *[derivative + named("DERIVATIVE_MAJORANT") * sums] * 2]
        needed.append(value + epsilon * (2 * node + 1 + named("NORM_ROUNDINGS")))

        for allowed, least in zip(allowances(d, girth, node), needed, strict=True):
            spare = sp.Poly(allowed - least, girth, node)
            require(min(spare.coeffs()) >= 0, f"the bounds of the grid have every term, for d = {d}")
