"""An observation of the user's own, against the definition of the data term and the built-in sample."""

import gc
import threading
import weakref
from collections.abc import Callable

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import cpgd

TAU, KAPPA = 0.5, 0.01
ROWS = np.array([-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4])
DOMAIN = cpgd.Domain([-3, 0.1], [3, 2])
MEASURE = cpgd.Measure([0.3, 0.2], [[-1.5, 0.6], [1.0, 0.9]])
SAMPLE = cpgd.Observation.sample(ROWS, TAU)


def problem_of(data_term: Callable, **callbacks: Callable) -> cpgd.Problem:
    return cpgd.Problem(cpgd.Observation.from_callbacks(1, TAU, data_term, **callbacks), KAPPA, DOMAIN)


def solved(problem: cpgd.Problem) -> cpgd.Solver:
    solver = cpgd.Solver(problem)
    assert solver.run() == "converged"
    return solver


def test_the_data_term_is_in_the_local_frame() -> None:
    t, u = 1.2, 0.7
    v = np.sqrt(u**2 + TAU**2 / 2)

    def defined(shift: np.ndarray) -> float:
        mean, width = t + v * shift[0], v * np.exp(shift[1])
        return norm.pdf(ROWS, mean, np.sqrt(width**2 + TAU**2 / 2)).mean() * (4 * np.pi * width**2) ** 0.25

    steps = 1e-4 * np.eye(2)
    slopes = [(defined(a) - defined(-a)) / 2e-4 for a in steps]
    curves = [[defined(a + b) - defined(a - b) - defined(b - a) + defined(-a - b) for a in steps] for b in steps]

    term = SAMPLE.data_term([t, u], 2)
    assert term.value == pytest.approx(defined(np.zeros(2)), rel=1e-13)
    assert_allclose(term.gradient, slopes, atol=1e-7)
    assert_allclose(term.hessian, np.array(curves) / 4e-8, atol=1e-6)
    assert all(0 < bound < 1e-11 for bound in term.errors)
    assert SAMPLE.data_term([t, u])[1:3] == (None, None)

    lower, upper = SAMPLE.norm_squared()
    assert lower < norm.pdf(ROWS[:, None], ROWS, TAU).mean() < upper < lower + 1e-11


def test_callbacks_with_bounds_are_certified_on_the_calling_thread() -> None:
    threads = set()

    def data_term(x: np.ndarray, order: int) -> cpgd.DataTerm:
        threads.add(threading.get_ident())
        return SAMPLE.data_term(x, order)

    solver = cpgd.Solver(problem_of(data_term, norm_squared=SAMPLE.norm_squared))
    certificate = solver.run_certified(gap=1e-4, threads=4)
    assert certificate.status == "certified" and threads == {threading.get_ident()}

    built_in = cpgd.Problem(SAMPLE, KAPPA, DOMAIN)
    optimum = built_in.objective(solved(built_in).measure)
    assert certificate.lower_bound <= optimum <= certificate.upper_bound * (1 + 1e-12)


def test_without_bounds_the_solver_works_and_the_certificate_refuses() -> None:
    fractions = []

    def unbounded(x: np.ndarray, order: int) -> cpgd.DataTerm:
        return cpgd.DataTerm(*SAMPLE.data_term(x, order)[:3])

    def suggest_mean(fraction: float) -> float:
        fractions.append(fraction)
        return ROWS[int(fraction * len(ROWS))]

    expected = solved(cpgd.Problem(SAMPLE, KAPPA, DOMAIN)).relative_objective
    assert solved(problem_of(unbounded, suggest_mean=suggest_mean)).relative_objective == pytest.approx(expected)
    assert fractions

    for problem in problem_of(unbounded, norm_squared=SAMPLE.norm_squared), problem_of(SAMPLE.data_term):
        with pytest.raises(ValueError, match="bounds"):
            problem.certify(MEASURE)


@pytest.mark.parametrize("name", ["data_term", "norm_squared", "suggest_mean"])
def test_the_exception_of_a_callback_is_raised_as_it_is(name: str) -> None:
    def fail(*_: object) -> None:
        raise OSError("the disk is gone")

    callbacks = {"data_term": SAMPLE.data_term, name: fail}
    with pytest.raises(OSError, match="the disk is gone"):
        solved(problem_of(**callbacks))
    solved(problem_of(SAMPLE.data_term))


@pytest.mark.parametrize(
    ("callbacks", "error", "message"),
    [
        ({"data_term": 1}, TypeError, "data_term must be callable"),
        ({"data_term": lambda x, order: 1.0}, TypeError, "DataTerm, not float"),
        ({"data_term": lambda x, order: cpgd.DataTerm(1.0)}, ValueError, r"gradient of the shape \[2\]"),
        ({"data_term": lambda x, order: SAMPLE.data_term(x, 2)._replace(value=np.nan)}, ValueError, "finite|NaN"),
        ({"data_term": lambda x, order: SAMPLE.data_term(x, 2)._replace(errors=(-1, 0, 0))}, ValueError, "3 bounds"),
        ({"norm_squared": lambda: (2, 1)}, ValueError, "norm_squared must return"),
        ({"suggest_mean": lambda fraction: [1, 2]}, ValueError, "1 finite numbers"),
    ],
)
def test_a_wrong_answer_is_named(callbacks: dict, error: type, message: str) -> None:
    with pytest.raises(error, match=message):
        solved(problem_of(**{"data_term": SAMPLE.data_term, **callbacks}))


def test_an_object_that_holds_its_own_solver_is_collected() -> None:
    class Owner:
        def __init__(self) -> None:
            problem = problem_of(self.data_term, norm_squared=SAMPLE.norm_squared)
            self.solvers = cpgd.Solver(problem), cpgd.Descent(problem, "riemannian", MEASURE)

        def data_term(self, x: np.ndarray, order: int) -> cpgd.DataTerm:
            return SAMPLE.data_term(x, order)

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None
