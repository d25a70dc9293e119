"""Steps 1, 3 and 5 of docs/uniqueness.md: the norms of derivatives, the Gram matrix and a basin."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.rust import const
from proofs.tools.symbolic import exactly, require_equal
from proofs.tools.values import Slice, Struct

NORMS = "uniqueness/norms.rs"
GRAM = "uniqueness/gram.rs"

T, S, OTHER_T, OTHER_S = sp.symbols("t s other_t other_s", real=True)
VARIANCE = sp.exp(2 * S) + sp.exp(2 * OTHER_S)
KERNEL = sp.sqrt(2 * sp.exp(S + OTHER_S) / VARIANCE) * sp.exp(-((T - OTHER_T) ** 2) / (2 * VARIANCE))

# The orders in t and in s of a derivative on one axis.
Orders = tuple[int, int]


def constant(name: str) -> Any:
    return sp.Rational(const(NORMS, name))


def orders_up_to(total: int) -> list[Orders]:
    return [(a, b) for a in range(total + 1) for b in range(total + 1 - a)]


def at_one_mean(orders: Orders) -> Any:
    """The inner product of ∂ₜᵃ ∂ₛᵇ φ at two points that differ only in their widths."""
    a, b = orders
    return KERNEL.diff(T, a, OTHER_T, a).subs(OTHER_T, T).diff(S, b, OTHER_S, b)


@cache
def squared_norm(orders: Orders) -> Any:
    """v²ᵃ ‖∂ₜᵃ ∂ₛᵇ φ‖² on one axis, from the definition of K. It does not depend on the point."""
    a, _ = orders
    value = sp.simplify(at_one_mean(orders).subs(OTHER_S, S) * sp.exp(2 * a * S))
    require(value.is_Rational, f"the norm of the derivative {orders} is a constant over a power of v")
    return value


def partial_derivatives(order: int) -> Iterator[tuple[Orders, ...]]:
    """Each way to share `order` out among the axes. No more than `order` of them get any."""
    return (axes for axes in product(orders_up_to(order), repeat=order) if sum(map(sum, axes)) == order)


def largest_norm(order: int, offset: Any) -> Any:
    """Of a partial derivative in the centre's frame, where no ln v has fallen by more than `offset`."""
    norms = {
        sp.sqrt(sp.prod(map(squared_norm, axes))) * sp.exp(offset * sum(a for a, _ in axes))
        for axes in partial_derivatives(order)
    }
    return sp.Max(*norms)


def check_the_norms_of_the_partial_derivatives() -> str:
    largest = [largest_norm(order, constant("MAX_OFFSET")) for order in range(4)]
    for order, (norm, bound) in enumerate(zip(largest, const(NORMS, "PARTIAL_NORMS"), strict=True)):
        require(norm <= sp.Rational(bound), f"PARTIAL_NORMS[{order}] bounds the derivatives of that order")

    nearby = largest_norm(2, constant("NEARBY"))
    require(nearby <= constant("SECOND_NORM_NEARBY"), "SECOND_NORM_NEARBY bounds the second derivatives")
    return ", ".join(f"{float(norm):.4f}" for norm in [*largest, nearby])


def check_a_derivative_moves_no_faster_in_the_moving_frame() -> None:
    """There it is vᵃ g, for g = ∂ₜᵃ ∂ₛᵇ φ, and so its derivative in s is vᵃ (∂ₛ + a) g."""
    for a, b in orders_up_to(2):
        inner = sp.exp(a * (S + OTHER_S)) * at_one_mean((a, b))
        speed = sp.simplify(inner.diff(S, OTHER_S).subs(OTHER_S, S))
        require(speed <= squared_norm((a, b + 1)), f"the moving frame slows the derivative {(a, b)}")


def check_the_third_derivative_along_a_line() -> str:
    """remainder.py checks N². Each of its sums is of terms that are homogeneous in (a, b), so it is
    at most a power of Q = Σ (a² + b²) times the maximum of that term on the unit circle."""
    steps = [sp.symbols(f"a{k} b{k}", real=True) for k in range(4)]
    terms: list[Callable[[Any, Any], Any]] = [
        lambda a, b: sp.Rational(15, 2) * b**4 + 27 * a**2 * b**2,
        lambda a, b: 8 * b**6 + 48 * a**2 * b**4,
        lambda a, b: a**2 * b,
    ]
    q = sum(a**2 + b**2 for a, b in steps)

    def squared(q: Any, fourth: Any, sixth: Any, third: Any) -> Any:
        return sp.Rational(15, 8) * q**3 + q * fourth + sixth + sp.Rational(9, 2) * third**2

    in_code = exactly().call("certificate/remainder.rs", "third_derivative_norm", steps) ** 2
    sums = [sum(term(a, b) for a, b in steps) for term in terms]
    require_equal(in_code, squared(q, *sums), "N² is made of these sums")

    b = sp.Symbol("b", real=True)
    maxima = [sp.maximum(sp.expand(term(sp.sqrt(1 - b**2), b)), b, sp.Interval(-1, 1)) for term in terms]
    largest = sp.sqrt(squared(1, *maxima))
    require(largest <= constant("THIRD_NORM_ALONG_LINE"), "THIRD_NORM_ALONG_LINE bounds N for Q = 1")
    return f"{float(largest):.4f}"


