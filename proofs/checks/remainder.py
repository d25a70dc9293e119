"""Step 4 of docs/proof.md: the norm N of a feature's third derivative, and the remainder."""

from itertools import product
from math import comb, factorial
from typing import Any

import sympy as sp

from proofs.tools.claims import require
from proofs.tools.definitions import log_kernel
from proofs.tools.symbolic import exactly, require_equal
from proofs.tools.values import Slice

FILE = "certificate/remainder.rs"
ORDER = 3
# ln K has no term below degree 2, so a term of degree 6 in K joins at most three axes. So does a term of
# the code's N², a cubic in sums over the axes. An identity on three axes therefore holds on any number.
AXES = 3


def derivatives_on_one_axis(a: Any, b: Any) -> dict[tuple[int, int], Any]:
    """∂ⁱ∂′ʲ K(θ, θ′) at 0, from the definition of K, on the line (t, ln v) = θ (a, b)."""
    theta, other = sp.symbols("theta other", real=True)
    on_line = log_kernel(a * theta, sp.exp(b * theta), a * other, sp.exp(b * other))

    logs, kernel = {(0, 0): on_line}, {(0, 0): sp.Integer(1)}
    orders = list(product(range(ORDER + 1), repeat=2))[1:]
    for i, j in orders:
        logs[i, j] = logs[i - 1, j].diff(theta) if i else logs[i, j - 1].diff(other)
    at_zero = {order: sp.expand(log.xreplace({theta: 0, other: 0})) for order, log in logs.items()}
    require(at_zero[0, 0] == at_zero[1, 0] == at_zero[0, 1] == 0, "ln K starts at degree 2")

    # Leibniz's rule on ∂K = K ∂ln K.
    for i, j in orders:
        m, n = (i - 1, j) if i else (i, j - 1)
        terms = product(range(m + 1), range(n + 1))
        kernel[i, j] = sp.expand(
            sum(comb(m, p) * comb(n, q) * kernel[p, q] * at_zero[i - p, j - q] for p, q in terms)
        )
    return kernel


def check_the_norm_of_the_third_derivative() -> None:
    a, b, theta, other = sp.symbols("a b theta other", real=True)
    steps = [sp.symbols(f"a{k} b{k}", real=True) for k in range(AXES)]
    ring, *_ = sp.ring([theta, other, *sp.flatten(steps)], sp.QQ)

    derivatives = derivatives_on_one_axis(a, b).items()
    series = sp.Add(*(c * theta**i * other**j / (factorial(i) * factorial(j)) for (i, j), c in derivatives))
    kernel = ring(1)
    for step in steps:
        kernel *= ring(series.xreplace(dict(zip((a, b), step, strict=True))))
        kernel = ring({powers: c for powers, c in kernel.items() if max(powers[:2]) <= ORDER})
    diagonal = ring({(0, 0, *powers[2:]): c for powers, c in kernel.items() if powers[:2] == (ORDER, ORDER)})

    in_code = exactly().call(FILE, "third_derivative_norm", steps) ** 2
    require_equal(in_code, factorial(ORDER) ** 2 * diagonal.as_expr(), "N² is ∂³∂′³ K on the diagonal")
    require(all(c > 0 for c in diagonal.values()), "N² has no negative coefficient")


def check_the_integral_against_the_chord() -> None:
    a, b, theta = sp.symbols("a b theta", positive=True)
    norm = sp.Function("N")
    names = {"third_derivative_norm": lambda steps: norm(*steps[0]), "roundings": lambda _: 0}
    in_code = exactly(names).call(FILE, "remainder", Slice.of([a, b]))

    chord = (1 - theta) * norm(a, b) + theta * norm(a * sp.exp(b), b)
    integral = sp.integrate(sp.expand((1 - theta) ** 2 / 2 * chord), (theta, 0, 1))
    require_equal(in_code, integral, "the remainder is ½ ∫ (1 - θ)² times the chord of N")
