"""The metric, its Christoffel symbols, the change to (t, u), the exp map and the distance, on one axis."""

from itertools import product
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.definitions import product_of_derivatives
from proofs.tools.jets import new_jet
from proofs.tools.symbolic import exactly, require_equal
from proofs.tools.values import Slice, Struct

AXIS, CHART = "geometry/axis.rs", "kernel/chart.rs"

T, S = COORDINATES = sp.symbols("t s", real=True)
METRIC = sp.diag(sp.exp(-2 * S), 1) / 2


def christoffel(k: int, i: int, j: int) -> Any:
    """Γᵏᵢⱼ of the metric, which is diagonal, in (t, s)."""
    x = COORDINATES
    return (METRIC[k, i].diff(x[j]) + METRIC[k, j].diff(x[i]) - METRIC[i, j].diff(x[k])) / (2 * METRIC[k, k])


def check_the_metric_is_the_kernels() -> None:
    orders, frame = [(1, 0), (0, 1)], [sp.exp(S), 1]
    for i, j in product(range(2), repeat=2):
        in_frame = METRIC[i, j] * frame[i] * frame[j]
        require_equal(product_of_derivatives(orders[i], orders[j]), in_frame, "the metric is ∂∂′K")


def check_the_christoffel_symbols() -> None:
    f, frame = sp.Function("f")(T, S), [sp.exp(S), 1]
    pairs = list(product(range(2), repeat=2))

    rust = exactly()
    jet, entries = new_jet(rust, 1)
    entries[1:3] = [frame[i] * f.diff(COORDINATES[i]) for i in range(2)]
    entries[3:] = [frame[i] * frame[j] * f.diff(COORDINATES[i], COORDINATES[j]) for i, j in pairs]
    rust.call(CHART, "make_covariant", jet)

    for entry, (i, j) in zip(entries[3:], pairs, strict=True):
        correction = sum(christoffel(k, i, j) * f.diff(COORDINATES[k]) for k in range(2))
        true = f.diff(COORDINATES[i], COORDINATES[j]) - correction
        require_equal(entry, frame[i] * frame[j] * true, f"entry ({i}, {j}) of the Riemannian Hessian")


def check_the_change_to_t_and_u() -> None:
    """On a general quadratic in the local frame."""
    t, u, moved_u, tau = sp.symbols("t u moved_u tau", positive=True)
    gradient, (aa, mixed, ss) = sp.symbols("g:2"), sp.symbols("h:3")
    hessian = [[aa, mixed], [mixed, ss]]

    v_squared = u**2 + tau**2 / 2
    a, s = t / sp.sqrt(v_squared), (sp.log(moved_u**2 + tau**2 / 2) - sp.log(v_squared)) / 2
    f = gradient[0] * a + gradient[1] * s + (aa * a**2 + 2 * mixed * a * s + ss * s**2) / 2
    x, at_point = [t, moved_u], {t: 0, moved_u: u}

    rust = exactly()
    point = rust.call("geometry/point.rs", "Point::new", Slice.of([0, u]))
    chart = Struct(CHART, "Chart", {"point": point, "tau": tau})
    for i, j in product(range(2), repeat=2):
        first = rust.call(CHART, "Chart::slope", chart, i) * gradient[i]
        second = rust.call(CHART, "Chart::second", chart, i, j, hessian[i][j], gradient[i])
        require_equal(first, f.diff(x[i]).xreplace(at_point), f"derivative {i} in (t, u)")
        require_equal(second, f.diff(x[i], x[j]).xreplace(at_point), f"derivative ({i}, {j}) in (t, u)")


# A velocity of length L, in a direction that is rational in its parameter.
LENGTH, V, TAU = sp.symbols("L v tau", positive=True)
SLANT = sp.Symbol("m", real=True)
ACROSS, UP = 2 * SLANT / (1 + SLANT**2), (1 - SLANT**2) / (1 + SLANT**2)


def sinh(x: Any) -> Any:
    return (sp.exp(x) - sp.exp(-x)) / 2


# The end of the geodesic.
D = sinh(LENGTH).diff(LENGTH) - UP * sinh(LENGTH)
END_T, END_V = T + V * ACROSS * sinh(LENGTH) / D, V / D


def require_same(left: Any, right: Any, claim: str) -> None:
    """For rational functions of e^(L/2)."""
    growth = sp.Symbol("growth", positive=True)
    require(sp.cancel(sp.together((left - right).subs(LENGTH, 2 * sp.log(growth)))) == 0, claim)


def check_the_closed_form_is_a_geodesic() -> None:
    velocity = [END_T.diff(LENGTH), END_V.diff(LENGTH) / END_V]
    for value, start in zip([END_T, END_V, *velocity], [T, V, V * ACROSS, UP], strict=True):
        require_equal(value.subs(LENGTH, 0), start, "the geodesic starts with the given velocity")

    for k in range(2):
        terms = (christoffel(k, i, j) * velocity[i] * velocity[j] for i, j in product(range(2), repeat=2))
        turning = sp.Add(*terms).subs(sp.exp(S), END_V)
        require_same(velocity[k].diff(LENGTH), -turning, "the geodesic equation")


def site(t: Any, v: Any) -> Struct:
    return Struct(AXIS, "Site", {"t": t, "u": sp.sqrt(v**2 - TAU**2 / 2), "v": v, "tau": TAU})


def exp_map_near(at: dict[Any, Any]) -> tuple[Any, Any]:
    """The code's (t, u), on the branch that it takes at this point."""
    velocity = (ACROSS * LENGTH, UP * LENGTH)
    names = {
        "hypot": lambda *sides: LENGTH if sides == velocity else sp.nan,
        "abs": lambda x: x * sp.sign(x.subs(at)),
        "sinh": sinh,
    }
    t, u = exactly(names, at).call(AXIS, "Site::exp", site(T, V), *velocity)
    return t, u


def check_the_exp_map() -> None:
    """On each branch: short and long steps, upward and downward."""
    for length, slant in product((sp.Rational(1, 100), 5), (sp.Rational(1, 2), 2)):
        t, u = exp_map_near({LENGTH: length, SLANT: slant, V: 1000, TAU: 1})
        require_same(t, END_T, "the exp map's t")
        require_same(u**2 + TAU**2 / 2, END_V**2, "the exp map's u")


def check_the_distance() -> None:
    other_t, other_v = sp.symbols("other_t other_v", positive=True)
    here, there = site(T, V), site(other_t, other_v)
    require_equal(exactly().call(AXIS, "Site::rise_to", here, there), other_v - V, "the rise is v′ - v")

    names = {"hypot": lambda a, b: sp.sqrt(a**2 + b**2), "asinh": sp.asinh}
    length = exactly(names | {"Site::rise_to": lambda *_: other_v - V}).call(
        AXIS, "Site::length_to", here, there
    )
    in_code = (sp.sinh(length / 2) ** 2).xreplace({other_t: END_T, other_v: END_V})
    require_same(in_code, sinh(LENGTH / 2) ** 2, "a geodesic's ends are its length apart")
