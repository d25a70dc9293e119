"""Writes a table, a model and its evidence as a Coq file, which proves the claim by running the checker.

The table, the model and the claim are copied double for double. Only numbers reach the file, and no other number has to
be right: they just leave the checker's intervals a little room.
"""

import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from check import Json, Table, inputs

GUESS_UNIT = math.log(2) / 2**28
# The room for rounding: in a BIC, in a gain, and as a share of a column's range.
BIC_ROOM = 1e-6
LEAST_GAIN = 1e-9
RANGE_ROOM = 1e-9

HEADER = """From Coq Require Import List Floats.
From Cpgd Require Import Claim Guide Tree Checker Sound.
Import ListNotations.
Open Scope float_scope.
"""
THEOREM = """Theorem verified : holds the_table the_model the_claim.
Proof. apply (check_sound _ _ the_evidence); vm_cast_no_check (eq_refl true). Qed.
Print the_claim.
"""


def double(value: float) -> str:
    return f"({float(value).hex()})"


def listed(items: Iterable[str]) -> str:
    return "[" + "; ".join(items) + "]"


def doubles(values: Iterable[float]) -> str:
    return listed(map(double, values))


def table_term(table: Table) -> str:
    def row(weight: float, cells: list[float | None]) -> str:
        return f"Build_row {double(weight)} {listed('None' if x is None else f'Some {double(x)}' for x in cells)}"

    return listed(map(row, table.weights, table.rows))


def model_term(model: Json) -> str:
    def component(weight: float, means: list[float], std_devs: list[float]) -> str:
        sites = (f"({double(t)}, {double(u)})" for t, u in zip(means, std_devs, strict=True))
        return f"({double(weight)}, {listed(sites)})"

    along_axes = model.get("axes", model)
    return listed(map(component, model["weights"], along_axes["means"], along_axes["std_devs"]))


def claim_term(model: Json, evidence: Json) -> str:
    d = len(model["columns"])
    return (
        f"Build_claim {doubles(evidence['min_std_devs'])} {'true' if evidence['same_count'] else 'false'} "
        f"{d * (d - 1) if 'axes' in model else 0} {double(evidence['least_bic'] - BIC_ROOM)} "
        f"{double(evidence['bic_gap'] + 2 * BIC_ROOM)}"
    )


def ranges_term(table: Table, floors: list[float]) -> str:
    def padded(means: tuple[float, float], std_devs: tuple[float, float]) -> str:
        room = RANGE_ROOM * std_devs[1] + 4 * math.ulp(max(map(abs, means)))
        return f"({double(means[0] - room)}, {double(means[1] + room)}, {double(std_devs[1] + 4 * room)})"

    domain = table.domain(floors)
    return listed(map(padded, domain[::2], domain[1::2]))


class Planes:
    """The planes of the evidence, as terms and as estimates of their heights."""

    def __init__(self, table: Table, evidence: Json) -> None:
        self.weights: list[float] = table.weights
        self.planes: list[Json] = evidence["planes"]

    def definitions(self) -> Iterator[str]:
        for number, plane in enumerate(self.planes):
            yield f"Definition guess_{number} := {doubles(GUESS_UNIT * guess for guess in plane['guess'])}."

    def leaf(self, number: int, cells: list[tuple[int, int]]) -> tuple[str, float]:
        """`cells` has the place in the evidence and the count of each, in the order of Tree.v."""
        plane = self.planes[number]
        gains = [max(plane["gains"][place] or 0, LEAST_GAIN) for place, _ in cells]
        rows = zip(self.weights, plane["guess"], strict=False)
        height = math.fsum(weight * (GUESS_UNIT * guess + plane["excess"]) for weight, guess in rows)
        height += sum(gain * count for gain, (_, count) in zip(gains, cells, strict=True))
        return f"(Build_plane guess_{number} {doubles(gains)} {double(plane['excess'])})", height

    def tree(self, nodes: list[Any], cells: list[tuple[int, int]]) -> tuple[str, float]:
        """Takes a subtree from the front of `nodes`. A branch that is missing is left for Coq to miss."""
        node = nodes.pop(0)
        if isinstance(node, int):
            term, height = self.leaf(node, cells)
            return f"(Leaf {term})", height

        place, coordinate, at = node
        j = [own for own, _ in cells].index(place)
        count = cells[j][1]
        children = [
            self.tree(nodes, [*cells[:j], (place, below), (len(cells), count - below), *cells[j + 1 :]])
            for below in range(count + 1)
            if nodes
        ]
        cut = f"(Build_cut {coordinate // 2:d} {'StdDev' if coordinate % 2 else 'Mean'} {double(at)})"
        return f"(Branch {j} {cut} {listed(term for term, _ in children)})", max(h for _, h in children)


def coq_file(table: Table, model: Json, evidence: Json) -> str:
    planes = Planes(table, evidence)
    lines = (planes.leaf(number, [(0, 1)])[0] for number in evidence["lines"])
    trees = []
    for tree in evidence["trees"]:
        term, height = planes.tree(list(tree["nodes"]), [(0, tree["count"])])
        trees.append(f"({tree['count']:d}%nat, {double(height + BIC_ROOM / 4)}, {term})")

    ranges = ranges_term(table, evidence["min_std_devs"])
    parts = [
        HEADER,
        f"Definition the_table : list row := {table_term(table)}.",
        f"Definition the_model : model := {model_term(model)}.",
        f"Definition the_claim := {claim_term(model, evidence)}.",
        *planes.definitions(),
        f"Definition the_evidence := Build_evidence the_claim {ranges} {listed(lines)} {listed(trees)} {evidence['tail']:d}.",
        THEOREM,
    ]
    return "\n".join(parts)


def main() -> None:
    table, model, evidence = inputs(__doc__)
    print(f"The table has {table.summary()}.", file=sys.stderr)
    print(coq_file(table, model, evidence))


if __name__ == "__main__":
    main()
