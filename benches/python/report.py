"""The command line that the three commands share, and their Markdown."""

import argparse
import os
import platform
import re
import sys
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

import numpy as np
import sklearn
from threadpoolctl import threadpool_info

from tools import harness, output


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse(parser: argparse.ArgumentParser, parts: Collection[str]) -> argparse.Namespace:
    """Adds the names of the parts to run to the parser's arguments. None means all."""
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(parts)} (default: all)")
    options = parser.parse_intermixed_args()
    if unknown := [part for part in options.parts if part not in parts]:
        parser.error(f"no part is called {unknown[0]}: choose from {', '.join(parts)}")
    options.parts = list(dict.fromkeys(options.parts or parts))
    return options


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], method: str = "") -> None:
    print(f"\n## {title}\n")
    if method:
        print(" ".join(method.split()) + "\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def duration(seconds: float) -> str:
    unit, size = next(
        (pair for pair in [("s", 1), ("ms", 1e-3), ("µs", 1e-6)] if seconds >= pair[1]), ("ns", 1e-9)
    )
    return f"{seconds / size:.3g} {unit}" if seconds < 999.5 * size else f"{seconds / size:.0f} {unit}"


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))


def hardware() -> None:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    blas = {
        f"{pool['internal_api']} {pool['architecture']}"
        for pool in threadpool_info()
        if "architecture" in pool
    }
    print(
        f"{name[1] if name else platform.machine()}, {os.cpu_count()} cores,"
        f" {harness()('instruction_set')['name']}, {platform.system()}, load {os.getloadavg()[0]:.1f} at the start."
        f" {output('rustc', '--version').split(' (')[0]}, NumPy {np.__version__} ({', '.join(sorted(blas))}),"
        f" scikit-learn {sklearn.__version__}.",
        flush=True,
    )
