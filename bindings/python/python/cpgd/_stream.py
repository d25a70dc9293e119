"""Fitting rows that come in blocks, in one process or in several."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Doubles, Table, column_names
from ._fit import Request, warn
from ._native import Fit
from ._options import FitOptions

Block: TypeAlias = Table | tuple[Table, ArrayLike | None]
Source: TypeAlias = Iterable[Block] | Callable[[], Iterable[Block]]
Sum: TypeAlias = Callable[[Doubles], ArrayLike]


def fit_stream(source: Source, *, rank: int = 0, sum: Sum | None = None, **options: Unpack[FitOptions]) -> Fit:
    """As `fit`, for rows that are too many for memory, or that several processes share.

    `source` is an iterable that can be passed over many times, or a function that starts a pass, such as a
    generator function. Each block is a table of two axes, or a tuple (table, weights). Every pass must give the
    same rows in the same order. `prove`, `certify` and `refine=False` need all the rows at once, and are refused.

    Processes that share a table all call this, each with its own rows and its `rank`, from 0. `sum` returns
    the sum of an array over all of them, with the same bits on each. One that has no rows gives an empty
    block, which names the columns. If one raises, the others raise `ValueError`.
    """
    if sum is None:
        if rank != 0:
            raise ValueError("a rank other than 0 needs a sum")
        return warn(fit_blocks(source, options, None))

    ranks = Ranks(rank, sum)
    try:
        result = fit_blocks(source, options, ranks)
    except BaseException:
        ranks.tell_of_failure()
        raise
    return warn(result)


class Ranks:
    """This process's line to the others."""

    def __init__(self, rank: int, total: Sum) -> None:
        if not callable(total):
            raise TypeError("sum must be callable")
        if rank < 0:
            raise ValueError(f"rank must be at least 0, not {rank}")
        self.rank = rank
        self.total = total
        self.joined = False

    def sum(self, values: Doubles) -> ArrayLike:
        self.joined = True
        return self.total(values)

    def tell_of_failure(self) -> None:
        """The library does this once it has joined the others. Until then, they wait for this rank."""
        if not self.joined:
            # A fit of no columns joins them, and then fails.
            with suppress(ValueError):
                _native.fit_stream(list, 0, (self.rank, self.sum), {})


def fit_blocks(source: Source, options: FitOptions, ranks: Ranks | None) -> Fit:
    if hasattr(source, "__array__"):
        raise TypeError("the source must give blocks of rows: for one table, use fit")
    if isinstance(source, Iterator):
        raise TypeError("an iterator gives one pass only: pass a function that returns a new one")

    def blocks() -> Iterator[tuple[Any, Any]]:
        for block in source if isinstance(source, Iterable) else source():
            if isinstance(block, tuple) and len(block) != 2:
                raise TypeError("a block that is a tuple must be (table, weights)")
            table, weights = block if isinstance(block, tuple) else (block, None)
            if column_names(table) is None and np.ndim(table) < 2:
                raise ValueError("a block of one axis could be a row or a column: give it two axes")
            yield table, weights

    # The first block says what the columns are.
    first, _ = next(blocks(), (None, None))
    if first is None:
        raise ValueError("the source has no blocks")
    request = Request(first, options)
    columns = request.rows(first).shape[1]
    del first

    def start_pass() -> Iterator[tuple[Doubles, ArrayLike | None]]:
        for place, (table, weights) in enumerate(blocks()):
            try:
                rows = request.rows(table)
            except (TypeError, ValueError) as error:
                error.add_note(f"This is in block {place}, counting from 0.")
                raise
            yield rows, weights

    line = None if ranks is None else (ranks.rank, ranks.sum)
    return _native.fit_stream(start_pass, columns, line, request.options)