def check_the_gram_matrix_on_one_axis() -> None:
    # With τ = 0, v is u.
    v, other_v = sp.symbols("v other_v", positive=True)
    pair = [Struct("geometry/point.rs", "Point", {"0": Slice.of(x)}) for x in ([T, v], [OTHER_T, other_v])]
    rust = exactly({"Interval::sqrt": sp.sqrt})
    axis = rust.call(GRAM, "Axis::new", pair, 0, sp.Integer(0))

    log_kernel = sp.log(2 * axis.fields["cross"]) / 2 - axis.fields["exponent"]
    in_widths = KERNEL.subs({S: sp.log(v), OTHER_S: sp.log(other_v)})
    require(sp.simplify(sp.exp(log_kernel) / in_widths) == 1, "the prefactor and the exponent give K")

    def derivatives(function: Any, side: int) -> list[Any]:
        mean, width = [(T, v), (OTHER_T, other_v)][side]
        return [width * function.diff(mean), width * function.diff(width)]

    for side in range(2):
        in_code = rust.call(GRAM, "Axis::slopes", axis, side)
        for found, slope in zip(in_code, derivatives(log_kernel, side), strict=True):
            require_equal(found, slope, "`slopes` gives the derivatives of ln K")

    for row, slope in zip(rust.call(GRAM, "Axis::mixed", axis), derivatives(log_kernel, 0), strict=True):
        for found, mixed in zip(row, derivatives(slope, 1), strict=True):
            require_equal(found, mixed, "`mixed` gives the mixed derivatives of ln K")


def check_a_block_of_the_gram_matrix() -> None:
    """On two axes, with a symbol for each part of an axis: the check above gives those their meaning."""
    d = 2
    cross, exponent = (sp.symbols(f"{name}:{d}", positive=True) for name in ("cross", "exponent"))
    slopes = [[list(sp.symbols(f"slope{k}_{side}_:2")) for side in range(2)] for k in range(d)]
    mixed = [[list(sp.symbols(f"mixed{k}_{row}_:2")) for row in range(2)] for k in range(d)]

    entries: dict[tuple[int, int], Any] = {}
    names = {
        "Axis::new": lambda _, k, tau: Struct(
            GRAM, "Axis", {"cross": cross[k], "exponent": exponent[k], "k": k}
        ),
        "Axis::slopes": lambda axis, side: slopes[axis.fields["k"]][side],
        "Axis::mixed": lambda axis: mixed[axis.fields["k"]],
        "EnclosedMatrix::get": lambda _, row, column: entries[row, column],
        "EnclosedMatrix::set": lambda _, row, column, entry: entries.update({(row, column): entry}),
    }
    pair = [Struct("geometry/point.rs", "Point", {"0": Slice.of([None] * 2 * d)})] * 2
    exactly(names).call(GRAM, "enclose_block", pair, None, [0, 0], Struct(GRAM, "EnclosedMatrix", {}))

    kernel = sp.prod(sp.sqrt(2 * cross[k]) * sp.exp(-exponent[k]) for k in range(d))
    coordinates = [(k, place) for place in range(2) for k in range(d)]
    left, right = ([1, *(slopes[k][side][place] for k, place in coordinates)] for side in range(2))
    for row, column in product(range(1 + 2 * d), repeat=2):
        (k, i), (other_k, j) = coordinates[row - 1], coordinates[column - 1]
        curvature = mixed[k][i][j] if row and column and k == other_k else 0
        expected = kernel * (left[row] * right[column] + curvature)
        require_equal(entries[row, column], expected, f"entry ({row}, {column}) of a block")


def check_the_curvature_that_a_basin_needs() -> None:
    """With that least eigenvalue, the quadratic term of step 5 just makes up for the cubic one."""
    residual, reach = sp.symbols("residual reach", positive=True)
    needed = exactly().call("uniqueness/basin.rs", "curvature_needed", residual, reach)
    cubic = residual * constant("THIRD_NORM_ALONG_LINE") * sp.exp(3 * reach) * reach / 6
    require_equal(needed / 2, cubic, "the curvature covers the third derivative")
