"""Measures the proof of the likelihood, and how often it refutes the peers' answers."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import median

import numpy as np

import command
import methods
from cases import FIRST_SEED
from mixtures import draw
from model import Array, Table
from problems import load
from report import duration, hardware, note, parse, positive, table
from tools import ROOT, Json, NotRun

# The counts that both peers try: mclust's default.
MOST_COMPONENTS = 9

# A name, a file and its columns.
CLASSICS = [
    ("acidity", "acidity.csv", [0]),
    ("enzyme", "enzyme.csv", [0]),
    ("galaxies", "galaxies.csv", [0]),
    ("pearson_crabs", "pearson_crabs.csv", [0]),
    ("faithful, eruptions", "faithful.csv", [0]),
    ("faithful, waiting", "faithful.csv", [1]),
    ("stamps", "stamps.csv", [0]),
]
SEVERAL_COLUMNS = [
    ("mk1", "mk1.csv", [0, 1]),
    ("x1", "x1.csv", [0, 1]),
    ("tetra", "tetra.csv", [0, 1, 2]),
    ("cross", "cross.csv", [0, 1]),
    ("faithful", "faithful.csv", [0, 1]),
]
MANY_COMPONENTS = [("r15", "r15.csv", [0, 1]), ("d31", "d31.csv", [0, 1])]
FOUR_COLUMNS = [("iris", "iris.csv", [0, 1, 2, 3]), ("penguins", "penguins_raw.csv", [0, 1, 2, 3])]

Group = tuple[str, list[Array]]


@dataclass(frozen=True)
class Options:
    seeds: int
    time_limit: int


def public(sets: list[tuple[str, str, list[int]]]) -> Iterator[Group]:
    for name, file, columns in sets:
        try:
            yield name, [load(file).rows[:, columns]]
        except NotRun as reason:
            note(f"{name} is not run: {reason}")


def synthetic(d: int, k: int, n: int, separation: float, seeds: int) -> Group:
    tables = [draw(d, k, n, separation, seed)[0] for seed in range(FIRST_SEED, FIRST_SEED + seeds)]
    return f"d = {d}, k = {k}, {n:,} rows, separation {separation}", tables


def at_the_narrowest(rows: Array) -> list[str]:
    fitted, _ = command.fit(rows)
    floors = np.min(fitted["std_devs"], axis=0)
    return ["--bic-gap=0.5", "--min-std=" + ",".join(map(repr, floors.tolist()))]


def spread(values: list[float], show: Callable[[float], str]) -> str:
    least, most = show(min(values)), show(max(values))
    return most if least == most else f"{least} to {most}"


def timings(title: str, groups: list[Group], flags: Callable[[Array], list[str]], options: Options) -> None:
    def row(name: str, tables: list[Array]) -> list[object]:
        limit = f"--time-limit={options.time_limit}"
        runs = [command.fit(rows, "--prove", limit, *flags(rows)) for rows in tables]
        proofs = [fitted["proof"] for fitted, _ in runs]
        statuses = [proof["status"] for proof in proofs]
        return [
            name,
            spread([proof["components"] for proof in proofs], str),
            ", ".join(f"{statuses.count(status)} {status}" for status in sorted(set(statuses))),
            spread([proof["bic_gap"] for proof in proofs], "{:.2g}".format),
            spread([len(proof["possible_components"]) for proof in proofs], str),
            spread([proof["nodes"] for proof in proofs], "{:,}".format),
            spread([seconds for _, seconds in runs], duration),
        ]

    method = "The whole program on one thread, with reading and fitting, once for each table."
    header = ["data", "components", "status", "gap in BIC", "counts possible", "nodes", "time"]
    table(title, header, (row(*group) for group in groups), method)


def small_tables(seeds: int) -> list[Group]:
    shapes = [(1, 2.5), (2, 2.5), (2, 1.5), (3, 2.5), (3, 1.5)]
    return [synthetic(1, k, 600, separation, seeds) for k, separation in shapes]


def one_column(options: Options) -> None:
    groups = [
        *public(CLASSICS),
        *small_tables(options.seeds),
        synthetic(1, 5, 2000, 2.5, options.seeds),
        synthetic(1, 3, 1_000_000, 2.5, min(options.seeds, 3)),
    ]
    timings("One column, with the default floor and gap", groups, lambda _: [], options)


def several_columns(options: Options) -> None:
    title = "Several columns, with the narrowest fitted as the floor and a gap of 0.5"
    timings(title, list(public(SEVERAL_COLUMNS)), at_the_narrowest, options)


def gap_of(gap: float, *more: str) -> Callable[[Array], list[str]]:
    return lambda _: [f"--bic-gap={gap}", *more]


def real_fits(options: Options) -> None:
    grains = np.loadtxt(ROOT / "examples/grains.csv", delimiter=",", skiprows=1)
    small = [("examples/grains.csv", [grains]), *public(SEVERAL_COLUMNS[:2])]
    timings("Small tables, with the default floor and gap", small, gap_of(0.1), options)

    large = [
        *public([*MANY_COMPONENTS, *SEVERAL_COLUMNS[2:], CLASSICS[-1]]),
        synthetic(1, 20, 3000, 4.0, options.seeds),
        synthetic(2, 8, 3000, 2.5, options.seeds),
    ]
    timings("Larger ones, with the default floor and a gap of 2", large, gap_of(2), options)

    title = "Four columns on learned axes, with the default floor and a gap of 2"
    timings(title, list(public(FOUR_COLUMNS)), gap_of(2, "--decorrelate"), options)


def reach(options: Options) -> None:
    shapes = [(1, 8, 2000), (2, 2, 300), (2, 3, 3000), (2, 8, 3000), (3, 2, 300), (4, 2, 300), (10, 2, 300)]
    groups = [synthetic(d, k, n, 3.0, 1) for d, k, n in shapes]
    timings("Harder tables, with the default floor and gap", groups, lambda _: [], options)


def refuted(options: Options) -> None:
    def verdicts(tables: list[Array], peer: str) -> Iterator[str]:
        models = [methods.PEERS[peer](Table(rows), MOST_COMPONENTS)[0] for rows in tables]
        for scope in [[], ["--same-count"]]:
            flags = [f"--time-limit={options.time_limit}", *scope]
            cases = zip(models, tables, strict=True)
            yield summary([command.prove(model, rows, *flags) for model, rows in cases])

    peers = ["scikit-learn", "mclust"]
    groups = [
        ("the classic sets", [rows for _, tables in public(CLASSICS) for rows in tables]),
        ("k = 2 or 3, 600 rows", [rows for _, tables in small_tables(options.seeds)[1:] for rows in tables]),
        ("k = 5, 2,000 rows", synthetic(1, 5, 2000, 2.5, options.seeds)[1]),
    ]
    rows = ([name, peer, *verdicts(tables, peer)] for name, tables in groups if tables for peer in peers)
    method = f"""Each peer chooses by BIC among 1 to {MOST_COMPONENTS} components with its defaults, and with
    unequal variances. `cpgd prove` judges that answer with its default floor and gap."""
    table("The peers' answers in one column", ["data", "peer", "any count", "its own count"], rows, method)


def summary(proofs: list[Json]) -> str:
    """How many are refuted, and by how much."""
    leads = [proof["bic"] - proof["better"]["bic"] for proof in proofs if proof["status"] == "refuted"]
    certified = sum(proof["status"] == "certified" for proof in proofs)
    size = f" ({sum(lead > 2 for lead in leads)} by over 2; median {median(leads):.1f})" if leads else ""
    return f"{len(leads)} of {len(proofs)} refuted{size}, {certified} certified"


PARTS = {
    "real-fits": real_fits,
    "one-column": one_column,
    "several-columns": several_columns,
    "reach": reach,
    "refuted": refuted,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run proofs", description=__doc__)
    parser.add_argument("--seeds", type=positive, default=10, help="tables of each kind (default: 10)")
    parser.add_argument("--time-limit", type=positive, default=120, help="seconds a proof (default: 120)")
    arguments = parse(parser, PARTS)

    hardware()
    for part in arguments.parts:
        PARTS[part](Options(arguments.seeds, arguments.time_limit))


if __name__ == "__main__":
    main()
