"""Rows of the speed table: certificates."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from model import Mixture, Table
from problems import CERTIFIED, CROSS, PAIR, Problem, load, normalisation
from report import duration
from timing import Options, Row, fastest
from tools import Json, NotRun, harness

# Far beyond any of these proofs, so that only a fault meets it.
PATIENCE = 300.0
# A proof of uniqueness has targets from this κ up. Below it, its figures are only reported.
LEAST_TARGETED_KAPPA = 1e-2


@cache
def solved(file: str, problem: Problem) -> tuple[Table, Json, float]:
    """The table, a request to certify its optimum to 1e-6, and the seconds of the certified solve."""
    table = load(file)
    fields = problem.fields(table) | {"gap": 1e-6}
    reply = harness()("solve", **fields)
    atoms = {"omega": reply["omega"], "points": reply["points"]}
    return table, fields | atoms | {"time_limit": PATIENCE}, reply["seconds"]


def proved(reply: Json) -> bool:
    return bool(reply["certificate"]["status"] == "certified")


def summary(reply: Json) -> str:
    certificate = reply["certificate"]
    outcome = "" if proved(reply) else f" ({certificate['status']})"
    return f"{duration(reply['seconds'])}, {certificate['boxes']:,} boxes{outcome}"


def box_cost(options: Options) -> Iterator[Row]:
    """On cross.csv (d = 2, n = 1,000), against `Problem::hessian` at one point. `Certificate::boxes`
    also counts boxes that are split or closed without reading the data, so the second row charges the
    whole time to the passes over the data."""
    _, request, _ = solved(CROSS.file, CROSS.problem)
    replies = [harness()("box_cost", **request) for _ in range(3 * options.repeats)]
    seconds, plain = (min(reply[key] for reply in replies) for key in ("seconds", "evaluation_seconds"))
    for key, work in [("boxes", "A box"), ("passes", "A box that reads the data")]:
        count = replies[0][key]
        cost, detail = (
            seconds / count / plain,
            f"{count:,} at {duration(seconds / count)}, against {duration(plain)}",
        )
        yield Row(
            f"{work}, in evaluations of value, gradient and Hessian", "≤ 4", f"{cost:.2f}", cost <= 4, detail
        )


def boxes(options: Options) -> Iterator[Row]:
    """One certificate of the optimum to a relative gap of 1e-6, with ‖y‖² kept. The target is twice the
    boxes of a scalar prototype. The certified solve, from the empty measure, is timed once."""
    for file, problem, prototype in CERTIFIED:
        work, target = f"Boxes for {file}, κ = {problem.kappa:g}", f"≤ {2 * prototype:,}"
        try:
            _, request, solve_seconds = solved(file, problem)
        except NotRun as reason:
            yield Row(work, target, "not run", None, str(reason))
            continue
        [reply] = fastest(options.repeats, partial(harness(), "certify", **request))
        count, objective = reply["certificate"]["boxes"], reply["certificate"]["upper_bound"]
        detail = (
            f"{summary(reply)}; certified solve {duration(solve_seconds)};"
            f" {len(request['omega'])} atoms, J = {objective:.9e}"
        )
        yield Row(work, target, f"{count:,}", proved(reply) and count <= 2 * prototype, detail)


def unique(options: Options) -> Iterator[Row]:
    """Polishing the measure of a certified solve and proving the optimum unique, against one certificate
    of that measure to a relative gap of 1e-6. Both have ‖y‖² kept. The target is a radius of 1e-8, in 5
    times the certificate's time."""
    for file, problem, _ in CERTIFIED:
        is_targeted = problem.kappa >= LEAST_TARGETED_KAPPA
        work = f"Uniqueness for {file}, κ = {problem.kappa:g}"
        target = "≤ 1e-8, ≤ 5 times" if is_targeted else "report"
        try:
            _, request, _ = solved(file, problem)
        except NotRun as reason:
            yield Row(work, target, "not run", None, str(reason))
            continue

        runs = [partial(harness(), command, **request) for command in ("unique", "certify")]
        proof, certificate = fastest(options.repeats, *runs)
        if proof["status"] != "proved":
            yield Row(work, target, proof["status"], False if is_targeted else None)
            continue

        radius, ratio = proof["radius"], proof["seconds"] / certificate["seconds"]
        detail = (
            f"{duration(proof['seconds'])}, {proof['boxes']:,} boxes, against {summary(certificate)};"
            f" {len(request['omega'])} atoms, {proof['atoms_on_boundary']} on the boundary;"
            f" bounds of {proof['least_curvature']:.4g} on ε₂ and {proof['least_gram_eigenvalue']:.4g} on Υ"
        )
        met = (radius <= 1e-8 and ratio <= 5) if is_targeted else None
        yield Row(work, target, f"{radius:.2e}, {ratio:.2f} times", met, detail)


def in_dimension(d: int, options: Options) -> Iterator[Row]:
    """1,000 rows from two unit clusters, 4 apart. τ = 0.7, u is in [0.5, 4], and κ is the same share of
    a cluster's W as 0.01 is at d = 3: a fixed κ would make the empty measure optimal as d grows. One
    search on the default solver's measure, which stops at a gap of 1e-2 or at the time limit."""
    table = Table(Mixture.of([1, 1], np.outer([-2, 2], np.eye(d)[0]), np.ones((2, d))).sample(1000, d))
    kappa = PAIR.kappa * float(normalisation(np.ones((1, d - 3)), PAIR.tau)[0])
    fields = Problem(PAIR.tau, kappa, PAIR.u_min, PAIR.u_max).fields(table)
    atoms = harness()("solve", **fields)
    fields |= {"omega": atoms["omega"], "points": atoms["points"]}
    reply = harness()("certify", **fields, gap=1e-2, time_limit=options.time_limit)
    target, met = ("≤ 1e-2", proved(reply)) if d == 4 else ("report", None)
    detail = f"the paper's fallback {reply['fallback']:.3g}; {summary(reply)}; {len(atoms['omega'])} atoms"
    gap = reply["certificate"]["relative_gap"]
    yield Row(f"Gap proved in {options.time_limit:g} s, d = {d}", target, f"{gap:.3g}", met, detail)
