"""The kernel, the geometry, J and the solvers, against their definitions, differences and each other."""

import gc
import itertools
import json
import pickle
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
X, Y = np.array([0.1, -0.4, 0.8, 1.3]), np.array([0.7, 0.2, 0.5, 1.1])


@pytest.fixture
def problem() -> cpgd.Problem:
    return cpgd.Problem(cpgd.Observation.sample(ROWS, TAU), KAPPA, DOMAIN)


def differences(function: Callable, x: np.ndarray, step: float = 1e-5) -> np.ndarray:
    """Central differences, with the coordinate of x on the last axis."""
    slopes = [(function(x + e) - function(x - e)) / (2 * step) for e in step * np.eye(len(x))]
    return np.stack(slopes, axis=-1)


def overlap(t: float, u: float, s: float, v: float) -> float:
    """The inner product of two Gaussians, each smoothed by τ."""
    return norm.pdf(t, s, np.sqrt(u**2 + v**2 + TAU**2))


def test_the_kernel_is_the_normalised_overlap_of_gaussians() -> None:
    kernel, x, y = cpgd.Kernel(TAU), (0.1, 0.8), (0.7, 0.5)
    assert kernel.normalisation(x) == pytest.approx(np.sqrt(overlap(*x, *x)), rel=1e-13)
    expected = overlap(*x, *y) / np.sqrt(overlap(*x, *x) * overlap(*y, *y))
    assert kernel.value(x, y) == pytest.approx(expected, rel=1e-13)

    smoothed = norm.pdf(0.4, 0.1, np.hypot(0.8, TAU))
    assert kernel.feature(x, [0.4]) == pytest.approx(smoothed / kernel.normalisation(x), rel=1e-13)
    assert cpgd.Kernel.derivative_bound(1, 0, 0) == pytest.approx(1)


def test_the_derivatives_of_the_kernel_are_its_slopes() -> None:
    kernel = cpgd.Kernel(TAU)
    assert_allclose(kernel.gradient(X, Y), differences(lambda x: kernel.value(x, Y), X), atol=1e-8)
    assert_allclose(kernel.hessian(X, Y), differences(lambda x: kernel.gradient(x, Y), X), atol=1e-8)
    assert_allclose(kernel.mixed(X, Y), differences(lambda y: kernel.gradient(X, y), Y), atol=1e-8)


def test_the_geometry_is_that_of_the_kernel() -> None:
    geometry, kernel = cpgd.Geometry(TAU), cpgd.Kernel(TAU)
    assert_allclose(np.diag(geometry.metric(X)), kernel.mixed(X, X), atol=1e-13)
    assert geometry.semi_distance(X, Y) == pytest.approx(np.sqrt(-2 * np.log(kernel.value(X, Y))))

    x = np.array([0.0, 0.8])
    metric, slopes = geometry.metric(x), differences(geometry.metric, x)[:, 1]
    symbols = geometry.christoffel(0.8)
    expected = [slopes[0] / metric[0], -slopes[0] / metric[1], slopes[1] / metric[1]]
    assert_allclose([symbols.t_tu, symbols.u_tt, symbols.u_uu], np.divide(expected, 2), rtol=1e-7)


def test_geodesics_agree_with_each_other() -> None:
    geometry = cpgd.Geometry(TAU)
    velocity = geometry.log(X, Y)
    assert_allclose(geometry.exp(X, velocity), Y, rtol=1e-12)
    assert_allclose(geometry.geodesic(X, Y, 0.25), geometry.exp(X, velocity / 4), rtol=1e-12)
    assert_allclose(geometry.transport(X, Y, velocity), -geometry.log(Y, X), rtol=1e-11)
    assert geometry.inner_product(X, velocity, velocity) == pytest.approx(geometry.distance(X, Y) ** 2)


