"""The tables that the methods are compared on, and the runs themselves."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from methods import Method, warm_up
from mixtures import FAMILIES, draw
from model import Mixture, Table
from report import note

SUITE = {f"d{d}-k{k}-n{n}": (d, k, n, separation) for d, k, n, separation in FAMILIES}
FIRST_SEED = 1000
# How far the sweeps go past the true number of components.
SPARE = 10


@dataclass(frozen=True)
class Case:
    family: str
    name: str
    table: Table
    true_k: int | None
    truth: Mixture | None


@dataclass(frozen=True)
class Run:
    k: int
    bic: float
    seconds: float


@dataclass(frozen=True)
class Result:
    family: str
    name: str
    true_k: int | None
    # The BIC of EM from the true parameters or, where those are unknown, the least of any run.
    reference: float
    runs: dict[str, Run]


def suite(seeds: range, families: Iterable[str] = SUITE) -> Iterator[Case]:
    for family in families:
        d, k, n, separation = SUITE[family]
        for seed in seeds:
            rows, truth = draw(d, k, n, separation, seed)
            yield Case(family, f"{family}-s{seed}", Table(rows), k, Mixture(*truth))


def number(cell: str) -> float | None:
    """NaN for a missing cell, and None for text."""
    try:
        return math.nan if cell.strip() in ("", "NA") else float(cell)
    except ValueError:
        return None


def read_case(path: Path) -> Case:
    """The complete rows of the numeric columns. True k is from `-k8-` in the name, or a `label` column."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        lines = [line for line in csv.reader(file) if line]
    if len(lines) < 3 or len({len(line) for line in lines}) > 1 or None not in map(number, lines[0]):
        raise ValueError("it needs a header and two or more rows, all of one length")
    columns = list(zip(*lines, strict=True))
    parsed = [
        (name, [number(cell) for cell in cells]) for name, *cells in columns if name not in ("", "label")
    ]
    used = {name: cells for name, cells in parsed if None not in cells}
    rows = np.array(list(used.values()), float).reshape(len(used), len(lines) - 1).T
    rows = np.ascontiguousarray(rows[np.isfinite(rows).all(axis=1)])
    if not used or len(rows) < 2:
        raise ValueError("it has no two complete rows of numbers")
    note(f"{path.name}: {len(rows)} of {len(lines) - 1} rows, columns {', '.join(used)}")
    named = re.search(r"-k(\d+)-", path.name)
    labelled = next((len(set(cells)) for name, *cells in columns if name == "label"), None)
    return Case(
        re.sub(r"-s\d+$", "", path.stem), path.stem, Table(rows), int(named[1]) if named else labelled, None
    )


def folder(path: Path) -> list[Case]:
    cases = []
    for file in sorted(path.glob("*.csv")):
        try:
            cases.append(read_case(file))
        except ValueError as error:
            raise SystemExit(f"{file}: {error}") from None
    if not cases:
        raise SystemExit(f"{path} holds no .csv file")
    return cases


def compare(cases: Iterable[Case], methods: dict[str, Method], repeats: int) -> list[Result]:
    """The methods take turns on each table, and each keeps its fastest time."""
    warm_up()
    results = []
    for case in cases:
        rows = case.table.rows
        most = min((case.true_k or SPARE) + SPARE, len(rows))
        turns = [{name: method(case.table, most) for name, method in methods.items()} for _ in range(repeats)]
        runs = {
            name: Run(len(mixture.weights), mixture.bic(rows), min(turn[name][1] for turn in turns))
            for name, (mixture, _) in turns[0].items()
        }
        if case.truth:
            reference = case.truth.after_em(rows, tol=1e-8, max_iter=10_000).bic(rows)
        else:
            reference = min(run.bic for run in runs.values())
        found = (f"{name} {run.k} ({run.bic - reference:+.1f})" for name, run in runs.items())
        note(f"{case.name}: {', '.join(found)}")
        results.append(Result(case.family, case.name, case.true_k, reference, runs))
    return results


def by_family(results: list[Result]) -> dict[str, list[Result]]:
    families: dict[str, list[Result]] = {}
    for result in results:
        families.setdefault(result.family, []).append(result)
    return families
