"""Inequalities between real numbers, in Arb's ball arithmetic."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from proofs.tools.claims import Unproved, require
from proofs.tools.source import ROOT

ctx.prec = 200

# A claim that still fails on a piece this short, relative to its interval, is taken to be false.
MOST_HALVINGS = 40


def ball(value: Any) -> arb:
    """Encloses an integer, a double, a fraction or a decimal in a string."""
    if isinstance(value, arb):
        return value
    numerator, denominator = (Fraction(value) if isinstance(value, str) else value).as_integer_ratio()
    return arb(numerator) / arb(denominator)


def stated(number: str) -> arb:
    """A constant of the argument that stands in docs/proof.md and not in the code."""
    pattern = rf"(?<![\w.,]){re.escape(number)}(?![.,]?\d)"
    require(re.search(pattern, (ROOT / "docs/proof.md").read_text()), f"docs/proof.md states {number}")
    return ball(number.replace(",", ""))


def require_on(lower: Any, upper: Any, holds: Callable[[arb], Any], claim: str) -> None:
    """Fails unless `holds` is certain on each piece of some cover of [lower, upper]."""
    pending = [(ball(lower).lower(), ball(upper).upper(), 0)]
    while pending:
        start, end, halvings = pending.pop()
        if holds(start.union(end)):
            continue

        middle = ((start + end) / 2).mid()
        if halvings == MOST_HALVINGS or not holds(middle):
            raise Unproved(f"{claim}, at {float(middle):.6g}")
        pending += [(start, middle, halvings + 1), (middle, end, halvings + 1)]
