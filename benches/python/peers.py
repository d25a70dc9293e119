"""Compares `fit` with its peers, and with its own refinement from other starts."""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import mean

import methods
from cases import FIRST_SEED, SUITE, Result, by_family, compare, folder, suite
from report import duration, geometric_mean, hardware, parse, positive, table, verdict

PARTS = {"compare": methods.PEERS, "ablation": methods.STARTS}
ABLATION = """
The columns k-means++ and one component are `fit` with its BLASSO path replaced: by K centres from
k-means++ seeding, or by one. The pruning, the search over splits and merges and the last refinement
are the same.
"""


def true_k(results: list[Result], name: str) -> list[bool]:
    return [result.runs[name].k == result.true_k for result in results if result.true_k]


def good_bic(results: list[Result], name: str) -> list[bool]:
    return [result.runs[name].bic <= result.reference + 2 for result in results]


def share(hits: list[bool]) -> str:
    return f"{mean(hits):.0%} ({sum(hits)}/{len(hits)})" if hits else "unknown"


def time_ratio(results: list[Result], name: str) -> float:
    return geometric_mean(result.runs[name].seconds / result.runs["fit"].seconds for result in results)


def time_cell(results: list[Result], name: str) -> str:
    if name == "fit":
        return duration(geometric_mean(result.runs[name].seconds for result in results))
    return f"{time_ratio(results, name):.2f}×"


def bic_against_fit(results: list[Result], name: str) -> str:
    excess = [result.runs[name].bic - result.runs["fit"].bic for result in results]
    return (
        f"{sum(e < -2 for e in excess)} / {sum(abs(e) <= 2 for e in excess)} / {sum(e > 2 for e in excess)}"
    )


def grid(
    title: str, results: list[Result], names: list[str], cell: Callable[[list[Result], str], str]
) -> None:
    groups = [*by_family(results).items(), ("**all**", results)]
    table(title, ["family", *names], ([family, *(cell(group, n) for n in names)] for family, group in groups))


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run peers", description=__doc__)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED, help="default: %(default)s")
    parser.add_argument("--seeds", type=positive, default=10, help="tables in each family (default: 10)")
    parser.add_argument("--family", choices=SUITE, action="append", help="only this one; may be repeated")
    parser.add_argument("--repeats", type=positive, default=1, help="the fastest counts (default: 1)")
    parser.add_argument(
        "--folder",
        type=Path,
        help="CSV files with a header, in place of the suite. True k is read from `-k8-` in a name or from a"
        " `label` column; without either, the sweeps go to 20",
    )
    options = parse(parser, PARTS)
    chosen = methods.FIT | {name: method for part in options.parts for name, method in PARTS[part].items()}
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    cases = folder(options.folder) if options.folder else suite(seeds, options.family or SUITE)
    hardware()
    print(methods.versions())
    print("\nA folder of CSV files." if options.folder else f"\nThe suite, seeds {seeds[0]} to {seeds[-1]}.")
    print(methods.SETTINGS + ABLATION * ("ablation" in options.parts), end="")
    results, names = compare(cases, chosen, options.repeats), list(chosen)

    reference = "the least of any method" if options.folder else "EM from the true parameters"
    grid("The true k", results, names, lambda group, name: share(true_k(group, name)))
    grid(f"BIC at most 2 above {reference}", results, names, lambda group, name: share(good_bic(group, name)))
    grid("BIC against `fit`'s: lower / within 2 / higher", results, names[1:], bic_against_fit)
    title = f"Time of `fit`, and the others' as a multiple (geometric means; fastest of {options.repeats})"
    grid(title, results, names, time_cell)
    if options.folder:
        rows = (
            [r.name, r.true_k or "", *(f"{run.k}, {run.bic:.1f}" for run in r.runs.values())] for r in results
        )
        caveat = "A method with a lower floor on variances can win on BIC by putting spikes on tied values."
        table("k and BIC", ["file", "true k", *names], rows, caveat)
    else:
        targets = [
            ("The true k", 0.9, true_k(results, "fit")),
            ("BIC within 2", 0.95, good_bic(results, "fit")),
        ]
        rows = (
            [work, f"≥ {least:.0%}", share(hits), verdict(mean(hits) >= least)]
            for work, least, hits in targets
        )
        table("Targets of `fit`", ["work", "target", "measured", ""], rows)


if __name__ == "__main__":
    main()
