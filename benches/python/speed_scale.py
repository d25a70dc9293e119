"""Rows of the speed table: millions of rows, and two threads."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
from sklearn.mixture import GaussianMixture

from cases import FIRST_SEED
from methods import warm_up
from mixtures import draw
from model import Mixture, Table
from problems import CROSS, PAIR, TWO_BUMPS, Problem, locate
from report import duration
from speed_certificates import proved, solved, summary
from timing import Options, Row, fastest
from tools import WORK, Json, NotRun, harness, output, program

K = 8
CLUSTERS = Mixture(*draw(2, K, 3000, 2.5, FIRST_SEED)[1])


@cache
def scratch() -> tempfile.TemporaryDirectory[str]:
    WORK.mkdir(parents=True, exist_ok=True)
    return tempfile.TemporaryDirectory(dir=WORK)


@cache
def clusters_csv(n: int) -> Path:
    model, path = Path(scratch().name) / "truth.json", Path(scratch().name) / f"clusters-{n}.csv"
    parameters = {key: value.tolist() for key, value in vars(CLUSTERS).items()}
    model.write_text(json.dumps({"format": 1, "columns": ["x", "y"], **parameters}))
    output(program(), "sample", model, "-n", str(n), "--decimals=6", "--quiet", "-o", path)
    return path


@cache
def clusters_table(n: int) -> Table:
    return Table(np.loadtxt(clusters_csv(n), delimiter=",", skiprows=1))


def run_program(*arguments: str | Path, threads: int = 1) -> Json:
    """The whole process. GNU time measures its memory, as a direct child would inherit our peak."""
    peak = Path(scratch().name) / "peak"
    command: list[str | Path] = [program(), *arguments, "--json", "--quiet", f"--threads={threads}"]
    start = time.perf_counter()
    text = output("/usr/bin/time", "-f", "%M", "-o", peak, *command)
    return {"seconds": time.perf_counter() - start, "peak": 1024 * int(peak.read_text()), "text": text}


def million_fit(options: Options) -> Iterator[Row]:
    """Eight clusters in two dimensions. Our time is the whole `cpgd fit` process, reading the CSV
    included. scikit-learn's is one `GaussianMixture.fit` (diag, defaults, told k) on rows in memory."""
    warm_up()
    rows, model = (
        clusters_table(options.rows).rows,
        GaussianMixture(K, covariance_type="diag", random_state=0),
    )

    def em() -> Json:
        start = time.perf_counter()
        model.fit(rows)
        return {"seconds": time.perf_counter() - start}

    ours, theirs = fastest(options.repeats, partial(run_program, "fit", clusters_csv(options.rows)), em)
    fitted, gain = Mixture.from_json(json.loads(ours["text"])), theirs["seconds"] / ours["seconds"]
    k, excess = len(fitted.weights), Mixture.from_sklearn(model).bic(rows) - fitted.bic(rows)
    detail = (
        f"{duration(ours['seconds'])} against {duration(theirs['seconds'])};"
        f" its BIC less ours is {excess:+,.0f}, after {model.n_iter_} iterations"
    )
    work = f"`cpgd fit` on {options.rows:,} rows against one EM fit"
    yield Row(work, f"k = {K}, > 1×", f"k = {k}, {gain:.2f}×", k == K and gain > 1, detail)


def ten_million(options: Options) -> Iterator[Row]:
    """The whole `cpgd fit` process on the eight clusters. Linear is taken as at most 11 times the time
    for 10 times the rows. Memory is the peak resident set."""
    n = 10 * options.rows
    runs = (partial(run_program, "fit", clusters_csv(rows)) for rows in (options.rows, n))
    small, large = fastest(options.repeats, *runs)
    growth, memory = large["seconds"] / small["seconds"], large["peak"] / (16 * n)
    k = len(json.loads(large["text"])["weights"])
    detail = f"{duration(large['seconds'])} against {duration(small['seconds'])}; k = {k}"
    yield Row(f"Time for {n:,} rows over that for a tenth", "≤ 11×", f"{growth:.1f}×", growth <= 11, detail)
    detail = f"{large['peak'] / 1e6:.0f} MB for {16 * n / 1e6:.0f} MB"
    yield Row(f"Peak memory for {n:,} rows over the f64 data", "≤ 2×", f"{memory:.2f}×", memory <= 2, detail)


