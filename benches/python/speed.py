"""Measures the table of speed targets."""

import argparse
import inspect
import time
from collections.abc import Callable, Iterator
from functools import partial

import speed_certificates as certificates
import speed_scale as scale
import speed_solvers as solvers
import speed_streams as streams
from report import hardware, note, parse, positive, table, verdict
from timing import Options, Row

Part = Callable[[Options], Iterator[Row]]

PARTS: dict[str, Part] = {
    "data-term": solvers.data_term,
    "adagrad": solvers.against_numpy,
    "solver": solvers.against_adagrad,
    "suite": solvers.on_the_suite,
    "million-fit": scale.million_fit,
    "ten-million": scale.ten_million,
    "streams": streams.streams,
    "box-cost": certificates.box_cost,
    "boxes": certificates.boxes,
    "unique": certificates.unique,
    "million-certificate": scale.million_certificate,
    "iris": scale.iris_certificate,
    **{f"gap-d{d}": partial(certificates.in_dimension, d) for d in [4, 6, 8, 10]},
    "threads": scale.two_threads,
}


def method(part: Part) -> str:
    """A part's docstring states how it measures."""
    return inspect.getdoc(part.func if isinstance(part, partial) else part) or ""


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run speed", description=__doc__)
    add = parser.add_argument
    add("--repeats", type=positive, default=3, help="the fastest counts (default: 3)")
    add("--seeds", type=positive, default=2, help="tables in each family of the suite (default: 2)")
    add("--time-limit", type=positive, default=60, help="seconds for a hard certificate (default: 60)")
    add("--rows", type=positive, default=1_000_000, help="of the large tables (default: 1000000)")
    arguments = vars(parse(parser, PARTS))
    names = arguments.pop("parts")
    measure({name: PARTS[name] for name in names}, Options(**arguments))


def measure(parts: dict[str, Part], options: Options) -> None:
    hardware()
    print(f"\nOne thread, and the fastest of {options.repeats} runs taken in turns, unless stated.")
    last_method = ""
    for name, part in parts.items():
        start = time.perf_counter()
        rows = [
            [row.work, row.target, row.measured, "" if row.met is None else verdict(row.met), row.detail]
            for row in part(options)
        ]
        text = method(part)
        table(name, ["work", "target", "measured", "", "detail"], rows, "" if text == last_method else text)
        last_method = text
        note(f"{name} took {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
