"""The scalar exp and log are faithful, for every double.

Each ends in an addition. If its exact sum is within ε/2 of the true value, relatively, then it is
nearer than half the spacing of the doubles there, and so rounds to one of the two around that value.
"""

import math
import sys
from fractions import Fraction
from functools import cache

import sympy as sp
from flint import arb

from proofs.tools.balls import ball
from proofs.tools.claims import require
from proofs.tools.doubles import in_doubles
from proofs.tools.provers import EPSILON, Term, largest, prove, relative_error, within
from proofs.tools.rust import Rust, const
from proofs.tools.symbolic import exactly, require_equal

FILE = "numeric/elementary.rs"
FAITHFUL = ball(EPSILON / 2)
LN_2 = arb(2).log()

# Bounds on the r of exp, and on the k of log.
EXP_REACH = 0.0217
LEAST_EXPONENT, GREATEST_EXPONENT = -1074, 1024


def in_epsilons(error: arb) -> str:
    return f"{float(error / ball(EPSILON)):.3f} ε before the last rounding"


def error_of_ln_2() -> arb:
    return abs(ball(const(FILE, "LN_2_HIGH")) + ball(const(FILE, "LN_2_LOW")) - LN_2)


def exp_arguments() -> tuple[float, float]:
    return const(FILE, "LEAST_ARGUMENT"), const(FILE, "GREATEST_ARGUMENT")


def most_steps() -> int:
    return int(max(map(abs, exp_arguments())) * const(FILE, "STEPS") / math.log(2)) + 2


def error_of_exp_reduction() -> arb:
    """Proves that n is an integer and r small, and bounds |x - n ln 2 / 16 - r|."""
    rust, steps = Rust(Term.of), const(FILE, "STEPS")
    n, r = rust.call(FILE, "in_steps", Term.of("x"))
    quotient, shifted, per_unit = (rust.bound[name] for name in ("quotient", "shifted", "STEPS_PER_UNIT"))
    high, low = (Term.of(const(FILE, name) / steps) for name in ("LN_2_HIGH", "LN_2_LOW"))

    given = ["@FLT(x, 53)", within("x", *exp_arguments())]
    ideal = f"(x - {n} * {high} - {n} * {low})"
    off_centre = (
        f"(({n.unrounded} - {n}) + ({shifted.unrounded} - {shifted}) + (x * {per_unit} - {quotient}))"
    )
    step = f"({high} + {low})"
    hints = [
        f"{ideal} -> {off_centre} * {step} + x * (1 - {per_unit} * {step})",
        f"x - {n} * {high} -> {ideal} + {n} * {low}",
    ]

    goals = [f"@FIX({n}, 0)", within(n, -most_steps(), most_steps()), within(r, -EXP_REACH, EXP_REACH)]
    prove("exp takes a whole number of steps, and leaves a small rest", given, goals, hints)
    return ball(largest(f"{r} - {ideal}", given, hints)) + error_of_ln_2() * most_steps() / ball(steps)


def check_exp_before_its_scaling() -> str:
    result = Rust(Term.of).call(FILE, "times_exp", (Term.of("high"), Term.of("low")), Term.of("r"))
    polynomial = Rust(Term.of).call(FILE, "times_exp", (Term.of(1.0), Term.of(0.0)), Term.of("x")).exact
    approximation = ball(relative_error(polynomial, "exp(x)", EXP_REACH))
    reduction = error_of_exp_reduction().expm1()

    high, low, r = sp.symbols("high low r")
    whole, unit = (exactly().call(FILE, "times_exp", power, r) for power in ((high, low), (1, 0)))
    require_equal(whole, low + high * unit, "times_exp is low + high times its polynomial")

    worst = arb(0)
    for j, (high, low) in enumerate(const(FILE, "POWERS")):
        given = [within("high", high, high), within("low", low, low), within("r", -EXP_REACH, EXP_REACH)]
        rounding = ball(largest(f"{result.unrounded} - {result.exact}", given))

        # Against 2^(j/16) eʳ, and then against eˣ / 2ᵏ.
        power, growth = (LN_2 * j / const(FILE, "STEPS")).exp(), arb(0, EXP_REACH).exp()
        table = abs(ball(high) + low - power) * growth + abs(low * (growth - 1))
        error = (rounding + table + high * growth * approximation) / (power * growth)
        worst = worst.max((error + reduction + error * reduction).upper())

    require(worst < FAITHFUL, f"exp is faithful, but has {in_epsilons(worst)}")
    return in_epsilons(worst)


