"""Reruns the paper's three experiments with `fit` beside them, and draws their plots."""

import argparse
from itertools import product
from pathlib import Path

import numpy as np

import methods
import plots
from model import Array, Mixture, Table
from numpy_em import check_em, em
from problems import CROSS, TWO_BUMPS, Problem, atoms_of, bumps, circle, mixture_of
from report import hardware, note, parse, positive, table
from tools import ROOT, Json, harness

SCORES = ["semi-distance", "Fisher-Rao", "Euclidean", "KL"]
PARTICLES = [3, 4, 5, 6, 8, 10, 15, 20]

WIDTHS = [0.3, 0.6, 1.0, 1.5]
SIZES = [100, 1_000, 10_000, 100_000]
GRID = list(product([0.1, 0.5, 2.0], [1e-6, 1e-4, 1e-2]))
STARTS = [TWO_BUMPS.start, Mixture.of([1, 1], [-0.5, 0.5], [1, 1]), Mixture.of([1, 1], [-2, 1.5], [0.5, 1.5])]


def scores(truth: Mixture, estimate: Mixture, draws: int = 10_000, seed: int = 0) -> Array:
    reply = harness()("scores", truth=truth.fields(), estimate=estimate.fields(), draws=draws, seed=seed)
    return np.array(reply["scores"])


def descend(data: Table, problem: Problem, start: Mixture, iterations: int, compress: bool = False) -> Json:
    fields = problem.fields(data) | atoms_of(start, problem.tau)
    reply = harness()("adagrad", **fields, iterations=iterations, compress=compress)
    if reply["status"] != "iteration_limit":
        note(f"AdaGrad stopped early ({reply['status']}) for {problem}; its last iterate counts")
    return reply


def scored(truth: Mixture, estimates: list[Mixture]) -> Array:
    return np.array([scores(truth, estimate, seed=seed) for seed, estimate in enumerate(estimates)])


def medians(name: str, values: Array) -> list[str]:
    return [name, *(f"{value:#.2g}" for value in np.median(values, axis=0))]


def fits(truth: Mixture, samples: list[Table]) -> tuple[list[Mixture], str]:
    fitted, k = [methods.fit(data)[0] for data in samples], len(truth.weights)
    return fitted, f"`fit` (k = {k} in {sum(len(one.weights) == k for one in fitted)} of {len(samples)})"


def two_bumps(count: int, images: Path) -> None:
    truth, problem, start = TWO_BUMPS.truth, TWO_BUMPS.problem, TWO_BUMPS.start
    samples = [Table(truth.sample(TWO_BUMPS.n, 1, seed)) for seed in range(count)]
    ends = [mixture_of(descend(data, problem, start, TWO_BUMPS.iterations), problem.tau) for data in samples]
    fitted, label = fits(truth, samples)
    ours = scored(truth, ends)
    rows = [
        medians("AdaGrad", ours),
        medians("AdaGrad, lowest decile", np.quantile(ours, [0.1], axis=0)),
        medians(label, scored(truth, fitted)),
    ]
    table(f"Two bumps: medians over {count} samples", ["method", *SCORES], rows)
    steps = np.unique(np.geomspace(1, TWO_BUMPS.iterations, 60).round().astype(int))
    trace = [descend(samples[0], problem, start, int(step))["relative_objective"] for step in steps]
    optimum = harness()("solve", **problem.fields(samples[0]), gap=1e-6)
    excess = np.array(trace) - optimum["relative_objective"]
    note(f"the optimum of the first sample is {optimum['status']}; AdaGrad ends {excess[-1]:.2g} above it")
    plots.two_bumps(images / "two_bumps.png", steps, excess, truth, {"AdaGrad": ends, "fit": fitted})


def cross(count: int, images: Path) -> None:
    truth, problem = CROSS.truth, CROSS.problem
    samples = [Table(truth.sample(CROSS.n, 2, seed)) for seed in range(count)]
    check_em(samples[0].rows, circle(5))
    curves: dict[str, list[Array]] = {"AdaGrad": [], "EM": []}
    for p in PARTICLES:
        ends = [
            mixture_of(descend(data, problem, circle(p), CROSS.iterations), problem.tau) for data in samples
        ]
        curves["AdaGrad"].append(scored(truth, ends))
        ends = [end for data in samples if (end := em(data.rows, circle(p), CROSS.iterations))]
        curves["EM"].append(scored(truth, ends).reshape(-1, len(SCORES)))
        note(f"cross: p = {p} done")
    fitted, label = fits(truth, samples)
    rows = [
        medians(f"{name}, p = {p}" + f" ({count - len(values)} collapsed)" * (len(values) < count), values)
        for name, curve in curves.items()
        for p, values in zip(PARTICLES, curve, strict=True)
    ]
    level = scored(truth, fitted)
    table(f"The cross: medians over {count} samples", ["method", *SCORES], [*rows, medians(label, level)])
    curves["fit"] = [level] * len(PARTICLES)
    plots.cross(images / "cross.png", PARTICLES, SCORES, curves)


def best_start(data: Table, tau: float, kappa: float) -> Mixture:
    # On the grid of a compressed sample, a step costs the same for any number of rows.
    problem, compress = Problem(tau, kappa, 0.1, 4), len(data.rows) >= 10_000
    ends = [descend(data, problem, start, 2000, compress) for start in STARTS]
    return mixture_of(min(ends, key=lambda end: end["relative_objective"]), tau)


def separation(count: int, images: Path) -> None:
    oracle, ours = np.empty((2, len(WIDTHS), len(SIZES), 3))
    rows = []
    for (i, width), (j, n) in product(enumerate(WIDTHS), enumerate(SIZES)):
        truth = bumps(width)
        samples = [Table(truth.sample(n, 3, i, j, seed)) for seed in range(count)]
        tried = [[scores(truth, best_start(data, *pair), draws=0) for data in samples] for pair in GRID]
        oracle[i, j] = np.median(tried, axis=1).min(axis=0)
        fitted = [methods.fit(data)[0] for data in samples]
        ours[i, j] = np.median([scores(truth, one, draws=0) for one in fitted], axis=0)
        cells = (f"{a:#.2g} / {b:#.2g}" for a, b in zip(oracle[i, j], ours[i, j], strict=True))
        rows.append([width, f"{n:,}", *cells, sum(len(one.weights) == 2 for one in fitted)])
        note(f"separation: u = {width}, n = {n} done")
    title = f"Separation: medians over {count} samples, as AdaGrad's oracle / `fit`"
    table(title, ["u", "n", *SCORES[:3], "`fit` has k = 2"], rows)
    curves = {"AdaGrad, oracle τ and κ": oracle, "fit": ours}
    plots.separation(images / "separation.png", WIDTHS, SIZES, SCORES[:3], curves)


PARTS = {"two-bumps": (two_bumps, 40), "cross": (cross, 12), "separation": (separation, 10)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run experiments", description=__doc__)
    parser.add_argument("--samples", type=positive, help="for each median (default: 40, 12 and 10)")
    parser.add_argument("--images", type=Path, default=ROOT / "docs/img", help="default: docs/img")
    options = parse(parser, PARTS)
    options.images.mkdir(parents=True, exist_ok=True)
    hardware()
    for run, samples in (PARTS[name] for name in options.parts):
        run(options.samples or samples, options.images)


if __name__ == "__main__":
    main()
