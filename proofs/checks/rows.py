"""Step 7 of docs/proof.md: the jet of a row from its moments, and the bound from the computed mean."""

import sys
from typing import Any

import sympy as sp
from flint import arb

from proofs.tools.balls import ball
from proofs.tools.claims import require
from proofs.tools.definitions import log_kernel, relative_jet
from proofs.tools.jets import ANY_RHO, Size, jet_of_row, on_sizes, orders
from proofs.tools.rust import Rust, const
from proofs.tools.symbolic import exactly, require_at_most, require_equal
from proofs.tools.values import Slice, Struct

ERRORS, SMOOTHING = "observation/row_errors.rs", "observation/smoothing.rs"
GAUSSIAN_SCALE = 1 / sp.sqrt(2 * sp.log(2))

# The largest count for which `roundings` holds, and more operations than any pass makes.
MOST_ROUNDINGS = 1e13
MOST_OPERATIONS = 2**70


def check_the_moments_give_the_jet() -> None:
    """A jet is linear in the sums, so one row speaks for any. An entry involves at most two axes."""
    factor, gamma = sp.symbols("factor gamma", positive=True)
    for d in (1, 2, 3):
        t, v, sigma = (list(sp.symbols(f"{name}:{d}", positive=True)) for name in ("t", "v", "sigma"))

        # The row is at 0, and has the width γ = τ/√2.
        z = [-t[k] * GAUSSIAN_SCALE / sigma[k] for k in range(d)]
        entries = jet_of_row(exactly(), z, [(v[k] / sigma[k]) ** 2 for k in range(d)], factor)
        variances = {v[k] ** 2 + gamma**2: sigma[k] ** 2 for k in range(d)}
        true = relative_jet(sp.Add(*(log_kernel(t[k], v[k], 0, gamma) for k in range(d))), t, v)

        for i, (entry, expected) in enumerate(zip(entries, true, strict=True)):
            require_equal(
                entry, factor * expected.xreplace(variances), f"entry {i} of a row's jet, for d = {d}"
            )


def check_the_shape_of_a_feature() -> None:
    u, tau = sp.symbols("u tau", positive=True)
    rust, smoothing = exactly(), Struct(SMOOTHING, "Smoothing", {"tau": tau})
    v_squared, variance = u**2 + tau**2 / 2, u**2 + tau**2

    require_equal(rust.call(SMOOTHING, "Smoothing::sigma", smoothing, u) ** 2, variance, "σ² = u² + τ²")
    require_equal(rust.call(SMOOTHING, "Smoothing::rho", smoothing, u), v_squared / variance, "ρ = v²/σ²")

    # The feature is the normal density of variance σ², over W = (4πv²)^(-1/4).
    peak = rust.let(SMOOTHING, "Smoothing::new", "per_axis", tau=tau)
    peak *= rust.call(SMOOTHING, "Smoothing::relative_peak", smoothing, Slice.of([u]))
    require_equal(peak**4, 4 * sp.pi * v_squared / (2 * sp.pi * variance) ** 2, "P is a feature's peak")


def check_the_majorants_cover_a_row() -> None:
    """The terms of `finish`, with |z| at its largest on each axis. There y² = 2 ρ E."""
    root = sp.Symbol("root", positive=True)
    entries = jet_of_row(on_sizes(), [Size.of(root * GAUSSIAN_SCALE)] * 2, [ANY_RHO] * 2, Size.of(1.0))

    majorants = exactly().call("kernel/pair.rs", "majorants", root**2 / 2)
    for i, (entry, order) in enumerate(zip(entries, orders(2), strict=True)):
        require_at_most(sp.expand(entry.size), majorants[order], root, f"the majorant covers entry {i}")


def check_the_error_rises_and_then_falls() -> None:
    """g has no negative coefficient and a degree of at most T's floor, from where e⁻ᴱ g(E) then falls."""
    mean, exponent, fixed = sp.symbols("mean E fixed", positive=True)
    floor, least = (sp.Rational(const(ERRORS, name)) for name in ("ERROR_DEGREE", "LEAST_MEAN"))

    rust = exactly()
    errors = rust.call(ERRORS, "mean_errors", mean, 1, fixed)
    floored, far_exponent = rust.bound["mean"], rust.bound["far_exponent"]
    require(floored == sp.Max(mean, least), "the mean has its floor")
    require(far_exponent == sp.Max(floor, -sp.log(floored)), "T = max(3, -ln S)")

    count = exactly().call(
        "numeric/rounding.rs", "roundings", fixed + (1 + const(ERRORS, "EXPONENT_ROUNDINGS")) * exponent
    )
    for error, majorant in zip(errors, rust.call("kernel/pair.rs", "majorants", exponent), strict=True):
        g = sp.Poly(count * majorant, exponent, fixed)
        require(min(g.coeffs()) > 0 and g.degree(exponent) <= floor, "g rises, and e⁻ᴱ g(E) falls from T on")

        in_code = error.xreplace({far_exponent: exponent}).xreplace({floored: mean})
        factor = sp.Rational(const(ERRORS, "NEAR_AND_FAR_FACTOR"))
        require_equal(in_code, factor * mean * g.as_expr(), "the bound is the factor times S g(T)")


def check_the_factor_for_near_and_far_rows() -> str:
    """The error is at most g(T) (the true mean + e⁻ᵀ), and what underflow drops. All is over S g(T)."""
    least = const(ERRORS, "LEAST_MEAN")
    least_g, most_g = (
        ball(Rust().call("numeric/rounding.rs", "roundings", n)) for n in (1.0, MOST_ROUNDINGS)
    )

    # exp2 is 0 from -1023 down, so its absolute error meets no larger majorant than the one there. A row
    # beyond is off by its own term, which is smaller still.
    last_exponent = -const("numeric/exp.rs", "LEAST_ARGUMENT") * arb(2).log() * (1 + most_g)
    majorant: Any = Rust(ball).call("kernel/pair.rs", "majorants", last_exponent)[-1]
    per_weight = ball(sys.float_info.min) * (1 + MOST_OPERATIONS * arb(2) ** -53)
    dropped = per_weight * majorant / (least * least_g)

    # The logarithm in T has 2 roundings, and the computed mean is itself off by this error.
    far = (-ball(least).log() * 2 * least_g).exp()
    near = (1 + most_g * far + dropped) / (1 - most_g)

    needed = near + far + dropped
    require(needed < const(ERRORS, "NEAR_AND_FAR_FACTOR"), f"NEAR_AND_FAR_FACTOR covers {float(needed):.4g}")
    return f"{float(needed):.4f}"
