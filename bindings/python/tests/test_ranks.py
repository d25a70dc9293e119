"""A fit over ranks, which are threads here, against the fit of the whole table."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest
from numpy.testing import assert_allclose

import cpgd

# A rank that is left waiting fails its test after this many seconds.
PATIENCE = 120


def on_ranks(*calls: tuple[object, dict]) -> list[Future]:
    """Runs `fit_stream` on each (source, options), as the rank of its place."""
    barrier = Barrier(len(calls), timeout=PATIENCE)
    offered = [None] * len(calls)

    def fit(rank: int) -> cpgd.Fit:
        def total(values: np.ndarray) -> np.ndarray:
            offered[rank] = values
            barrier.wait()
            result = np.sum(offered, axis=0)
            barrier.wait()
            return result

        source, options = calls[rank]
        return cpgd.fit_stream(source, rank=rank, sum=total, **options)

    with ThreadPoolExecutor(len(calls)) as pool:
        return [pool.submit(fit, rank) for rank in range(len(calls))]


def test_ranks_give_the_fit_of_the_whole_table(rows: np.ndarray) -> None:
    fits = [done.result() for done in on_ranks(([rows[:70]], {}), ([rows[:0]], {}), ([rows[70:]], {}))]
    assert fits[0].mixture == fits[1].mixture == fits[2].mixture

    whole = cpgd.fit(rows)
    assert fits[0].rows == len(rows) and fits[0].bic == pytest.approx(whole.bic, rel=1e-12)
    assert_allclose(fits[0].mixture.means, whole.mixture.means, rtol=1e-9)


@pytest.mark.parametrize("passes_before", [0, 1, 2])
def test_a_source_that_raises_ends_the_fit_on_every_rank(rows: np.ndarray, passes_before: int) -> None:
    passes = iter(range(passes_before))

    def blocks() -> Iterator[np.ndarray]:
        if next(passes, None) is None:
            raise OSError("the disk is gone")
        yield rows[70:]

    sound, broken = on_ranks(([rows[:70]], {}), (blocks, {}))
    assert isinstance(broken.exception(), OSError)
    with pytest.raises(ValueError, match="failed on another rank"):
        sound.result()


def test_a_wrong_option_ends_the_fit_on_every_rank(rows: np.ndarray) -> None:
    broken, sound = on_ranks(([rows[:70]], {"sead": 1}), ([rows[70:]], {}))
    assert isinstance(broken.exception(), TypeError)
    with pytest.raises(ValueError, match="failed on another rank"):
        sound.result()


def test_a_wrong_sum_is_named(rows: np.ndarray) -> None:
    with pytest.raises(ValueError, match="needs a sum"):
        cpgd.fit_stream([rows], rank=1)
    with pytest.raises(ValueError, match="and returned 1"):
        cpgd.fit_stream([rows], sum=np.sum)
