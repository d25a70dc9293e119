"""Runs the code that forms a jet: on symbols for its entries, or on sizes for their terms."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from proofs.tools.rust import Rust
from proofs.tools.symbolic import REAL_NAMES
from proofs.tools.values import Slice, Variant

HESSIAN = Variant("Hessian", 2)


def new_jet(rust: Rust, d: int) -> tuple[Any, list[Any]]:
    """A `JetMut` of zeros with a Hessian, and its entries."""
    entries = [rust.number(0.0)] * (1 + 2 * d + 4 * d * d)
    return rust.call("kernel/jet.rs", "JetMut::new", HESSIAN, d, Slice.of(entries)), entries


def orders(d: int) -> list[int]:
    """The order of each entry of a jet."""
    return [0] + [1] * (2 * d) + [2] * (4 * d * d)


def jet_of_row(rust: Rust, z: list[Any], rho: list[Any], factor: Any) -> list[Any]:
    """What `write_sums` and `finish` make of the moments of one row with e = 1."""
    one, d = rust.number(1.0), len(z)
    powers = [[one] * 5 for _ in range(3)]
    for axis, value in zip(powers[3 - d :], z, strict=True):
        for j in range(1, 5):
            axis[j] = axis[j - 1] * value
    moments = [[[a * b * c for c in powers[2]] for b in powers[1]] for a in powers[0]]

    jet, entries = new_jet(rust, d)
    rust.call("observation/compressed.rs", "write_sums", moments, d, jet)
    rust.call("observation/moments.rs", "finish", jet, rho.__getitem__, factor, Slice.of([None] * 5 * d))
    return entries


@dataclass(frozen=True)
class Size:
    """A value, and a bound on the sum of the magnitudes of its terms.

    A sum of constants counts as one term. So does one that is affine in a ρ of [0, 1], whose size is
    then taken to be at least 1, to cover its cancellation.
    """

    value: Any
    size: Any

    @staticmethod
    def of(value: Any) -> "Size":
        exact = sp.Rational(value) if isinstance(value, float) else value
        return Size(exact, abs(exact))

    def __neg__(self) -> "Size":
        return Size(-self.value, self.size)

    def __mul__(self, other: "Size") -> "Size":
        return Size(self.value * other.value, self.size * other.size)

    def __sub__(self, other: "Size") -> "Size":
        return self + -other

    def __add__(self, other: "Size") -> "Size":
        value = self.value + other.value
        if self.value.is_number and other.value.is_number:
            return Size.of(value)

        if value.free_symbols == {RHO} and self.value.is_number and sp.degree(value, RHO) == 1:
            return Size(value, max(sp.Integer(1), abs(value.subs(RHO, 0)), abs(value.subs(RHO, 1))))
        return Size(value, self.size + other.size)


RHO = sp.Symbol("rho", positive=True)
ANY_RHO = Size(RHO, sp.Integer(1))


def on_sizes() -> Rust:
    names = {"LN_2": Size.of(REAL_NAMES["LN_2"]), "sqrt": lambda x: Size(sp.sqrt(x.value), sp.sqrt(x.size))}
    return Rust(Size.of, names)
