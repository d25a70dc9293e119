"""Checks the evidence that a Gaussian mixture is globally best. It shares no code with cpgd.

docs/likelihood-proof.md has the argument whose steps are cited here, and docs/evidence.md the format.
Every quantity of the argument is a ball of Arb, and a comparison of balls is true only if it is certain.
Plain floats only make choices, such as where to halve a box, and any choice is sound.
"""

import argparse
import csv
import json
import math
import sys
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import count, product
from operator import add
from pathlib import Path
from typing import Any

from flint import arb, ctx

ctx.prec = 64
GUESS_UNIT = arb(2).log() / 2**28
LOG_ROOT = (2 * arb.pi()).log() / 2
MISSING = {"", "NA", "NaN", "nan"}
# The corners cannot close a box with a larger bulge, and the flat bound seldom closes one with a smaller.
LARGE_BULGE = 8.0
# The share of the excess that is charged for the rows that are far from a box.
FAR_SHARE = 0.01

Json = dict[str, Any]
Range = tuple[float, float]
# For each column in turn, the range of its mean and then that of its standard deviation.
Box = tuple[Range, ...]


class RefusedError(Exception):
    """What the evidence fails to show."""


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise RefusedError(failure)


def total(terms: Iterable[arb]) -> arb:
    return sum(terms, arb(0))


def read_json(path: Path) -> Json:
    """Every number must be a finite double, and so must be the same to Python and to Arb."""

    def exact(number: Any) -> Any:
        require(math.isfinite(number) and float(number) == number, f"{path.name} has the number {number}")
        return number

    def whole(text: str) -> Any:
        return exact(int(text))

    def double(text: str) -> Any:
        return exact(float(text))

    contents: Json = json.loads(path.read_bytes(), parse_int=whole, parse_float=double, parse_constant=double)
    return contents


