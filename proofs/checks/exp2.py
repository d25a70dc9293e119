"""The vector exponential: |exp2(x) - 2ˣ| ≤ 6 ε 2ˣ + 2⁻¹⁰²² for x ≤ 0, and it is 0 from -1023 down."""

import math
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from flint import arb

from proofs.tools.balls import ball
from proofs.tools.claims import require
from proofs.tools.doubles import from_bits, to_bits
from proofs.tools.provers import EPSILON, Term, largest, prove, relative_error, within
from proofs.tools.rust import Rust, const
from proofs.tools.source import SOURCE

FILE = "numeric/exp.rs"
LEAST_ARGUMENT = -1023
# f's range is cut into this many pieces, so that each error is divided by about its own 2ᶠ.
PIECES = 4
# What stands before the length of the shift, in the file of each instruction set.
SHIFTS = {"portable.rs": r"to_bits\(\) << ", "x86.rs": "slli_epi64::<", "neon.rs": "vshlq_n_u64::<"}


def unfused(a: Any, b: Any, c: Any) -> Any:
    return a * b + c


@cache
def shift() -> int:
    """The shift of `shift_into_exponent`, which every instruction set must share."""
    distinct: set[int] = set()
    for file, operation in SHIFTS.items():
        shifts = re.findall(rf"{operation}(\d+)", (SOURCE / "numeric/simd" / file).read_text())
        require(shifts, f"{file} has a shift")
        distinct.update(map(int, shifts))
    require(len(distinct) == 1, "every path shifts alike")
    return distinct.pop()


def on_terms(mul_add: Callable[..., Term]) -> tuple[Term, dict[str, Term]]:
    """exp2 of an x that is already raised, with `scale` for its shifted bits, and its variables."""
    names = {
        "splat": lambda value: value,
        "max": lambda x, least: x,
        "mul_add": mul_add,
        "shift_into_exponent": lambda shifted: Term.of("scale"),
    }
    rust = Rust(Term.of, names)
    return rust.call(FILE, "exp2", Term.of("x")), rust.bound


def check_the_reduction_is_exact() -> None:
    _, bound = on_terms(unfused)
    shifted, f, shifter = bound["shifted"], bound["f"], Term.of(const(FILE, "SHIFTER"))
    k = shifted - shifter
    require(f == Term.of("x") - k, "f is x - k")

    hints = [f"{f.unrounded} -> ({k.unrounded} - {k}) + ({shifted.unrounded} - {shifted})"]
    goals = [f"@FIX({k}, 0)", f"{k} - {k.unrounded} in [0, 0]", f"|{f.unrounded}| <= 0.5"]
    prove("k is the nearest integer", [within("x", LEAST_ARGUMENT, 0)], goals, hints)

    # Nearer to 0, k is 0 and f is x. Beyond, x is a multiple of 2⁻⁵⁴.
    prove("k is 0 near 0", [within("x", -0.25, 0)], [f"{k} in [0, 0]"])
    given = ["@FIX(x, -54)", within("x", LEAST_ARGUMENT, -0.25)]
    prove("f is exact", given, [f"{f} - {f.unrounded} in [0, 0]"], hints)


def error_of_polynomial(mul_add: Callable[..., Term]) -> str:
    result, bound = on_terms(mul_add)
    require(result.rounded.endswith(" * scale)"), "the last operation is the scaling")

    rounded = result.rounded.removeprefix("rnd(").removesuffix(" * scale)").replace(bound["f"].rounded, "f")
    exact = result.exact.removeprefix("(").removesuffix(" * scale)").replace(bound["f"].exact, "f")
    approximation = ball(relative_error(exact.replace("f", "x"), "exp(x * log(2))", 0.5))

    worst = arb(0)
    for piece in range(PIECES):
        start = Fraction(piece, PIECES) - Fraction(1, 2)
        rounding = largest(f"{rounded} - {exact}", [within("f", start, start + Fraction(1, PIECES))])
        worst = worst.max((ball(rounding) / 2 ** ball(start) + approximation).upper())

    roundings = worst / ball(EPSILON)
    require(roundings < const(FILE, "EXP_ROUNDINGS"), f"EXP_ROUNDINGS covers {float(roundings):.2f}")
    return f"{float(roundings):.2f} ε"


def check_the_polynomial_with_fma() -> str:
    return error_of_polynomial(Term.fused)


def check_the_polynomial_without_fma() -> str:
    return error_of_polynomial(unfused)


def in_doubles(x: float) -> float:
    names = {
        "splat": lambda value: value,
        "max": max,
        "mul_add": unfused,
        "shift_into_exponent": lambda shifted: from_bits(to_bits(shifted) << shift()),
    }
    return float(Rust(float, names).call(FILE, "exp2", x))


def check_the_scaling() -> None:
    """The factor depends on k alone, and the polynomial is 1 at an integer, so these show every factor.

    A product with 2ᵏ is exact, or subnormal and off by 2⁻¹⁰⁷⁵. Where k = -1023, 2ˣ itself is below 2⁻¹⁰²².
    """
    for k in range(LEAST_ARGUMENT + 1, 1):
        require(in_doubles(float(k)) == math.ldexp(1, k), f"the factor is 2^{k}")
    require(arb(2) ** (LEAST_ARGUMENT + 0.5) < sys.float_info.min, "0 is near enough where k is least")


def check_far_arguments_give_exactly_zero() -> None:
    """At f = 0 each product with f is 0, so FMA changes nothing."""
    require(const(FILE, "LEAST_ARGUMENT") == LEAST_ARGUMENT, "x is raised to -1023")
    for x in (float(LEAST_ARGUMENT), LEAST_ARGUMENT - 0.75, -2047.0, -1e300, -math.inf):
        require(to_bits(in_doubles(x)) == 0, f"exp2({x}) is +0")


def check_the_gaussian_scale() -> None:
    true = (1 / (2 * arb(2).log())).sqrt()
    require(abs(const(FILE, "GAUSSIAN_SCALE") / true - 1) < ball(EPSILON), "GAUSSIAN_SCALE has one rounding")
