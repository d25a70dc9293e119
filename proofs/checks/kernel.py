"""Step 6 of docs/proof.md: the derivatives of K, their majorants, and the atoms that are left out.

K is a product over the axes and an entry of a jet involves at most two, so two axes show every case.
"""

import math
import sys
from typing import Any

import sympy as sp
from flint import arb

from proofs.tools.balls import ball
from proofs.tools.claims import require
from proofs.tools.definitions import log_kernel, relative_jet
from proofs.tools.jets import ANY_RHO, HESSIAN, Size, new_jet, on_sizes, orders
from proofs.tools.rust import Rust, const
from proofs.tools.symbolic import exactly, require_at_most, require_equal
from proofs.tools.values import Slice, Struct, Variant

PAIR, ATOMS = "kernel/pair.rs", "kernel/atoms.rs"
AXES = 2

T, OTHER_T = (list(sp.symbols(f"{name}:{AXES}", real=True)) for name in ("t", "other_t"))
V, OTHER_V = (list(sp.symbols(f"{name}:{AXES}", positive=True)) for name in ("v", "other_v"))
LOG_KERNEL = sp.Add(*map(log_kernel, T, V, OTHER_T, OTHER_V))


def axis_pair() -> Struct:
    pair: Struct = exactly().call(PAIR, "AxisPair::new", OTHER_T[0] - T[0], V[0], OTHER_V[0])
    return pair


def terms_of(rust: Rust, pair: Struct, term: Any) -> list[Any]:
    """The whole jet that `add_term` gives."""
    jet, entries = new_jet(rust, AXES)
    sums = rust.call("kernel/jet.rs", "JetMut::parts", jet)
    rust.call(ATOMS, "Pair::add_term", pair, term, HESSIAN, sums)
    rust.call("numeric/square_matrix.rs", "SquareMut::mirror_upper", sums.fields["hessian"])
    return entries


def check_the_width() -> None:
    u, tau = sp.symbols("u tau", positive=True)
    require_equal(
        exactly().call("geometry/axis.rs", "width", u, tau) ** 2, u**2 + tau**2 / 2, "v² = u² + τ²/2"
    )


def check_the_jet_of_an_atom() -> None:
    names = {"width": lambda v, tau: v, "as_chunks_mut": lambda _: ([None] * AXES,)}
    rust = exactly(names)
    x, atom = (rust.call("geometry/point.rs", "Point::new", Slice.of(p)) for p in (T + V, OTHER_T + OTHER_V))
    pair = rust.call(ATOMS, "Pair::new", x, None, Slice.of([None] * 6 * AXES))
    prefactor_squared, exponent = rust.call(ATOMS, "Pair::load", pair, atom)

    term = rust.let(
        ATOMS, "add_atoms", "term", weight=1, prefactor_squared=prefactor_squared, exponent=exponent
    )
    require_equal(sp.expand_log(sp.log(term), force=True), sp.expand_log(LOG_KERNEL), "an atom's term is K")

    k = sp.Symbol("K")
    for i, (entry, true) in enumerate(
        zip(terms_of(rust, pair, k), relative_jet(LOG_KERNEL, T, V), strict=True)
    ):
        require_equal(entry, k * true, f"entry {i} of an atom's jet")


def check_the_derivatives_in_the_second_point() -> None:
    rust, pair = exactly(), axis_pair()
    own = relative_jet(LOG_KERNEL, T[:1], V[:1])[1:3]
    other = relative_jet(LOG_KERNEL, OTHER_T[:1], OTHER_V[:1])[1:3]

    for slope, true in zip(
        rust.call(PAIR, "AxisPair::slopes", pair, Variant("Second", 1)), other, strict=True
    ):
        require_equal(slope, true, "a slope of ln K in the second point")
    for row, slope in zip(rust.call(PAIR, "AxisPair::mixed", pair), own, strict=True):
        for entry, coordinate in zip(row, (OTHER_T[0], OTHER_V[0]), strict=True):
            require_equal(entry, OTHER_V[0] * slope.diff(coordinate), "a mixed derivative of ln K")


def check_the_majorants() -> None:
    """Sizes rise with each |y|, so every axis takes the largest, sqrt(2E)."""
    fields = axis_pair().fields
    require_equal(fields["y"][0] ** 2, fields["rho"][0] * 2 * fields["exponent"], "y² = 2 ρ E")
    require_equal(fields["rho"][0], V[0] ** 2 / (V[0] ** 2 + OTHER_V[0] ** 2), "ρ is in [0, 1]")

    y, rust = sp.Symbol("y", positive=True), on_sizes()
    axis = Struct(PAIR, "AxisPair", {"y": [Size.of(y)], "rho": [ANY_RHO]})
    a, s = rust.call(PAIR, "AxisPair::slopes", axis, Variant("First", 0))
    curvature = rust.call(PAIR, "AxisPair::curvature", axis)
    pair = Struct(
        ATOMS, "Pair", {"slopes": Slice.of([a, a, s, s]), "curvatures": Slice.of([curvature] * AXES)}
    )

    majorants = exactly().call(PAIR, "majorants", y**2 / 2)
    for i, (entry, order) in enumerate(zip(terms_of(rust, pair, Size.of(1.0)), orders(AXES), strict=True)):
        require_at_most(entry.size, majorants[order], y, f"the majorant covers the terms of entry {i}")


def is_kept(exponent: float) -> bool:
    """Whether `add_atoms` adds the term of an atom that has this E."""
    terms: list[float] = []
    names = {
        "JetMut::order": lambda _: None,
        "JetMut::parts": lambda _: Struct(ATOMS, "JetParts", {"hessian": Struct(ATOMS, "SquareMut", {})}),
        "SquareMut::mirror_upper": lambda _: None,
        "Pair::new": lambda *_: Struct(ATOMS, "Pair", {}),
        "Pair::load": lambda *_: (1.0, exponent),
        "Pair::add_term": lambda _, term, *rest: terms.append(term),
        "sqrt": math.sqrt,
        "exp": math.exp,
    }
    x = Struct("geometry/point.rs", "Point", {"0": Slice.of([0.0, 1.0])})
    atoms = Struct(ATOMS, "Atoms", {"omega": Slice.of([1.0]), "points": Slice.of([0.0, 1.0])})
    Rust(float, names).call(ATOMS, "add_atoms", x, atoms, 1.0, Struct(ATOMS, "JetMut", {}), None)
    return bool(terms)


def check_the_atoms_that_are_left_out() -> str:
    limit = const(ATOMS, "CUTOFF")
    require(all(is_kept(limit * step / 16) for step in range(17)), "atoms are kept up to the cut-off")
    require(not is_kept(math.nextafter(limit, math.inf)), "and no further")

    # The computed E is off by d + 10 roundings, far less than this.
    cutoff = sp.Rational(const(ATOMS, "CUTOFF")) * (1 - sp.Rational(1, 10**9))
    beyond = sp.Symbol("beyond", positive=True)

    worst = arb(0)
    for majorant in exactly().call(PAIR, "majorants", cutoff + beyond):
        require_at_most(
            majorant.diff(beyond), majorant, beyond, "e⁻ᴱ times a majorant falls past the cut-off"
        )
        size = ball(str(majorant.subs(beyond, 0)))

        # The prefactor's square loses less than the least normal double to underflow.
        worst = worst.max(size * ((-ball(str(cutoff))).exp() + ball(sys.float_info.min).sqrt()))

    require(worst < const(ATOMS, "NEGLECTED"), f"NEGLECTED covers {float(worst):.2g}")
    return f"{float(worst):.2g}"