def test_a_geodesic_that_leaves_the_domain_says_how_far_it_got() -> None:
    geometry, x, velocity = cpgd.Geometry(TAU), [0, 1], np.array([0, 5])
    with pytest.raises(cpgd.LeavesDomainError) as caught:
        geometry.exp(x, velocity, within=DOMAIN)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.axis == 0
    assert_allclose(geometry.exp(x, error.fraction * velocity), [0, 2], atol=1e-9)


def test_each_projection_is_nearest_in_its_own_distance() -> None:
    geometry, x = cpgd.Geometry(TAU), [4.0, 0.3]
    plain, curved = DOMAIN.project(x), geometry.project(DOMAIN, x)
    assert plain.tolist() == [3, 0.3]
    assert x not in DOMAIN and curved in DOMAIN
    assert geometry.distance(x, curved) < geometry.distance(x, plain)


def test_the_objective_is_its_definition(problem: cpgd.Problem) -> None:
    atoms = [(w / np.sqrt(overlap(*x, *x)), *x) for w, x in zip(MEASURE.omega, MEASURE.points)]
    residual = atoms + [(-1 / len(ROWS), row, 0) for row in ROWS]
    squared = sum(a[0] * b[0] * overlap(*a[1:], *b[1:]) for a, b in itertools.product(residual, repeat=2))
    objective = problem.objective(MEASURE)
    assert objective == pytest.approx(squared / 2 + KAPPA * 0.5, rel=1e-12)

    empty = cpgd.Measure([], np.empty((0, 2)))
    assert problem.relative_objective(MEASURE) == pytest.approx(objective - problem.objective(empty))
    enclosures = problem.enclose(MEASURE)
    assert objective in enclosures.objective and 1.001 * objective not in enclosures.objective
    assert enclosures.residual_norm.upper == pytest.approx(np.sqrt(squared))


def test_the_first_variation_and_its_derivatives_are_slopes(problem: cpgd.Problem) -> None:
    by_weight = differences(lambda w: problem.objective(cpgd.Measure(w, MEASURE.points)), MEASURE.omega)
    assert_allclose(problem.first_variation(MEASURE, MEASURE.points), by_weight, atol=1e-9)
    assert_allclose(problem.dual_certificate(MEASURE, MEASURE.points), 1 - by_weight / KAPPA, atol=1e-7)

    x = np.array([0.4, 0.7])
    gradient = problem.gradient(MEASURE, x, metric="euclidean")
    hessian = problem.hessian(MEASURE, x, metric="euclidean")
    assert_allclose(gradient, differences(lambda z: problem.first_variation(MEASURE, z), x), atol=1e-9)
    assert_allclose(hessian, differences(lambda z: problem.gradient(MEASURE, z, metric="euclidean"), x), atol=1e-9)

    geometry = cpgd.Geometry(TAU)
    assert_allclose(problem.gradient(MEASURE, x, metric="riemannian"), gradient / geometry.metric(x))
    curved = problem.hessian(MEASURE, x, metric="riemannian")
    assert curved[0, 0] == pytest.approx(hessian[0, 0] - geometry.christoffel(0.7).u_tt * gradient[1])

    for order, exact in enumerate([problem.first_variation(MEASURE, x), gradient, hessian]):
        lower, upper = problem.enclose_first_variation(MEASURE, x, order=order)
        assert np.shape(lower) == np.shape(exact) and np.all(lower < upper)
        assert_allclose([lower, upper], [exact, exact], atol=1e-11)


def test_points_keep_their_leading_axes(problem: cpgd.Problem) -> None:
    points = DOMAIN.grid([3, 5]).points.reshape(3, 5, 2)
    assert problem.hessian(MEASURE, points, metric="euclidean").shape == (3, 5, 2, 2)
    assert problem.first_variation(MEASURE, points)[2, 1] == problem.first_variation(MEASURE, points[2, 1])
    with pytest.raises(ValueError, match="last axis"):
        problem.first_variation(MEASURE, np.ones((2, 3)))


