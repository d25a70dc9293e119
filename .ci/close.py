"""Checks that two folders of results from .ci/platforms differ in rounding, and in nothing more."""

import json
import sys
from pathlib import Path
from typing import Any

# Far below the statistical error of any fit, and the gap of any proof of the likelihood.
CLOSE = 1e-6
MIXTURE = ["bic", "weights", "means", "std_devs"]
COMPARED = {
    "many.json": MIXTURE,
    "axes.json": MIXTURE,
    "proof.json": MIXTURE,
    "certificate.json": ["objective", "omega", "means", "std_devs"],
}


def numbers(value: Any) -> list[float]:
    return [x for item in value for x in numbers(item)] if isinstance(value, list) else [value]


def difference(first: Path, second: Path, keys: list[str]) -> float:
    """The largest difference between two JSON files in the numbers under `keys`."""
    files = [json.loads(path.read_text()) for path in (first, second)]
    ours, theirs = (numbers([file[key] for key in keys]) for file in files)
    if len(ours) != len(theirs):
        sys.exit(f"{first} and {second} have different numbers of components")
    return max(abs(a - b) for a, b in zip(ours, theirs, strict=True))


def main(first: Path, second: Path) -> None:
    if (first / "lattice.csv").read_bytes() != (second / "lattice.csv").read_bytes():
        sys.exit("the samples differ")

    largest = max(difference(first / name, second / name, keys) for name, keys in COMPARED.items())
    if largest == 0:
        sys.exit("no digit differs, so both took the same path")
    if largest > CLOSE:
        sys.exit(f"the results differ by {largest:.1e}")
    print(f"{second.name} is within {largest:.1e} of {first.name}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