def check_exp_joins_its_parts() -> None:
    """For every k at once, and each j."""
    k, x, r = sp.symbols("k", integer=True), sp.Symbol("x"), sp.Symbol("r")
    steps, powers = const(FILE, "STEPS"), const(FILE, "POWERS")
    require(len(powers) == steps, "each step has a power")
    require(most_steps() < 2**31, "the steps fit 32 bits")

    for j, power in enumerate(powers):
        reduced = {(x, *map(sp.Rational, exp_arguments())): (steps * k + j, r)}
        names = {
            "clamp": lambda *arguments: arguments,
            "in_steps": reduced.get,
            "as i32": lambda n: n,
            "rem_euclid": lambda a, b: int(a % b),
            "div_euclid": lambda a, b: sp.floor(sp.expand(a / b)),
            "times_exp": lambda *arguments: arguments,
            "times_power_of_two": lambda y, k: (y, k),
        }
        expected = ((tuple(map(sp.Rational, power)), r), k)
        require(exactly(names).call(FILE, "exp", x) == expected, f"exp joins its parts, for j = {j}")


class Product:
    """Records the doubles by which it is multiplied."""

    def __init__(self, *factors: float) -> None:
        self.factors = factors

    def __mul__(self, factor: float) -> "Product":
        return Product(*self.factors, factor)


def check_exp_scales_with_one_rounding() -> None:
    """y is in [½, 4]. To round a faithful value again, to the coarser subnormals, leaves it faithful."""
    most = most_steps() // const(FILE, "STEPS") + 1
    for k in range(-most, most + 1):
        first, second = in_doubles().call(FILE, "times_power_of_two", Product(), k).factors
        is_exact = math.frexp(first)[0] == 0.5 and 2 * sys.float_info.min <= first <= sys.float_info.max / 4
        require(is_exact and Fraction(first) * Fraction(second) == Fraction(2) ** k, f"the scaling by 2^{k}")

    least, greatest = exp_arguments()
    require(ball(least).exp() < arb(2) ** LEAST_EXPONENT, "below its least argument, 0 is faithful for exp")
    require(ball(greatest).exp() > sys.float_info.max, "above its greatest argument, ∞ is faithful for exp")
    require([in_doubles().call(FILE, "exp", x) for x in (least, greatest)] == [0, math.inf], "exp's limits")


def check_log_takes_its_argument_apart() -> None:
    """Between two neighbours among these, the bits of x and of m rise together, and k stays."""
    rust = in_doubles({"log_of_parts": lambda k, m: (k, m)})
    least = const(FILE, "LEAST_MANTISSA")

    starts = [math.ldexp(m, k) for k in range(LEAST_EXPONENT, GREATEST_EXPONENT) for m in (1, 2 * least)]
    for x in [*starts, *(math.nextafter(x, 0) for x in [*starts[1:], math.inf])]:
        k, m = rust.call(FILE, "log", x)
        in_range = least <= m < 2 * least and LEAST_EXPONENT <= k <= GREATEST_EXPONENT
        require(in_range and Fraction(m) * Fraction(2) ** int(k) == x, f"{x} is 2ᵏ m")


def check_log_beyond_the_positive_doubles() -> None:
    rust = in_doubles()
    require([rust.call(FILE, "log", x) for x in (0.0, -0.0)] == [-math.inf] * 2, "ln 0 = -∞")
    require(rust.call(FILE, "log", math.inf) == math.inf, "ln ∞ = ∞")
    for x in (-5e-324, -1.0, -math.inf, math.nan):
        require(math.isnan(rust.call(FILE, "log", x)), f"ln {x} is NaN")


def cell_of(number: int) -> tuple[float, float, float]:
    """The centre of a cell of mantissas, and its two ends."""
    least, width = const(FILE, "LEAST_MANTISSA"), 1 / const(FILE, "CELLS_PER_UNIT")
    centre = least + number * width
    return centre, max(least, centre - width / 2), min(2 * least, centre + width / 2)


def reach_of_log(number: int) -> Fraction:
    c = const(FILE, "CELLS")[number][0]
    return max(abs(Fraction(c) * Fraction(end) - 1) for end in cell_of(number)[1:])


def equal_to(name: str, value: float) -> list[str]:
    last_bit = 1 - value.as_integer_ratio()[1].bit_length()
    return [within(name, value, value), f"@FIX({name}, {last_bit})"]


def check_log_reduces_exactly() -> None:
    cells, least = const(FILE, "CELLS"), const(FILE, "LEAST_MANTISSA")
    require(cell_of(len(cells) - 1)[2] == 2 * least, "the cells cover the mantissas")

    for number, (c, high, low) in enumerate(cells):
        # Rounding is monotone, so the ends of a cell speak for all of it. A tie may go either way.
        centre, start, end = cell_of(number)
        for m in (math.nextafter(start, 2), math.nextafter(end, 0)):
            rust = in_doubles({"plus_log": lambda *arguments: arguments})
            k, logarithm, r = rust.call(FILE, "log_of_parts", 7.0, m)
            found = (k, logarithm, r, rust.bound["centre"], rust.bound["c"])
            require(found == (7.0, (high, low), Fraction(c) * Fraction(m) - 1, centre, c), f"the cell of {m}")

        r = Rust(Term.of).let(FILE, "log_of_parts", "r", **{v: Term.of(v) for v in ("m", "centre", "c")})
        given = [f"@FIX(m, {-53 if start < 1 else -52})", within("m", start, end)]
        given += [*equal_to("centre", centre), *equal_to("c", c)]
        goals = [f"{r} - {r.exact} in [0, 0]", f"@FIX({r}, -58)"]
        prove(f"r is exact in cell {number}", given, goals)

    m, centre, c = sp.symbols("m centre c")
    require_equal(exactly().let(FILE, "log_of_parts", "r", m=m, centre=centre, c=c), c * m - 1, "r = c m - 1")


