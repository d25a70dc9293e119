"""Measures `fit` on many components, over seeds, and as a whole program."""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from sklearn.mixture import GaussianMixture

import command
import methods
from cases import FIRST_SEED
from mixtures import FAMILIES, draw, write
from model import Array, Mixture, Table
from report import duration, geometric_mean, note, parse, positive
from speed import Part, measure
from timing import Options, Row, fastest
from tools import WORK, Json, armadillo, harness, program

# The BICs to reach. Those of the four rugged tables are the best of 8 seeds at commit f15a0b7.
BIRCH_BIC = 5468116
RUGGED = {"wdbc": -18840.8, "ionosphere": -14861.0, "glass": -2586.4, "s4": 263349.6}
SEEDS = 8


@dataclass(frozen=True)
class Case:
    name: str
    rows: Array
    components: int

    @property
    def cap(self) -> int:
        return 2 * self.components


def public(name: str) -> Array | None:
    """The rows of a public table, without its last column of labels."""
    path = Path(os.environ.get("CPGD_DATA", "")) / f"{name}.csv"
    if not path.is_file():
        note(f"{name} is not run: set CPGD_DATA to a folder that holds {path.name}")
        return None
    with path.open() as file:
        columns = file.readline().count(",")
        return np.loadtxt(file, delimiter=",", usecols=range(columns))


def lattice(shape: tuple[int, ...], step: float) -> Case:
    """Round clusters of unit width."""
    means = step * np.indices(shape).reshape(len(shape), -1).T
    rows = Mixture.of(np.ones(len(means)), means, np.ones_like(means)).sample(100_000, FIRST_SEED)
    return Case(f"a lattice of {' × '.join(map(str, shape))}, {step} apart", rows, len(means))


@cache
def drawn(d: int, k: int, n: int) -> tuple[Case, Mixture]:
    rows, truth = draw(d, k, n, 3.5, FIRST_SEED)
    return Case(f"{n:,} rows, d = {d}, {k} components", rows, k), Mixture(*truth)


