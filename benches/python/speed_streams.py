"""Rows of the speed table: tables that are streamed."""

import gzip
import json
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from cases import FIRST_SEED
from mixtures import draw
from model import Mixture
from report import duration
from speed_scale import CLUSTERS, run_program, scratch
from timing import Options, Row, fastest
from tools import output, program

MOST_BYTES = 200e6
MOST_SLOWDOWN = 3
# The rare cluster's expected rows, and its standard deviation. It lies this far beyond the other means.
RARE_ROWS, RARE_WIDTH, RARE_DISTANCE = 500, 0.3, 12


def with_rare_cluster(mixture: Mixture, n: int) -> Mixture:
    share = RARE_ROWS / n
    mean = mixture.means.max(axis=0) + RARE_DISTANCE
    return Mixture(
        np.append((1 - share) * mixture.weights, share),
        np.vstack([mixture.means, mean]),
        np.vstack([mixture.std_devs, np.full_like(mean, RARE_WIDTH)]),
    )


def write_table(truth: Mixture, n: int) -> Path:
    model, path = Path(scratch().name) / "streamed.json", Path(scratch().name) / "streamed.csv"
    columns = [f"x{k + 1}" for k in range(truth.means.shape[1])]
    parameters = {key: value.tolist() for key, value in vars(truth).items()}
    model.write_text(json.dumps({"format": 1, "columns": columns, **parameters}))
    output(program(), "sample", model, "-n", str(n), "--decimals=4", "--quiet", "-o", path)
    return path


def packed(path: Path) -> Path:
    target = path.with_suffix(".csv.gz")
    with path.open("rb") as text, gzip.open(target, "wb", compresslevel=1) as out:
        shutil.copyfileobj(text, out)
    return target


def compare(work: str, data: Path, truth: Mixture, repeats: int) -> Row:
    fit = partial(run_program, "fit", data)
    held, streamed = fastest(repeats, fit, partial(fit, "--stream"))
    ours, theirs = json.loads(streamed["text"]), json.loads(held["text"])

    slowdown = streamed["seconds"] / held["seconds"]
    offsets = np.abs(np.array(ours["means"]) - truth.means[-1]).max(axis=1)
    has_rare = bool(offsets.min() < RARE_WIDTH)
    met = streamed["peak"] <= MOST_BYTES and slowdown <= MOST_SLOWDOWN and has_rare
    measured = f"{streamed['peak'] / 1e6:.0f} MB, {slowdown:.2f}×, {'found' if has_rare else 'missed'}"
    detail = (
        f"{duration(streamed['seconds'])} against {duration(held['seconds'])} and {held['peak'] / 1e6:.0f} MB;"
        f" k = {len(ours['weights'])} against {len(theirs['weights'])} of {len(truth.weights)};"
        f" its BIC is {ours['bic'] - theirs['bic']:+.2f}"
    )
    return Row(f"`fit --stream`, {work}", "≤ 200 MB, ≤ 3×, found", measured, met, detail)


def streams(options: Options) -> Iterator[Row]:
    """The whole `cpgd fit --stream` process against `cpgd fit`: its peak resident set, its time over the
    other's, and whether it finds a cluster of about 500 rows. The temporary file stays in the system's
    cache, as the table does."""
    n = 10 * options.rows
    truth = with_rare_cluster(CLUSTERS, n)
    data = write_table(truth, n)
    yield compare(f"{n:,} rows, d = 2", data, truth, options.repeats)
    yield compare("the same in gzip", packed(data), truth, options.repeats)

    run = run_program("predict", data.with_suffix(".json"), data, "-o", "/dev/null")
    peak = f"{run['peak'] / 1e6:.0f} MB"
    yield Row("`predict` on the same", "≤ 200 MB", peak, run["peak"] <= MOST_BYTES, duration(run["seconds"]))

    for d in [16, 100, 1000]:
        n = 32 * options.rows // d
        truth = with_rare_cluster(Mixture(*draw(d, 4, 1, 4.0, FIRST_SEED)[1]), n)
        yield compare(f"{n:,} rows, d = {d}", write_table(truth, n), truth, options.repeats)