@cache
def rounding_of_log(*ranges: str) -> Fraction:
    """The error of the last sum of `plus_log`. The hints show that `sum` + `lost` is exact."""
    rust = Rust(Term.of)
    result = rust.call(FILE, "plus_log", Term.of("k"), (Term.of("high"), Term.of("low")), Term.of("r"))
    large, total, taken, lost, small, tail, rest = (
        rust.bound[name] for name in ("large", "sum", "taken", "lost", "small", "tail", "rest")
    )

    def slip(term: Term) -> str:
        return f"({term} - {term.unrounded})"

    error = f"({result.unrounded} - {result.exact})"
    slips = f"({large} - {large.exact}) + {slip(lost)} - {slip(taken)}"
    hints = [
        f"{taken.unrounded} -> r + {slip(total)}",
        f"{lost.unrounded} -> -{slip(total)} - {slip(taken)}",
        f"{error} -> {slips} + ({rest} - (({lost} + {small.exact}) + {tail.exact}))",
    ]
    return largest(error, ["@FIX(k, 0)", "@FIX(high, -32)", "@FIX(r, -58)", *ranges], hints)


def log_polynomial() -> str:
    zero = Term.of(0.0)
    return str(Rust(Term.of).call(FILE, "plus_log", zero, (zero, zero), Term.of("x")).exact)


def check_log_away_from_one() -> str:
    """In every cell and for every k, but for k = 0 in the cell of 1."""
    k, high, low, r = sp.symbols("k high low r")
    ln_2 = sp.Rational(const(FILE, "LN_2_HIGH")) + sp.Rational(const(FILE, "LN_2_LOW"))
    whole, alone = (exactly().call(FILE, "plus_log", *first, r) for first in ((k, (high, low)), (0, (0, 0))))
    require_equal(whole, k * ln_2 + high + low + alone, "plus_log adds a polynomial in r")

    cells = const(FILE, "CELLS")
    widest = max(map(reach_of_log, range(len(cells))))
    approximation = ball(relative_error(log_polynomial(), "log(1 + x)", widest))

    worst = arb(0)
    for number, (c, high, low) in enumerate(cells):
        is_split = (high * 2**32).is_integer() and abs(high) <= 1 and abs(low) <= 2**-33
        require(is_split, f"the logarithm of cell {number} is split at 2⁻³²")

        # Cells of about the same reach share a run of Gappa.
        reach = min(widest, Fraction(math.ceil(reach_of_log(number) * 256), 256))
        ranges = [within("k", LEAST_EXPONENT, GREATEST_EXPONENT), within("r", -reach, reach)]
        rounding = ball(rounding_of_log(*ranges, "|high| <= 1", "|low| <= 1b-33"))

        table = abs(ball(high) + low + ball(c).log()) + error_of_ln_2() * -LEAST_EXPONENT
        error = rounding + table + approximation * -(-ball(reach)).log1p()

        # With any other k, x is beyond the mantissas.
        centre, start, end = cell_of(number)
        least = const(FILE, "LEAST_MANTISSA")
        nearest_to_one = [least, 2 * least] + ([] if centre == 1 else [start, end])
        for x in nearest_to_one:
            worst = worst.max((error / abs(ball(x).log())).upper())

    require(worst < FAITHFUL, f"log is faithful, but has {in_epsilons(worst)}")
    return in_epsilons(worst)


def check_log_near_one() -> str:
    """There r = x - 1, which is 0 or at least ε in magnitude."""
    number = next(n for n in range(len(const(FILE, "CELLS"))) if cell_of(n)[0] == 1)
    require(const(FILE, "CELLS")[number] == (1, 0, 0), "the cell of 1 changes nothing")
    require(in_doubles().call(FILE, "log", 1.0) == 0, "ln 1 = 0")

    reach, rounding = reach_of_log(number), Fraction(0)
    size = EPSILON
    while size < reach:
        # The error goes as r², so the first pieces can be long.
        end = min(reach, max(2 * size, Fraction(math.sqrt(size) / 8)))
        for ends in ((size, end), (-end, -size)):
            error = rounding_of_log("k in [0, 0]", "high in [0, 0]", "low in [0, 0]", within("r", *ends))
            rounding = max(rounding, error / size)
        size = end

    # |ln(1 + r)| ≥ |r| / (1 + |r|).
    worst = ball(rounding * (1 + reach) + relative_error(log_polynomial(), "log(1 + x)", reach))
    require(worst < FAITHFUL, f"log is faithful near 1, but has {in_epsilons(worst)}")
    return in_epsilons(worst)
