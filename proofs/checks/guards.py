"""The paper's bounds Bᵢⱼ on the covariant derivatives of K, and the step limits that use them."""

from itertools import product
from typing import Any

import sympy as sp

from proofs.tools.definitions import product_of_derivatives
from proofs.tools.jets import new_jet
from proofs.tools.symbolic import exactly, require_at_most, require_equal
from proofs.tools.values import Struct

GUARDS = "certificate/guards.rs"
D = sp.Symbol("d", positive=True)
# The orders in (a, s) of the entries of a jet on one axis, after its value.
ORDERS = [(1, 0), (0, 1), (2, 0), (1, 1), (1, 1), (0, 2)]


def derivative_bound(i: int, j: int) -> Any:
    return exactly().call("kernel/function.rs", "derivative_bound", D, i, j)


def squared_norms() -> list[Any]:
    """Σ ‖Dʲφ‖² over an orthonormal frame of d axes, for j = 0, 1 and 2. It is the same at any point."""
    rust = exactly()
    jet, entries = new_jet(rust, 1)
    derivatives = {order: sp.Symbol(f"phi{order}") for order in ORDERS}
    entries[1:] = [derivatives[order] for order in ORDERS]
    rust.call("kernel/chart.rs", "make_covariant", jet)

    def squared_norm(entry: Any) -> Any:
        used = [(order, entry.coeff(symbol)) for order, symbol in derivatives.items() if entry.has(symbol)]
        return sum(a * b * product_of_derivatives(i, j) for (i, a), (j, b) in product(used, repeat=2))

    # A unit vector is √2 times one of the local frame. φ is a product over the axes.
    first, second = 2 * sum(map(squared_norm, entries[1:3])), 4 * sum(map(squared_norm, entries[3:]))
    return [sp.Integer(1), D * first, D * second + D * (D - 1) * first**2]


def check_the_bounds_on_the_kernel() -> None:
    """K⁽ⁱʲ⁾ = ⟨Dⁱφ, Dʲφ′⟩, so Cauchy-Schwarz bounds it by the product of those norms."""
    norms, more = squared_norms(), sp.Symbol("more", positive=True)
    for i, j in product(range(3), repeat=2):
        needed, in_code = (
            side.subs(D, 1 + more) for side in (norms[i] * norms[j], derivative_bound(i, j) ** 2)
        )
        require_at_most(needed, in_code, more, f"B{i}{j} holds for every d")


def check_the_limits_are_those_of_the_text() -> None:
    mass, norm = sp.symbols("B Y", positive=True)
    b02, b22 = sp.sqrt(4 * D**2 + 10 * D), 28 * D**2
    require_equal(derivative_bound(0, 2) ** 2, b02**2, "B₀₂ is the paper's")
    require_equal(derivative_bound(2, 2), b22, "B₂₂ is the paper's")

    # The whole function runs, for a problem whose ‖y‖ and dimension are symbols.
    names = {
        "Problem::norm_bound": lambda _: norm,
        "Problem::dimension": lambda _: D,
        "INFINITY": sp.oo,
        "check_mode": lambda: None,
        "clamp": lambda x, least, most: x,
        "Ok": lambda value: value,
    }
    problem = Struct(GUARDS, "Problem", {"kappa": sp.Rational(1, 2)})
    limits = exactly(names).call(GUARDS, "Problem::limits_for_mass", problem, mass).fields

    residual = norm + mass
    coupling = sp.sqrt(b02) * residual
    require_equal(limits["alpha"], 1 / (2 * (5 * mass + norm + 1 + coupling)), "the limit on α")
    require_equal(
        limits["beta"], 1 / (sp.sqrt(b22) * residual + 2 * (b02 * mass + coupling)), "the limit on β"
    )
    require_equal(
        limits["gradient_bound"] ** 2, derivative_bound(1, 1) * residual**2, "the bound on the gradient"
    )
