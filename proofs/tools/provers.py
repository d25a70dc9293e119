"""Gappa, for the rounding errors of the Rust source, and Sollya, for the errors of its polynomials."""

import re
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from proofs.tools.claims import Unproved, require

EPSILON = Fraction(1, 2**53)
TIMEOUT_SECONDS = 120
# With no case splits of its own, Gappa gives up at once on a false goal.
GAPPA = ["gappa", "-Eprecision=160", "-Eno-auto-dichotomy"]


def dyadic(value: float | Fraction) -> str:
    """A number with a finite binary expansion, as both provers read it."""
    numerator, denominator = value.as_integer_ratio()
    require(denominator.bit_count() == 1, f"{value} is a binary fraction")
    return f"{numerator}b{1 - denominator.bit_length()}"


@dataclass(frozen=True)
class Term:
    """A double that the code computes, as three expressions. It prints as the first."""

    rounded: str
    # With no rounding in the last operation.
    unrounded: str
    # With no rounding at all.
    exact: str

    @staticmethod
    def of(value: str | float) -> "Term":
        """A variable or a constant."""
        text = value if isinstance(value, str) else f"({dyadic(value)})"
        return Term(text, text, text)

    def __str__(self) -> str:
        return self.rounded

    def _then(self, sign: str, other: "Term") -> "Term":
        unrounded = f"({self} {sign} {other})"
        return Term(f"rnd{unrounded}", unrounded, f"({self.exact} {sign} {other.exact})")

    def __add__(self, other: "Term") -> "Term":
        return self._then("+", other)

    def __sub__(self, other: "Term") -> "Term":
        return self._then("-", other)

    def __mul__(self, other: "Term") -> "Term":
        return self._then("*", other)

    def fused(self, factor: "Term", addend: "Term") -> "Term":
        product = self * factor
        return Term(product.unrounded, product.unrounded, product.exact) + addend


def _run(command: list[str], script: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, input=script, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False
    )


def within(expression: object, lower: float | Fraction, upper: float | Fraction) -> str:
    return f"{expression} in [{dyadic(lower)}, {dyadic(upper)}]"


def _gappa(given: Iterable[str], goals: Iterable[str], hints: Iterable[str], claim: str) -> str:
    conjunction = " /\\ ".join
    script = f"@rnd = float<ieee_64, ne>;\n{{ {conjunction(given)} -> {conjunction(goals)} }}\n"
    result = _run(GAPPA, script + "".join(f"{hint};\n" for hint in hints))

    # Gappa only warns of a hint that is no identity, or of hypotheses that contradict each other.
    if result.returncode != 0 or re.search("Warning|Error|contradict", result.stderr):
        raise Unproved(f"{claim}\n{result.stderr[:1000]}")
    return result.stderr


def prove(claim: str, given: list[str], goals: list[str], hints: Sequence[str] = ()) -> None:
    """Has Gappa prove the goals."""
    # Hypotheses that contradict each other prove anything, and Gappa says so only when asked for a bound.
    largest(1, given, hints)
    _gappa(given, goals, hints, claim)


def largest(expression: object, given: Iterable[str], hints: Iterable[str] = ()) -> Fraction:
    """Gappa's bound on the magnitude of `expression`."""
    claim = "Gappa finds a bound"
    answer = _gappa(given, [f"{expression} in ?"], hints, claim)
    ends = re.search(r" in \[(\S+?)(?: \{.*?\})?, (\S+?)(?: \{.*?\})?\]$", answer.strip())
    if ends is None:
        raise Unproved(f"{claim}\n{answer[:1000]}")
    return max(abs(_from_dyadic(end)) for end in ends.groups())


def _from_dyadic(text: str) -> Fraction:
    mantissa, _, exponent = text.partition("b")
    return Fraction(mantissa) * Fraction(2) ** int(exponent or 0)


def relative_error(polynomial: Any, function: str, reach: float | Fraction) -> Fraction:
    """Sollya's proved bound on |polynomial / function - 1| for |x| ≤ `reach`."""
    domain = f"[-{dyadic(reach)}; {dyadic(reach)}]"
    norm = f"supnorm(horner({polynomial}), {function}, {domain}, relative, 1b-12)"
    result = _run(["sollya"], f"prec = 1000!; display = dyadic!; print(sup({norm})); quit;\n")

    answer = result.stdout.strip()
    require(re.fullmatch(r"\d+b-\d+", answer), f"Sollya bounds the error of the polynomial\n{answer[:1000]}")
    return _from_dyadic(answer)
