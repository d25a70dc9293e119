"""Measures `fit` on labelled public data, with missing cells, and with the count given."""

import argparse
import csv
import os
import subprocess
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

import command
from cases import FIRST_SEED, SUITE
from mixtures import draw
from model import Array, Mixture, Table
from report import hardware, note, parse, positive, table
from tools import ROOT, output

warnings.filterwarnings("ignore", category=ConvergenceWarning)

# The peers try up to this many components more than there are classes.
SPARE = 6
# On wdbc, mclust was still at work after six minutes.
MCLUST_SECONDS = 120
MISSING_SHARE = 0.3
# A likelihood counts as reached within this many nats, which is the rounding of two different sums.
SAME_LIKELIHOOD = 1e-3
# The floor that both sides get with the count given, as a share of each column's standard deviation.
FLOOR_SHARE = 0.05

# The last column of each file is its authors' class.
LABELLED = ["engytime", "glass", "ionosphere", "iris", "mk1", "r15", "s1", "s4", "tetra", "unbalance", "wdbc", "x1"]
PENGUIN_MEASURES, PENGUIN_SPECIES = slice(9, 13), 2


@dataclass(frozen=True)
class Labelled:
    name: str
    rows: Array
    classes: list[str]


def public() -> Iterator[Labelled]:
    folder = Path(os.environ.get("CPGD_DATA", ""))
    for name in [*LABELLED, "penguins_raw"]:
        path = folder / f"{name}.csv"
        if not path.is_file():
            note(f"{name} is not run: set CPGD_DATA to a folder that holds {path.name}")
            continue

        with path.open(newline="") as file:
            lines = list(csv.reader(file))[1:]
        if name == "penguins_raw":
            lines = [[*line[PENGUIN_MEASURES], line[PENGUIN_SPECIES]] for line in lines]
        lines = [line for line in lines if "NA" not in line]

        # mclust cannot take a constant column.
        rows = np.array([line[:-1] for line in lines], float)
        yield Labelled(name, rows[:, rows.std(axis=0) > 0], [line[-1] for line in lines])


def mclust_labels(rows: Array, most: int) -> NDArray[np.int64] | None:
    """None if it takes too long."""
    data = Table(rows)
    script = ROOT / "benches/peers/mclust_labels.R"
    try:
        text = output("Rscript", script, data.path, str(data.d), str(most), timeout=MCLUST_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    return np.array(text.split(), int)


def sklearn_labels(rows: Array, most: int) -> NDArray[np.int64]:
    models = (GaussianMixture(k, random_state=0).fit(rows) for k in range(1, most + 1))
    return np.asarray(min(models, key=lambda model: model.bic(rows)).predict(rows))


def summary(case: Labelled, found: NDArray[np.int64] | None) -> str:
    if found is None:
        return "no answer"
    return f"{len(set(found))}, {adjusted_rand_score(case.classes, found):.3f}"


def labels(_seeds: range) -> None:
    names = ["fit", "its groups", "--decorrelate", "its groups", "mclust", "scikit-learn"]
    lines, scores = [], []
    for case in public():
        classes = len(set(case.classes))
        found: list[NDArray[np.int64] | None] = []
        for flags in [[], ["--decorrelate"]]:
            model, _ = command.fit(case.rows, *flags)
            found += [command.labels(model, case.rows), command.labels(model, case.rows, "--groups")]
        found += [peer(case.rows, classes + SPARE) for peer in (mclust_labels, sklearn_labels)]

        lines.append([case.name, classes, *(summary(case, each) for each in found)])
        if all(each is not None for each in found):
            scores.append([adjusted_rand_score(case.classes, each) for each in found])

    lines.append(["mean", "", *(f"{mean(column):.3f}" for column in zip(*scores, strict=True))])
    method = f"""The number of labels used, and their adjusted Rand index against the authors' classes. mclust
    has all its models and scikit-learn full covariances. Both choose by BIC among up to {SPARE} components more
    than there are classes, which `fit` is not told. mclust gets {MCLUST_SECONDS} s, and the mean is over the
    tables on which it answered."""
    table("Labels on public data", ["data", "classes", *names], lines, method)


def suite(seeds: range) -> None:
    def counts(d: int, k: int, n: int, separation: float) -> Iterator[str]:
        true = complete = same = silent = 0
        for seed in seeds:
            rows = draw(d, k, n, separation, seed)[0]
            plain, _ = command.fit(rows)
            tilted, _ = command.fit(rows, "--decorrelate")
            gaps = np.random.default_rng(seed).random(rows.shape) < MISSING_SHARE
            partial, _ = command.fit(np.where(gaps, np.nan, rows), "--missing=use")

            complete += len(plain["weights"]) == k
            silent += not plain["warnings"]
            same += len(tilted["weights"]) == len(plain["weights"])
            true += len(partial["weights"]) == k
        return (f"{count} of {len(seeds)}" for count in (complete, silent, same, true))

    header = ["family", "true k", "no warning", "same k with --decorrelate", f"true k, {MISSING_SHARE:.0%} missing"]
    table("The suite", header, ([name, *counts(*family)] for name, family in SUITE.items()))


def lead_at(rows: Array, count: int) -> float:
    """Our log-likelihood less scikit-learn's, on standardised columns."""
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    ours, _ = command.fit(rows, f"--components={count}", f"--min-std={FLOOR_SHARE}")

    peer = GaussianMixture(count, covariance_type="diag", n_init=10, random_state=0).fit(rows)
    held = Mixture.of(peer.weights_, peer.means_, np.maximum(np.sqrt(peer.covariances_), FLOOR_SHARE))
    return float(held.bic(rows) - ours["bic"]) / 2


def given_count(seeds: range) -> None:
    tables = [(case.name, case.rows, len(set(case.classes))) for case in public()]
    for name, (d, k, n, separation) in SUITE.items():
        tables += [(name, draw(d, k, n, separation, seed)[0], k) for seed in seeds[:2]]

    lines, leads = [], []
    for name, rows, k in tables:
        counts = sorted({max(2, k // 2), k, k + 2, 2 * k})
        own = [lead_at(rows, count) for count in counts]
        lines.append([name, ", ".join(f"{count}: {lead:+.2f}" for count, lead in zip(counts, own, strict=True))])
        leads += own

    lines.append(["at least the peer's", f"{sum(lead > -SAME_LIKELIHOOD for lead in leads)} of {len(leads)}"])
    method = f"""Our log-likelihood less that of scikit-learn's best of 10 starts, at half, once and twice the true
    count and at two more. Both have a floor of {FLOOR_SHARE} standard deviations of each column."""
    table("With the count given", ["data", "count: lead in nats"], lines, method)


PARTS = {"labels": labels, "suite": suite, "given-count": given_count}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run real", description=__doc__)
    parser.add_argument("--seeds", type=positive, default=10, help="tables in each family (default: 10)")
    arguments = parse(parser, PARTS)

    hardware()
    for part in arguments.parts:
        PARTS[part](range(FIRST_SEED, FIRST_SEED + arguments.seeds))


if __name__ == "__main__":
    main()
