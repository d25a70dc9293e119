"""What the rows of the speed table share."""

from collections.abc import Callable
from dataclasses import dataclass

from tools import Json


@dataclass(frozen=True)
class Options:
    repeats: int
    seeds: int
    time_limit: float
    rows: int


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    # None where the figure is only reported.
    met: bool | None
    detail: str = ""


def fastest(repeats: int, *runs: Callable[[], Json]) -> list[Json]:
    """The reply with the least `seconds` of each run. The runs take turns."""
    turns = [[run() for run in runs] for _ in range(repeats)]
    return [min(replies, key=lambda reply: reply["seconds"]) for replies in zip(*turns, strict=True)]
