"""The Rust source on Python's doubles, for the steps that have so few cases that all are tried."""

import math
import operator
import struct
from collections.abc import Mapping
from typing import Any

from proofs.tools.rust import Rust


def to_bits(value: float) -> int:
    return int.from_bytes(struct.pack(">d", value))


def from_bits(bits: int) -> float:
    """Bits above the 64th are dropped, as a shift drops them."""
    return float(struct.unpack(">d", (bits % 2**64).to_bytes(8))[0])


DOUBLE_NAMES: dict[str, Any] = {
    "NAN": math.nan,
    "to_bits": to_bits,
    "from_bits": from_bits,
    "clamp": lambda x, least, most: min(max(x, least), most),
    "contains": lambda span, x: span.start <= x < span.end,
    "rem_euclid": operator.mod,
    "div_euclid": operator.floordiv,
}


def in_doubles(names: Mapping[str, Any] | None = None) -> Rust:
    return Rust(float, DOUBLE_NAMES | dict(names or {}))