class Table:
    """The rows that count, along the model's axes. A missing cell is None."""

    def __init__(self, path: Path, weights: str | None, model: Json, evidence: Json) -> None:
        self.rows: list[list[float | None]] = []
        self.weights: list[float] = []
        with path.open(newline="", encoding="utf-8-sig") as file:
            for line in csv.DictReader(file):
                cells = [line[name].strip() for name in model["columns"]]
                row = [None if cell in MISSING else float(cell) for cell in cells]
                weight = (float(line[weights]) if weights else 1.0) * evidence["weight_scale"]
                is_unusable = row.count(None) >= (len(row) if evidence["missing"] else 1)
                if weight != 0 and not is_unusable:
                    self.rows.append(along(model["axes"], row) if "axes" in model else row)
                    self.weights.append(weight)

        numbers = [cell for row in self.rows for cell in row if cell is not None] + self.weights
        require(all(map(math.isfinite, numbers)) and min(self.weights) > 0, "a cell or a weight is invalid")
        self.scale = evidence["weight_scale"]
        self.total = total(map(arb, self.weights))
        self.log_densities = lru_cache(maxsize=2**21 // len(self.rows) + 1)(self.flat_log_densities)

    def summary(self) -> str:
        scaled = "" if self.scale == 1 else f" once scaled by {self.scale}"
        partial = sum(None in row for row in self.rows)
        return f"{len(self.rows)} rows, {partial} with missing cells, of total weight {float(self.total):.10g}{scaled}"

    def flat_log_densities(self, k: int, means: Range, std_devs: Range) -> list[arb]:
        """Step 5: at each row, a bound on ln 𝒩 in column k. For ranges of no length it is exact."""
        height = -arb(std_devs[0]).log() - LOG_ROOT
        scale = 1 / (2 * arb(std_devs[1]) ** 2)
        cells = (row[k] for row in self.rows)
        distances = (None if x is None else arb(x) - min(max(x, means[0]), means[1]) for x in cells)
        return [arb(0) if z is None else height - z * z * scale for z in distances]

    def log_likelihood(self, model: Json) -> arb:
        densities = [arb(0)] * len(self.rows)
        components = model.get("axes", model)
        for weight, means, std_devs in zip(model["weights"], components["means"], components["std_devs"], strict=True):
            require(weight > 0 and len(means) == len(std_devs) == len(self.rows[0]), "the model is invalid")
            columns = [self.log_densities(k, (t, t), (std_devs[k],) * 2) for k, t in enumerate(means)]
            densities = [f + weight * total(logs).exp() for f, *logs in zip(densities, *columns, strict=True)]
        mass = total(map(arb, model["weights"]))
        return total(c * (f / mass).log() for c, f in zip(self.weights, densities, strict=True))

    def domain(self, floors: list[float]) -> Box:
        """Step 1: any component above the floors lies below one of this box, at every row."""
        require(len(floors) == len(self.rows[0]) and min(floors) > 0, "the floors are invalid")
        box: list[Range] = []
        for k, floor in enumerate(floors):
            cells = [x for row in self.rows if (x := row[k]) is not None]
            length = math.nextafter(max(cells) - min(cells), math.inf)
            box += [(min(cells), max(cells)), (floor, max(floor, length))]
        return tuple(box)


def along(axes: Json, row: list[Any]) -> list[float | None]:
    """The row along learned axes, with each operation rounded to a double. The claim is about these."""
    mapped = [0.0] * len(row)
    for k, origin in enumerate(axes["origin"]):
        mapped = [z + axis[k] * (row[k] - origin) for z, axis in zip(mapped, axes["matrix"], strict=True)]
    return [*mapped]


def halves(box: Box, coordinate: int, at: float) -> list[Box]:
    low, high = box[coordinate]
    require(low <= at <= high, "a cut lies outside its cell")
    return [(*box[:coordinate], half, *box[coordinate + 1 :]) for half in [(low, at), (at, high)]]


def bulges(box: Box) -> list[arb]:
    """Step 4: the largest bulge along each coordinate."""
    found = []
    for (t0, t1), (u0, u1) in zip(box[::2], box[1::2], strict=True):
        ratio = (arb(u1) / u0) * (arb(u1) / u0)
        length = (arb(t1) - t0) / u0
        found += [length * length / 2, (ratio - 1) * (ratio - 1) / (2 * (ratio + 1))]
    return [(bulge + 1e-30).upper() for bulge in found]


def fold(corners: list[arb], bulge: arb) -> list[arb]:
    """Step 4: bounds along the last coordinate, from those at its two ends."""
    pairs = zip(corners[::2], corners[1::2], strict=True)
    return [a.max(b) + (rise := (bulge - abs(a - b)).max(0)) * rise / (4 * bulge) for a, b in pairs]


class Sweep:
    """Step 6: shows that no component of a cell has an excess above a plane's."""

    def __init__(self, table: Table, plane: Json, gain: float, name: str) -> None:
        self.table, self.gain, self.name = table, gain, name
        self.limit = plane["excess"]
        self.offsets = [-GUESS_UNIT * guess for guess in plane["guess"]]
        self.cutoff = math.log(FAR_SHARE * min(self.limit, 1))
        self.known: dict[tuple[float, ...], arb] = {}

    def log_ratios(self, box: Box, near: list[int]) -> list[arb]:
        logs = [self.offsets[i] for i in near]
        for k in range(len(box) // 2):
            column = self.table.log_densities(k, box[2 * k], box[2 * k + 1])
            logs = list(map(add, logs, [column[i] for i in near]))
        return logs

    def excess(self, logs: list[arb], near: list[int]) -> arb:
        """Steps 2 and 3. The other rows count as all N at the cutoff."""
        rows = [(self.table.weights[i], log, float(log)) for i, log in zip(near, logs, strict=True)]

        # The cap that spends nearly all the gain is the highest that any run of the top rows asks for.
        cap, weight, moment = -math.inf, 0.0, 0.0
        for c, _, log in sorted(rows, key=lambda row: -row[2]):
            if log < cap:
                break
            weight, moment = weight + c, moment + c * log
            cap = (moment - self.gain * (1 - 1e-9)) / weight + 1e-12 * abs(log)

        spent = total(arb(log - cap) * c for c, _, log in rows if log > cap)
        require(spent <= self.gain, f"{self.name}: rounding overspent a gain")
        capped = total(c * (ball - (log - cap) if log > cap else ball).exp() for c, ball, log in rows)
        return (capped / self.table.total + arb(self.cutoff).exp()).log().upper()

    def at(self, point: tuple[float, ...], near: list[int]) -> arb:
        if point not in self.known:
            self.known[point] = self.excess(self.log_ratios(tuple((x, x) for x in point), near), near)
        require(self.known[point] < self.limit, f"{self.name} fails at the means and deviations {point}")
        return self.known[point]

    def cover(self, cell: Box) -> None:
        stack = [(cell, list(range(len(self.offsets))), 1.0)]
        done, boxes = 0.0, count(1)
        while stack:
            box, near, share = stack.pop()
            if next(boxes) % 1000 == 0:
                print(f"{self.name}: {done:.1%} covered", end="\r", file=sys.stderr)

            rises = bulges(box)
            if total(rises) > LARGE_BULGE:
                logs = self.log_ratios(box, near)
                bound = self.excess(logs, near)
                near = [i for i, log in zip(near, logs, strict=True) if not log <= self.cutoff]
            else:
                corners = [self.at(point, near) for point in product(*box)]
                for rise in reversed(rises):
                    corners = fold(corners, rise)
                bound = corners[0]

            if bound <= self.limit:
                done += share
                continue

            # A mean's bulge is at the narrowest deviation, so on a large box that is halved first.
            sizes = [float(r) * (box[j + 1][0] / box[j + 1][1] if j % 2 == 0 else 1) for j, r in enumerate(rises)]
            j = sizes.index(max(sizes))
            low, high = box[j]
            middle = math.sqrt(low * high) if j % 2 else (low + high) / 2
            require(low < middle < high, f"{self.name} cannot be shown on {box}")
            stack += [(half, near, share / 2) for half in halves(box, j, middle)]


def verify(table: Table, model: Json, evidence: Json) -> str:
    """The claim in words, if the evidence proves it."""
    require(evidence["evidence"] == 1, "the evidence has an unknown format")
    require(evidence["rows"] == len(table.rows), f"the table has {len(table.rows)} rows, not {evidence['rows']}")
    is_same = math.isclose(float(table.total), evidence["total_weight"], rel_tol=1e-12)
    require(is_same, f"the total weight is {float(table.total)}, not {evidence['total_weight']}: see --weights")
    require(type(evidence["tail"]) is int and evidence["tail"] >= 1, "the tail is no count")
    floors, own_count = evidence["min_std_devs"], len(model["weights"])
    domain, d = table.domain(floors), len(floors)

    def bic(k: int, log_likelihood: arb) -> arb:
        parameters = k * (2 * d + 1) - 1 + (d * (d - 1) if "axes" in model else 0)
        return parameters * table.total.log().max(0) - 2 * log_likelihood

    least, gap = evidence["least_bic"], evidence["bic_gap"]
    own = bic(own_count, table.log_likelihood(model))
    is_same = math.isclose(float(own), evidence["bic"], rel_tol=1e-11, abs_tol=1e-8)
    require(is_same, f"the model's BIC on this table is {float(own)}, not {evidence['bic']}")
    require(own - least <= gap, f"the model's BIC, {float(own)}, is not within {gap} of {least}")

    @cache
    def gain_on(number: int, cell: int, box: Box) -> arb:
        plane = evidence["planes"][number]
        gain = plane["gains"][cell]
        require(gain is not None and gain >= 0, f"plane {number} has no gain for cell {cell}")
        Sweep(table, plane, gain, f"plane {number}, cell {cell}").cover(box)
        print(f"plane {number}, cell {cell}: verified      ", file=sys.stderr)
        return arb(gain)

    def height(number: int, cells: list[tuple[Box, int]]) -> arb:
        """Step 2: a bound on ln L, for mixtures with at most so many components in each cell."""
        plane = evidence["planes"][number]
        guessed = total(GUESS_UNIT * guess * c for guess, c in zip(plane["guess"], table.weights, strict=True))
        gains = total(n * gain_on(number, cell, box) for cell, (box, n) in enumerate(cells) if n > 0)
        return (guessed + gains + table.total * float(plane["excess"])).upper()

    def largest(nodes: Iterator[Any], cells: list[tuple[Box, int]]) -> arb:
        """Step 7: the same from a tree, whose nodes are listed depth first."""
        node: Any = next(nodes, [])
        require(node != [], "a tree lacks a branch")
        if isinstance(node, int):
            return height(node, cells)
        cell, coordinate, at = node
        require(cell >= 0 and coordinate >= 0, "a cut is invalid")
        box, n = cells[cell]
        lower, upper = halves(box, coordinate, at)
        children = ([*cells[:cell], (lower, m), *cells[cell + 1 :], (upper, n - m)] for m in range(n + 1))
        bounds = [largest(nodes, child) for child in children]
        require(all(bound.is_finite() for bound in bounds), "a bound is not finite")
        return max(bounds)

    trees = [(tree["count"], largest(iter(tree["nodes"]), [(domain, tree["count"])])) for tree in evidence["trees"]]

    # Step 10. Along a line that is no steeper than the price, the BIC does not fall as the count grows.
    price = (bic(2, arb(0)) - bic(1, arb(0))) / 2
    tail = math.inf if evidence["same_count"] else evidence["tail"]
    possible = []
    for k in [own_count] if evidence["same_count"] else range(1, evidence["tail"] + 1):
        lines = [line for line in evidence["lines"] if k < tail or gain_on(line, 0, domain) <= price]
        bounds = [height(line, [(domain, k)]) for line in lines] + [b for most, b in trees if k <= most and k < tail]
        require(any(bic(k, bound) >= least for bound in bounds), f"{k} components may have a BIC below {least}")
        if not any(bic(k, bound) > own for bound in bounds):
            possible.append(str(k) if k < tail else f"{k} or more")

    return (
        f"Verified, for {table.summary()}: no Gaussian mixture of "
        f"{own_count if evidence['same_count'] else 'any number of'} components, with covariances that are diagonal "
        f"{'along the learned axes' if 'axes' in model else 'in ' + ', '.join(model['columns'])} and standard "
        f"deviations of at least {floors}, has a BIC below {least}. The model's is at most {gap} above that. "
        f"Of these counts, only the following can match it: {', '.join(possible) or 'none'}."
    )


def inputs(description: str | None) -> tuple[Table, Json, Json]:
    """The table, the model and the evidence that the command line names."""
    parser = argparse.ArgumentParser(description=description)
    for name in ["table", "model", "evidence"]:
        parser.add_argument(name, type=Path)
    parser.add_argument("--weights", metavar="COLUMN", help="the column of the rows' weights")
    arguments = parser.parse_args()

    model, evidence = read_json(arguments.model), read_json(arguments.evidence)
    return Table(arguments.table, arguments.weights, model, evidence), model, evidence


def main() -> None:
    try:
        print(verify(*inputs(__doc__)))
    except RefusedError as failure:
        sys.exit(f"Not verified: {failure}")
    except (OSError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        sys.exit(f"Not verified: an input cannot be read: {error!r}")


if __name__ == "__main__":
    main()
