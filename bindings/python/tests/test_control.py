"""Long work beside other threads, and its stops: Ctrl-C, callbacks and limits."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import pytest

import cpgd

pytestmark = pytest.mark.filterwarnings("ignore::cpgd.FitWarning")

# Only a test that fails waits this long.
PATIENCE = 60


@contextmanager
def once_the_gil_is_released(action: Callable[[], None]) -> Iterator[None]:
    """Runs `action` on another thread, which gets its turn only when this one gives up the GIL."""
    ready = threading.Event()
    thread = threading.Thread(target=lambda: ready.wait() and action())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(10 * PATIENCE)
    thread.start()
    try:
        ready.set()
        yield
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def endless_descent() -> cpgd.Descent:
    domain = cpgd.Domain([-3, 0.1], [3, 2])
    problem = cpgd.Problem(cpgd.Observation.sample([-1, 0, 2], 0.5), 0.01, domain)
    return cpgd.Descent(problem, "guarded", domain.grid([5, 1]), tolerance=0, max_iterations=2**62)


def test_another_thread_runs_during_the_work() -> None:
    descent, ran = endless_descent(), []
    with once_the_gil_is_released(lambda: ran.append(True)):
        assert descent.run(on_progress=lambda _: bool(ran), time_limit=PATIENCE) == "interrupted"


def test_ctrl_c_is_raised_and_the_work_can_go_on() -> None:
    descent = endless_descent()
    with (
        pytest.raises(KeyboardInterrupt) as caught,
        once_the_gil_is_released(lambda: signal.raise_signal(signal.SIGINT)),
    ):
        descent.run(time_limit=PATIENCE)
    assert caught.value.partial_result == "interrupted"
    assert descent.step() == "running"


def test_ctrl_c_stops_a_proof_with_bounds_that_hold(rows: np.ndarray) -> None:
    model = cpgd.fit(rows)

    def press(progress: cpgd.Progress) -> None:
        if progress.stage == "prove":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        cpgd.prove(model, rows, on_progress=press, time_limit=PATIENCE)
    proof = caught.value.partial_result
    assert proof.status == "interrupted" and proof.bic_lower_bound <= model.bic


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_in_a_callback_carries_the_fit_so_far(rows: np.ndarray, error: type) -> None:
    def fail(_: cpgd.Progress) -> None:
        raise error

    with pytest.raises(error) as caught:
        cpgd.fit(rows, on_progress=fail)
    fit = caught.value.partial_result
    assert fit.status == "interrupted"
    assert fit.log_likelihood == pytest.approx(fit.mixture.log_likelihood(rows))

    with pytest.raises(error):
        cpgd.fit_stream([rows], on_progress=fail)
    with pytest.raises(error):
        cpgd.Observation.sample(rows, 0.5, compress=True, on_progress=fail)


def test_a_callback_watches_on_the_calling_thread(rows: np.ndarray) -> None:
    seen = set()
    fit = cpgd.fit(rows, threads=2, on_progress=lambda it: seen.add((it.stage, threading.get_ident())))
    assert fit == cpgd.fit(rows)
    assert {thread for _, thread in seen} == {threading.get_ident()}
    assert "refine" in {stage for stage, _ in seen}


def test_a_limit_is_a_status(rows: np.ndarray) -> None:
    assert cpgd.fit(rows, time_limit=0).status == "time_limit"
    assert cpgd.fit(rows, time_limit=np.inf).status == "converged"
    assert cpgd.fit(rows, on_progress=lambda _: True).status == "interrupted"