def million_certificate(options: Options) -> Iterator[Row]:
    """`solve`, then `certify` to a relative gap of 1e-3 against all the rows. Each call starts from the
    rows, so each time includes a compression, and its ‖y‖². κ is 0.01."""
    for name, truth, problem in [
        ("two bumps, d = 1", TWO_BUMPS.truth, Problem(0.2, 1e-2, 0.2, 4)),
        ("cross, d = 2", CROSS.truth, CROSS.problem),
        ("eight clusters, d = 2", CLUSTERS, Problem(0.7, 1e-2, 0.3, 4)),
    ]:
        table = Table(truth.sample(options.rows, 0))
        request = problem.fields(table) | {"gap": 1e-3, "time_limit": options.time_limit}
        replies = [harness()("solve_then_certify", **request) for _ in range(options.repeats)]
        best, solve = min(replies, key=lambda r: r["seconds"]), min(r["solve_seconds"] for r in replies)
        cost, gap = best["seconds"] / solve, best["certificate"]["relative_gap"]
        work, detail = (
            f"Certificate on {options.rows:,} rows, {name}",
            f"{summary(best)}; solve {duration(solve)}",
        )
        yield Row(
            work,
            "gap ≤ 1e-3, ≤ 10× the solve",
            f"{gap:.2e}, {cost:.1f}×",
            proved(best) and cost <= 10,
            detail,
        )


def iris_certificate(options: Options) -> Iterator[Row]:
    """The whole `cpgd fit --certify --gap 1e-2` process on the four measures of iris, once."""
    work, target = "`cpgd fit --certify` on iris", "gap ≤ 1e-2 in 60 s"
    try:
        data = locate("iris.csv")
    except NotRun as reason:
        yield Row(work, target, "not run", None, str(reason))
        return

    run = run_program("fit", data, "--certify", "--gap=1e-2", f"--time-limit={options.time_limit}")
    proof = json.loads(run["text"])["blasso"]["certificate"]
    measured = f"{proof['relative_gap']:.3g} in {duration(run['seconds'])}"
    is_met = proof["status"] == "certified" and run["seconds"] <= 60
    yield Row(work, target, measured, is_met, f"{proof['boxes']:,} boxes")


def two_threads(options: Options) -> Iterator[Row]:
    """The library's call alone, and the whole program. Results are compared as JSON that keeps every
    bit. Safety after `fork` is no timing: crates/capi/tests/hosts.c tests it."""
    _, proof, _ = solved("pair_3d.csv", PAIR)
    data, solution = locate("pair_3d.csv"), Path(scratch().name) / "solution.json"
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in vars(PAIR).items()]
    solution.write_text(run_program("solve", data, *flags, "--gap=1e-6")["text"])
    n = options.rows
    runs: dict[str, Callable[..., Json]] = {
        f"`fit` on {n:,} rows": partial(harness(), "fit", **clusters_table(n).fields()),
        f"`cpgd fit` on {n:,} rows": partial(run_program, "fit", clusters_csv(n)),
        "`Problem::certify` on pair_3d.csv": partial(harness(), "certify", **proof),
        "`cpgd certify` on pair_3d.csv": partial(run_program, "certify", data, solution),
    }
    for work, run in runs.items():
        one, two = fastest(options.repeats, partial(run, threads=1), partial(run, threads=2))
        gain = one["seconds"] / two["seconds"]
        same = len({json.dumps(reply | {"seconds": 0, "peak": 0}) for reply in (one, two)}) == 1
        measured = f"{gain:.2f}×, {'same' if same else 'different'} bits"
        detail = f"{duration(two['seconds'])} against {duration(one['seconds'])}"
        yield Row(f"2 threads, {work}", "≥ 1.7×, same bits", measured, same and gain >= 1.7, detail)