def test_weights_and_compression_give_the_same_observation() -> None:
    def objective(data: np.ndarray, **options: object) -> float:
        return cpgd.Problem(cpgd.Observation.sample(data, TAU, **options), KAPPA, DOMAIN).objective(MEASURE)

    counts = np.arange(1, 9)
    repeated = objective(np.repeat(ROWS, counts))
    assert objective(ROWS, weights=counts) == pytest.approx(repeated, rel=1e-12)
    assert objective(ROWS, weights=counts, compress=True) == pytest.approx(repeated, rel=1e-10)


def test_an_exact_mixture_leaves_no_residual() -> None:
    problem = cpgd.Problem(cpgd.Observation.exact(MEASURE, TAU), KAPPA, DOMAIN, keep_norm=False)
    assert problem.objective(MEASURE) == pytest.approx(KAPPA * MEASURE.mass)


def test_a_solver_outlives_what_it_was_made_from(problem: cpgd.Problem) -> None:
    rows = ROWS.copy()
    solver = cpgd.Solver(cpgd.Problem(cpgd.Observation.sample(rows, TAU), KAPPA, DOMAIN))
    rows[:] = np.nan
    gc.collect()

    while solver.step() == "running":
        pass
    whole = cpgd.Solver(problem)
    assert whole.run() == "converged"
    assert (solver.measure, solver.iterations) == (whole.measure, whole.iterations)
    assert solver.relative_objective == pytest.approx(problem.relative_objective(solver.measure))


def test_an_optimum_is_certified_and_proved_unique(problem: cpgd.Problem) -> None:
    solver = cpgd.Solver(problem)
    solver.warm_start(MEASURE)
    certificate = solver.run_certified(gap=1e-7)
    assert certificate.status == "certified" and certificate.relative_gap <= 1e-7
    assert certificate.lower_bound <= problem.objective(solver.measure) <= certificate.upper_bound
    assert json.loads(certificate.to_json())["lower_bound"] == certificate.lower_bound

    polished, status = problem.polish(solver.measure)
    uniqueness = problem.certify_unique(polished)
    assert (status, uniqueness.status, uniqueness.atoms) == ("converged", "proved", len(polished))
    assert uniqueness.radius < 1e-6
    assert uniqueness.least_curvature <= min(problem.diagnostics(polished).curvatures)

    proved = problem.duality_gap(polished, lower_bound=problem.certify(polished).least_first_variation.lower)
    assert proved.gap < problem.duality_gap(polished).gap


def test_a_poor_measure_is_told_where_to_add_an_atom(problem: cpgd.Problem) -> None:
    certificate = problem.certify(MEASURE, threads=2)
    assert certificate.status == "gap_not_reached"
    assert problem.first_variation(MEASURE, certificate.best_point) < 0


@pytest.mark.parametrize(
    "algorithm", ["euclidean", "natural", "riemannian", "log_scale", "guarded", "backtracking", "adagrad"]
)
def test_the_papers_algorithms_descend(problem: cpgd.Problem, algorithm: str) -> None:
    descent = cpgd.Descent(problem, algorithm, MEASURE, step_sizes=(0.1, 0.1), max_iterations=20)
    assert descent.run() == "iteration_limit" and descent.iterations == 20
    assert problem.objective(descent.measure) < problem.objective(MEASURE)
    descent.warm_start(MEASURE)
    assert descent.measure == MEASURE


def test_a_guarded_step_keeps_its_promise(problem: cpgd.Problem) -> None:
    inner = cpgd.Domain([-2.5, 0.3], [2.5, 1.5])
    limits = problem.step_limits(MEASURE)
    assert problem.a_priori_step_limits(MEASURE).alpha <= limits.alpha
    assert 0 < problem.domain_step_limit(inner, limits.gradient_bound) < 1

    descent = cpgd.Descent(problem, "guarded", MEASURE, inner_domain=inner)
    assert descent.step() == "running"
    fall = problem.objective(MEASURE) - problem.objective(descent.measure)
    assert fall >= descent.last_step.guaranteed_decrease > 0
    assert descent.last_step.alpha <= limits.alpha