def tilted(d: int, n: int, components: int) -> Case:
    """Sixty clusters that overlap, each stretched along five directions: no mixture of this kind."""
    random = np.random.default_rng(FIRST_SEED)
    clusters = []
    for _ in range(60):
        noise = 0.6 * np.exp(0.25 * random.normal(size=d)) * random.normal(size=(n // 60, d))
        stretch = 0.35 * random.normal(size=(n // 60, 5)) @ random.normal(size=(5, d))
        clusters.append(0.7 * random.normal(size=d) + noise + stretch)
    rows = random.permutation(np.vstack(clusters))
    return Case(f"{len(rows):,} rows, d = {d}, tilted clusters", rows, components)


class Csv:
    """Rows in a file that lasts as long as this object."""

    def __init__(self, rows: Array) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        self.folder = tempfile.TemporaryDirectory(dir=WORK)
        self.path = Path(self.folder.name) / "rows.csv"
        write(self.path, rows)
        program()

    def ours(self, *flags: str) -> Json:
        start = time.perf_counter()
        text = command.call("fit", self.path, *flags, "--json")
        return {"seconds": time.perf_counter() - start, **json.loads(text)}

    def read(self) -> tuple[Array, float]:
        start = time.perf_counter()
        return np.loadtxt(self.path, delimiter=",", skiprows=1, ndmin=2), time.perf_counter() - start

    def one_em(self, components: int) -> Json:
        rows, reading = self.read()
        start = time.perf_counter()
        model = GaussianMixture(components, covariance_type="diag", random_state=0).fit(rows)
        return {"seconds": reading + time.perf_counter() - start, "mixture": Mixture.from_sklearn(model)}

    def sweep(self, most: int) -> Json:
        rows, reading = self.read()
        return {"seconds": reading + methods.sklearn_sweep(Table(rows), most)[1]}


def against_one_em(case: Case, speed: float, options: Options, most_bic: float = np.inf) -> Row:
    csv = Csv(case.rows)
    runs = partial(csv.ours, f"--max-components={case.cap}"), partial(csv.one_em, case.components)
    ours, theirs = fastest(options.repeats, *runs)

    k, gain = len(ours["weights"]), theirs["seconds"] / ours["seconds"]
    detail = (
        f"{duration(ours['seconds'])} against {duration(theirs['seconds'])}; BIC {ours['bic']:.1f},"
        f" and its is higher by {theirs['mixture'].bic(case.rows) - ours['bic']:,.0f}"
    )
    is_met = k == case.components and gain >= speed and ours["bic"] <= most_bic
    return Row(case.name, f"k = {case.components}, ≥ {speed}×", f"k = {k}, {gain:.1f}×", is_met, detail)


def unknown_count(options: Options) -> Iterator[Row]:
    """`cpgd fit`, with a cap of twice the true count, against one `GaussianMixture.fit` (diag, defaults)
    that is told the count. Both times include reading the CSV."""
    methods.warm_up()
    if (birch := public("birch1")) is not None:
        yield against_one_em(Case("birch1", birch, 100), 2, options, BIRCH_BIC)
    for shape, step in [((12, 12), 4.4), ((10, 10), 4.0), ((5, 5, 5), 4.5)]:
        yield against_one_em(lattice(shape, step), 2, options)
    yield against_one_em(drawn(16, 200, 60_000)[0], 5, options)


def given_count(_: Options) -> Iterator[Row]:
    """`cpgd fit --components 512` against one fit by scikit-learn (diag, defaults) and by Armadillo (10
    k-means and 10 EM iterations), once each. Armadillo's time leaves out reading. This takes minutes."""
    for case in [drawn(39, 512, 200_000)[0], tilted(39, 200_000, 512)]:
        csv, k = Csv(case.rows), case.components
        ours, sklearn = csv.ours(f"--components={k}"), csv.one_em(k)
        peers = {
            "scikit-learn": (sklearn["mixture"], sklearn["seconds"]),
            "Armadillo": methods.external(Table(case.rows), k, armadillo(), least=k),
        }

        # At one count, a difference of BICs is twice that of the log-likelihoods.
        leads = {name: (peer.bic(case.rows) - ours["bic"]) / 2 for name, (peer, _) in peers.items()}
        gain = min(seconds for _, seconds in peers.values()) / ours["seconds"]
        detail = f"{duration(ours['seconds'])}; " + "; ".join(
            f"{name} {duration(seconds)}, {leads[name]:,.0f} nats lower" for name, (_, seconds) in peers.items()
        )
        yield Row(case.name, "no lower, ≥ 5×", f"{gain:.1f}×", gain >= 5 and min(leads.values()) >= 0, detail)


def over_seeds(_: Options) -> Iterator[Row]:
    """The spread of the BIC over 8 seeds, in components' prices. A fit of so few rows does not use its
    seed, so the detail has the spread over 8 orders and signs of the columns, which do change its course."""
    for name, known in RUGGED.items():
        if (rows := public(name)) is None:
            continue
        csv, (n, d) = Csv(rows), rows.shape
        fits = [csv.ours(f"--seed={seed}") for seed in range(SEEDS)]
        signs = np.random.default_rng(FIRST_SEED).choice([-1.0, 1.0], size=(SEEDS, d))
        orders = [np.random.default_rng(seed).permutation(d) for seed in range(SEEDS)]
        others = [Csv(sign * rows[:, order]).ours()["bic"] for sign, order in zip(signs, orders, strict=True)]

        price, bics = (2 * d + 1) * np.log(n), [fit["bic"] for fit in fits]
        spread = float(np.ptp(bics) / price)
        detail = (
            f"{duration(min(fit['seconds'] for fit in fits))}; with the columns reordered and negated,"
            f" {min(others):.1f} to {max(others):.1f}, or {np.ptp(others) / price:.2f}"
        )
        is_met = spread <= 0.5 and min(bics) <= known
        yield Row(name, f"≤ 0.5, BIC ≤ {known}", f"{spread:.2f}, BIC {min(bics):.1f}", is_met, detail)


def whole_program(options: Options) -> Iterator[Row]:
    """The whole `cpgd fit` process against scikit-learn's reading and sweep of k = 1 to the true k + 10,
    without its import. Geometric means over tables like the suite's."""
    methods.warm_up()
    all_gains = []
    for d, k, n, separation in [*FAMILIES, (20, 8, 4000, 3.5)]:
        gains, seconds = [], []
        for seed in range(FIRST_SEED, FIRST_SEED + options.seeds):
            csv = Csv(draw(d, k, n, separation, seed)[0])
            ours, theirs = fastest(options.repeats, csv.ours, partial(csv.sweep, k + 10))
            gains.append(theirs["seconds"] / ours["seconds"])
            seconds.append(ours["seconds"])

        gain = geometric_mean(gains)
        all_gains += gains
        yield Row(f"d = {d}, k = {k}", "≥ 10×", f"{gain:.0f}×", gain >= 10, duration(geometric_mean(seconds)))

    gain = geometric_mean(all_gains)
    yield Row("All", "≥ 20×", f"{gain:.0f}×", gain >= 20)


def log_density(options: Options) -> Iterator[Row]:
    """`Mixture::log_density` against `score_samples`, on rows in memory. scikit-learn gets them in
    blocks, whose k terms a row fit in memory."""
    truth = drawn(16, 200, 60_000)[1]
    table = Table(truth.sample(options.rows, 0))
    model = GaussianMixture(len(truth.weights), covariance_type="diag")
    model.weights_, model.means_, model.precisions_cholesky_ = truth.weights, truth.means, 1 / truth.std_devs

    def score() -> Json:
        start = time.perf_counter()
        total = sum(model.score_samples(block).sum() for block in np.array_split(table.rows, 100))
        return {"seconds": time.perf_counter() - start, "sum": total}

    evaluate = partial(harness(), "log_density", **table.fields(), model=truth.fields())
    ours, theirs = fastest(options.repeats, evaluate, score)
    gain, error = theirs["seconds"] / ours["seconds"], abs(ours["sum"] / theirs["sum"] - 1)
    detail = f"{duration(ours['seconds'])} against {duration(theirs['seconds'])}; the sums differ by {error:.0e}"
    yield Row(f"{options.rows:,} rows, d = 16, k = 200", "≥ 5×", f"{gain:.1f}×", gain >= 5, detail)


def blasso_start(options: Options) -> Iterator[Row]:
    """`fit` against the same search from one component, without reading."""
    cases = [drawn(16, 200, 60_000)[0]]
    for name, components in [("birch1", 100), *((name, 50) for name in RUGGED)]:
        if (rows := public(name)) is not None:
            cases.append(Case(name, rows, components))

    for case in cases:
        table = Table(case.rows)
        fit = partial(harness(), "fit", **table.fields(), max_components=case.cap)
        ours, without = fastest(options.repeats, fit, partial(fit, centres=1))
        gain = Mixture.from_json(without).bic(case.rows) - Mixture.from_json(ours).bic(case.rows)
        measured = f"BIC lower by {gain:.1f}, in {ours['seconds'] / without['seconds']:.2f}× the time"
        yield Row(case.name, "", measured, None)


PARTS: dict[str, Part] = {
    "unknown-count": unknown_count,
    "given-count": given_count,
    "seeds": over_seeds,
    "program": whole_program,
    "log-density": log_density,
    "blasso-start": blasso_start,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run many", description=__doc__)
    parser.add_argument("--repeats", type=positive, default=2, help="the fastest counts (default: 2)")
    parser.add_argument("--seeds", type=positive, default=3, help="tables in each family (default: 3)")
    arguments = parse(parser, PARTS)

    options = Options(arguments.repeats, arguments.seeds, time_limit=np.inf, rows=1_000_000)
    measure({name: PARTS[name] for name in arguments.parts}, options)


if __name__ == "__main__":
    main()
