"""Rows of the speed table: the data term, the solvers, and `fit` on the suite."""

import time
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

import methods
from cases import FIRST_SEED, by_family, compare, suite
from model import Table
from numpy_adagrad import adagrad
from peers import time_cell, time_ratio
from problems import CROSS, TWO_BUMPS, Example, atoms_of, load
from report import duration
from timing import Options, Row, fastest
from tools import Json, harness


def data_term(options: Options) -> Iterator[Row]:
    """Value and gradient on 10,000 rows. The FMA share counts 4d + 13 useful multiplications or FMAs
    for a row: on each axis z, z², e z and e z², and 13 in the exponential. Additions and recomputed
    values do not count. The peak is that of independent FMAs in the same vectors."""
    for d in [1, 2, 10, 50]:
        t = harness()("data_term", d=d, rounds=20 * options.repeats)
        work, ours, operations = f"Data term, d = {d}", f"{duration(t['vector'])} a row", 4 * d + 13
        gain, cost = t["scalar"] / t["vector"], t["vector"] / t["exp"]
        target, met = ("≥ 5×", gain >= 5) if d == 2 else ("report", None)
        detail = f"{ours}, against {duration(t['scalar'])}"
        yield Row(f"{work}: speed against a scalar libm loop", target, f"{gain:.1f}×", met, detail)
        if d == 2:
            detail = f"{ours}, against {duration(t['exp'])}"
            yield Row(f"{work}: cost against our vector exp", "≤ 2×", f"{cost:.2f}×", cost <= 2, detail)
        share, detail = (
            operations * t["fma"] / t["vector"],
            f"{operations} a row; peak {1e-9 / t['fma']:.1f} FMA/ns",
        )
        yield Row(f"{work}: share of the peak FMA rate", "report", f"{share:.0%}", None, detail)


def our_adagrad(example: Example, table: Table, iterations: int) -> Json:
    start = atoms_of(example.start, example.problem.tau)
    reply = harness()("adagrad", **example.problem.fields(table), **start, iterations=iterations)
    if reply["status"] != "iteration_limit":
        raise RuntimeError(f"AdaGrad stopped early on {example.file}: {reply['status']}")
    return reply


def numpy_adagrad(example: Example, table: Table, iterations: int) -> Json:
    problem, atoms = example.problem, atoms_of(example.start, example.problem.tau)
    omega, points = np.array(atoms["omega"]), np.reshape(atoms["points"], (-1, 2 * table.d))
    start = time.perf_counter()
    omega, points = adagrad(table.rows, problem.tau, problem.kappa, omega, points, iterations)
    return {"seconds": time.perf_counter() - start, "omega": omega, "points": points.ravel()}


def against_numpy(options: Options) -> Iterator[Row]:
    """The paper's particles and iteration counts. The two versions must agree after 20 steps."""
    for example in [TWO_BUMPS, CROSS]:
        runs = [partial(run, example, load(example.file)) for run in (our_adagrad, numpy_adagrad)]
        for key in ["omega", "points"]:
            np.testing.assert_allclose(runs[0](20)[key], runs[1](20)[key], rtol=1e-9, atol=1e-9)
        ours, theirs = fastest(options.repeats, *(partial(run, example.iterations) for run in runs))
        gain, apart = theirs["seconds"] / ours["seconds"], np.abs(theirs["points"] - ours["points"]).max()
        detail = f"{duration(ours['seconds'])} against {duration(theirs['seconds'])}; ends {apart:.0e} apart"
        yield Row(f"AdaGrad against NumPy, {example.file}", "≥ 10×", f"{gain:.1f}×", gain >= 10, detail)


def against_adagrad(options: Options) -> Iterator[Row]:
    """`Solver` steps from the empty measure until its objective is at most AdaGrad's last, on a domain
    that holds AdaGrad's end point. The figure is the median over 9 seeds of the solver."""
    for example in [TWO_BUMPS, CROSS]:
        table = load(example.file)
        descend = partial(our_adagrad, example, table, example.iterations)
        end, fields = descend(), example.problem.fields(table)
        held = np.vstack([np.reshape(end["points"], (-1, 2 * table.d)), fields["lower"], fields["upper"]])
        fields |= {"lower": list(held.min(axis=0)), "upper": list(held.max(axis=0))}
        race = partial(harness(), "race", **fields, target=end["relative_objective"])
        theirs, *ours = fastest(options.repeats, descend, *(partial(race, seed=seed) for seed in range(9)))
        times = sorted(reply["seconds"] if reply["reached"] else np.inf for reply in ours)
        gain = theirs["seconds"] / median(times)
        detail = (
            f"{duration(median(times))} ({duration(times[0])} to {duration(times[-1])})"
            f" against {duration(theirs['seconds'])}"
        )
        yield Row(
            f"Default solver against AdaGrad, {example.file}", "≥ 20×", f"{gain:.1f}×", gain >= 20, detail
        )


def on_the_suite(options: Options) -> Iterator[Row]:
    """Geometric means of the peer's time over ours, from one run on each table. `benches/run peers`
    states the peers' settings, and takes more seeds."""
    results = compare(suite(range(FIRST_SEED, FIRST_SEED + options.seeds)), methods.FIT | methods.PEERS, 1)
    gain, detail = (
        time_ratio(results, "scikit-learn"),
        f"`fit` takes {time_cell(results, 'fit')}; {len(results)} tables",
    )
    yield Row("`fit` against scikit-learn's sweep, whole suite", "≥ 5×", f"{gain:.1f}×", gain >= 5, detail)
    for peer in methods.PEERS:
        gains = {family: time_ratio(group, peer) for family, group in by_family(results).items()}
        least, detail = (
            min(gains.values()),
            ", ".join(f"{family} {gain:.1f}×" for family, gain in gains.items()),
        )
        target, met = ("report", None) if peer == "Bayesian" else ("> 1×", least > 1)
        measured = f"{least:.1f}× (whole suite {time_ratio(results, peer):.1f}×)"
        yield Row(f"`fit` against {peer}, worst family", target, measured, met, detail)