def test_the_cesaro_average_is_the_mean_of_the_iterates() -> None:
    average = cpgd.CesaroAverage(1, max_atoms=2)
    average.push(MEASURE)
    average.push(cpgd.Measure([0.1, 0.6], MEASURE.points))
    assert_allclose(average.measure.omega, [0.2, 0.4])


def test_solve_and_certify_go_through_a_file() -> None:
    solution = cpgd.solve(ROWS, TAU, KAPPA, u_min=0.1, certify={"gap": 1e-8}, unique=True)
    assert solution.certificate.relative_gap <= 1e-8 and solution.uniqueness.status == "proved"
    assert cpgd.Solution.from_json(solution.to_json()) == solution
    assert cpgd.Mixture.from_solution(solution).components == len(solution.measure)

    bare = cpgd.Solution(TAU, KAPPA, solution.domain, solution.measure)
    certificate, uniqueness = cpgd.certify_unique(bare, ROWS)
    assert (bare.status, certificate.status, uniqueness.status) == (None, "certified", "proved")
    assert cpgd.certify(bare, ROWS + 0.5).status == "gap_not_reached"

    few = cpgd.solve(ROWS, TAU, KAPPA, algorithm="natural", particles=3, max_iterations=2)
    assert (few.status, len(few.measure)) == ("iteration_limit", 3)


def test_the_likelihood_bound_holds_for_a_mixture_on_its_cells() -> None:
    mixture = cpgd.Mixture([0.5, 0.5], [-1.95, 2.05], [0.25, 0.25])
    cells = [cpgd.Domain([t - 0.05, 0.24], [t + 0.05, 0.26]) for t in (-1.95, 2.05)]
    bound = cpgd.likelihood_bound(ROWS, cells, mixture.log_density(ROWS), loss=0.01)
    assert 0 <= bound - mixture.log_likelihood(ROWS) < 0.5


def test_values_survive_pickle(problem: cpgd.Problem) -> None:
    for value in MEASURE, DOMAIN, cpgd.solve(ROWS, TAU, KAPPA), problem.certify(MEASURE):
        assert pickle.loads(pickle.dumps(value)) == value
    for value in cpgd.Kernel(TAU), cpgd.Geometry(TAU):
        assert pickle.loads(pickle.dumps(value)).tau == TAU


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda _: cpgd.Kernel(0), ValueError, "tau"),
        (lambda _: cpgd.Kernel(1).value([0, 1], [0, 1, 2, 3]), ValueError, "4"),
        (lambda _: cpgd.Kernel(1).value([[0, 1], [0, 1]], [0, 0, 1, 1]), ValueError, "one axis"),
        (lambda _: cpgd.Geometry(1).log([0, np.nan], [0, 1]), ValueError, "NaN"),
        (lambda _: cpgd.Measure([-1], [[0, 1]]), ValueError, "omega"),
        (lambda _: cpgd.Measure([1], [[0, 1, 2]]), ValueError, "shape"),
        (lambda _: DOMAIN.grid([2**40, 2**40]), MemoryError, "memory"),
        (lambda _: cpgd.Observation.sample([0, np.nan], 1), ValueError, "row 1"),
        (lambda p: p.gradient(MEASURE, [0, 1], metric="flat"), ValueError, "riemannian"),
        (lambda p: p.certify(cpgd.Measure([1], [[9, 1]])), ValueError, "outside"),
        (lambda p: p.certify(MEASURE, gap=2), ValueError, "gap"),
        (lambda p: p.duality_gap(MEASURE, lower_bound=0, alpha=1), ValueError, "not both"),
        (lambda p: cpgd.Solver(p, particles=3), TypeError, "particles"),
        (lambda p: cpgd.Solver(p, max_particles=0), ValueError, "particles"),
        (lambda p: cpgd.Descent(p, "newton", MEASURE), ValueError, "algorithm"),
    ],
)
def test_bad_input_is_named(problem: cpgd.Problem, call: Callable, error: type, message: str) -> None:
    with pytest.raises(error, match=message):
        call(problem)
