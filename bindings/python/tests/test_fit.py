"""`fit`, `fit_stream`, `prove` and the model."""

import dataclasses
import json
import pickle
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.stats import multivariate_normal, norm

import cpgd

pytestmark = pytest.mark.filterwarnings("ignore::cpgd.FitWarning")


def joint_densities(mixture: cpgd.Mixture, rows: np.ndarray) -> np.ndarray:
    """SciPy's weighted density of each row, under each component."""
    parts = zip(mixture.weights, mixture.means, mixture.covariances)
    return np.column_stack([w * multivariate_normal.pdf(rows, mean, cov) for w, mean, cov in parts])


def test_a_fit_finds_the_clusters_and_scores_them(rows: np.ndarray) -> None:
    fit = cpgd.fit(rows)
    mixture = fit.mixture
    assert (fit.status, fit.rows, mixture.parameters) == ("converged", 250, 9)
    assert_allclose(mixture.means, [rows[:100].mean(0), rows[100:].mean(0)], atol=1e-3)
    assert_allclose(mixture.std_devs, [rows[:100].std(0), rows[100:].std(0)], atol=1e-3)

    joint = joint_densities(mixture, rows)
    labels, probabilities, log_density = mixture.predict(rows)
    assert_array_equal(labels, joint.argmax(1))
    assert_allclose(probabilities, joint / joint.sum(1, keepdims=True), atol=1e-12)
    assert_allclose([log_density, mixture.log_density(rows)], [np.log(joint.sum(1))] * 2)

    total = log_density.sum()
    assert_allclose([fit.log_likelihood, mixture.log_likelihood(rows)], total)
    assert_allclose([fit.bic, mixture.bic(rows)], -2 * total + 9 * np.log(250))
    assert_allclose([fit.aic, mixture.aic(rows)], -2 * total + 18)


def packed(rows: np.ndarray) -> np.ndarray:
    records = np.zeros(len(rows), [("flag", "u1"), ("cells", "f8", 2)])
    records["cells"] = rows
    return records["cells"]


IN_PLACE = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "strided": lambda rows: np.repeat(np.repeat(rows, 2, 0), 3, 1)[::2, ::3],
    "reversed": lambda rows: rows[::-1, ::-1].copy()[::-1, ::-1],
}
CONVERTED = {"unaligned": packed, "big-endian": lambda rows: rows.astype(">f8"), "list": np.ndarray.tolist}


@pytest.mark.parametrize("layout", IN_PLACE | CONVERTED)
@pytest.mark.parametrize("missing", [False, True])
def test_the_layout_changes_no_bit(rows: np.ndarray, layout: str, missing: bool) -> None:
    if missing:
        rows[::7, 1] = np.nan
    arranged = (IN_PLACE | CONVERTED)[layout](rows)
    assert cpgd.fit(arranged, allow_missing=missing, threads=2) == cpgd.fit(rows, allow_missing=missing)


@pytest.mark.parametrize("layout", IN_PLACE)
def test_an_array_is_read_in_place(rows: np.ndarray, layout: str) -> None:
    table = IN_PLACE[layout](np.tile(rows, (400, 1)))
    table.flags.writeable = False
    mixture = cpgd.Mixture([1], [[0, 0]], [[1, 1]])

    # NumPy reports its allocations to tracemalloc.
    tracemalloc.start()
    cpgd.fit(table, time_limit=0)
    total = mixture.log_likelihood(table)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < table.nbytes / 10
    assert total == pytest.approx(norm.logpdf(table).sum())


def test_a_data_frame_is_read_by_name(frame: pd.DataFrame, rows: np.ndarray) -> None:
    wider = frame.assign(site="a")[["site", "width", "length"]]
    mixture = cpgd.fit(wider, columns=["length", "width"]).mixture
    assert mixture == cpgd.fit(frame).mixture == cpgd.fit(rows, columns=["length", "width"]).mixture
    assert_array_equal(mixture.log_density(wider), mixture.log_density(rows))

    with pytest.raises(ValueError, match=r"lacks the columns \['width'\]"):
        mixture.predict(frame.rename(columns={"width": "height"}))
    with pytest.raises(ValueError, match="several columns named 'width'"):
        mixture.predict(frame[["length", "width", "width"]])
    with pytest.raises(TypeError, match="column 'site'"):
        cpgd.fit(wider)


def test_the_default_names_are_names_too(rows: np.ndarray) -> None:
    mixture = cpgd.fit(rows).mixture
    swapped = pd.DataFrame(rows[:, ::-1], columns=["x2", "x1"])
    assert mixture.log_likelihood(swapped) == mixture.log_likelihood(pd.DataFrame(rows))


def test_a_missing_cell_is_left_out_of_its_row(rows: np.ndarray) -> None:
    rows[::5, 0] = np.nan
    with pytest.raises(ValueError, match="row 0, column 0 is missing"):
        cpgd.fit(rows)

    fit = cpgd.fit(rows, allow_missing=True)
    mixture = fit.mixture
    marginal = mixture.weights @ norm.pdf(rows[0, 1], mixture.means[:, 1], mixture.std_devs[:, 1])
    assert mixture.log_density(rows, allow_missing=True)[0] == pytest.approx(np.log(marginal))

    masked = np.ma.array(np.nan_to_num(rows), mask=np.isnan(rows))
    nullable = pd.DataFrame(rows, columns=["x1", "x2"]).convert_dtypes()
    assert cpgd.fit(masked, allow_missing=True) == cpgd.fit(nullable, allow_missing=True) == fit


def test_weights_count_copies_unless_they_are_sampling_weights(values: np.ndarray) -> None:
    weights = np.arange(250) % 2 + 1
    fit = cpgd.fit(values, weights=weights)
    assert fit.bic == pytest.approx(fit.mixture.bic(np.repeat(values, weights)))
    assert fit.bic == pytest.approx(fit.mixture.bic(values, weights=weights))

    survey = cpgd.fit(values, weights=1000 * weights, sampling_weights=True)
    assert survey.total_weight == pytest.approx(weights.sum() ** 2 / (weights**2).sum())


def test_the_count_can_be_given_capped_or_scanned(rows: np.ndarray) -> None:
    assert cpgd.fit(rows, components=3).mixture.components == 3
    assert cpgd.fit(rows, max_components=1).mixture.components == 1

    fit = cpgd.fit(rows, counts=range(1, 3))
    assert [score.components for score in fit.counts] == [1, 2]
    assert min(score.bic for score in fit.counts) == pytest.approx(fit.bic)


def test_a_spike_with_a_lower_bic_is_passed_over_with_a_warning(rows: np.ndarray) -> None:
    with pytest.warns(cpgd.FitWarning, match="count_passed_over"):
        fit = cpgd.fit(rows, counts=range(1, 4))
    assert fit.mixture.components == 2 and fit.counts[2].bic < fit.bic


def test_a_start_and_a_floor_are_used(frame: pd.DataFrame) -> None:
    start = cpgd.Mixture([0.5, 0.5], [[0, -4], [7, 4]], np.ones((2, 2)), columns=["width", "length"])
    fit = cpgd.fit(frame, start=start, min_std_devs=[3, 0.1])
    assert fit.path == [] and fit.mixture.columns == ["width", "length"]
    assert_allclose(fit.mixture.std_devs[:, 0], 3)


def test_learned_axes_make_tilted_clusters_diagonal(rows: np.ndarray) -> None:
    tilted = rows @ [[1, 1], [0.8, 1]]
    fit = cpgd.fit(tilted, decorrelate=True)
    mixture = fit.mixture
    for covariance, std_devs in zip(mixture.covariances, mixture.axis_std_devs):
        assert_allclose(mixture.axes @ covariance @ mixture.axes.T, np.diag(std_devs**2), atol=1e-9)
    assert_allclose(mixture.log_density(tilted), np.log(joint_densities(mixture, tilted).sum(1)), atol=1e-5)
    assert pickle.loads(pickle.dumps(fit)) == fit


def test_a_group_has_the_probability_of_its_components(values: np.ndarray) -> None:
    model = json.loads(cpgd.Mixture([0.2, 0.2, 0.6], [-6, -4, 5], [1, 1, 1]).to_json())
    mixture = cpgd.Mixture.from_json(json.dumps(model | {"groups": [0, 0, 1]}))
    by_group = mixture.predict(values, groups=True)
    assert_allclose(by_group.probabilities[:, 0], mixture.predict(values).probabilities[:, :2].sum(1))
    assert_array_equal(by_group.labels, mixture.groups[mixture.predict(values).labels])


def test_a_histogram_is_fitted_by_its_intervals() -> None:
    edges = np.r_[-np.inf, np.arange(-2, 5), np.inf]
    counts = np.round(10_000 * np.diff(norm.cdf(edges, 1, 2)))
    bins = pd.DataFrame({"count": counts, "low": edges[:-1], "high": edges[1:]})
    mixture = cpgd.fit(bins, columns=["low", "high"], weights=bins["count"], intervals=True).mixture
    assert_allclose([mixture.means, mixture.std_devs], [[[1]], [[2]]], atol=0.01)


def test_a_warning_has_its_code_and_points_at_the_caller(rows: np.ndarray) -> None:
    with pytest.warns(cpgd.FitWarning, match="^constant_column: ") as caught:
        fit = cpgd.fit(np.column_stack([rows, np.ones(250)]))
    assert [warning.message.code for warning in caught] == fit.warning_codes
    assert caught[0].filename == __file__


def test_the_blasso_of_a_fit_is_certified_on_the_table_as_given(values: np.ndarray) -> None:
    fit = cpgd.fit(values, tau=0.3, kappa=0.02, refine=False, certify={"gap": 1e-5})
    blasso = fit.blasso
    assert (blasso.solution.tau, blasso.solution.kappa) == (0.3, 0.02)
    assert_array_equal(blasso.scale_columns(values), (values[:, None] - blasso.centres) / blasso.scales)
    assert cpgd.certify(blasso, values, gap=1e-4).status == "certified"
    assert cpgd.fit(values, selection="held_out").path[0].held_out is not None


def test_a_good_model_is_certified_and_a_poor_one_refuted(values: np.ndarray) -> None:
    fit = cpgd.fit(values, prove={"bic_gap": 1})
    proof = fit.proof
    assert proof.status == "certified" and proof.bic == pytest.approx(fit.bic)
    assert fit.bic - 1 <= proof.bic_lower_bound <= fit.bic
    assert fit.bic - 1 <= proof.least_bics[1] <= fit.bic < proof.least_bics[0]

    poor = cpgd.Mixture([1], [0], [5])
    refuted = cpgd.prove(poor, values, min_std_devs=0.5, bic_gap=1)
    assert (refuted.status, refuted.min_std_devs) == ("refuted", (0.5,))
    assert refuted.better.bic(values) < poor.bic(values) - 1

    single = cpgd.Mixture([1], [values.mean()], [values.std()])
    assert cpgd.prove(single, values, same_count=True).status == "certified"


def test_results_survive_files_and_pickle(values: np.ndarray) -> None:
    fit = cpgd.fit(values, prove={"max_nodes": 1})
    assert cpgd.Fit.from_json(fit.to_json()) == fit
    assert cpgd.Mixture.from_json(fit.to_json()) == fit.mixture
    for value in fit, fit.mixture, fit.proof:
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value and copy.to_json() == value.to_json()

    assert json.loads(fit.proof.to_json()) == json.loads(fit.to_json())["proof"]
    with pytest.raises((TypeError, ValueError), match="json"):
        dataclasses.replace(fit.proof, status="certified")


def test_samples_and_scores_follow_the_mixture() -> None:
    mixture = cpgd.Mixture([0.25, 0.75], [[0, 1], [10, 20]], [[1, 2], [3, 4]])
    draws, labels = mixture.sample(20_000, seed=3)
    assert labels.mean() == pytest.approx(0.75, abs=0.02)
    assert_allclose([draws[labels == 1].mean(0), draws[labels == 1].std(0)], [[10, 20], [3, 4]], atol=0.15)
    assert_array_equal(mixture.sample(5, seed=3)[0], draws[:5])

    one, other = cpgd.Mixture([1], [0], [1]), cpgd.Mixture([1], [1], [1])
    assert one.transport_cost(other, ground="euclidean") == pytest.approx(1)
    assert one.kl_divergence(other) == pytest.approx(0.5, abs=0.05)


def test_floors_are_matched_by_name(frame: pd.DataFrame) -> None:
    floors = pd.Series({"width": 3.0, "length": 0.1})
    fit = cpgd.fit(frame, min_std_devs=floors)
    assert fit == cpgd.fit(frame, min_std_devs=[0.1, 3.0])
    assert cpgd.prove(fit, frame, min_std_devs=dict(floors), max_nodes=0).min_std_devs == (0.1, 3.0)
    assert cpgd.fit(frame, prove={"min_std_devs": floors, "max_nodes": 0}).proof.min_std_devs == (0.1, 3.0)
    with pytest.raises(ValueError, match=r"lacks the columns \['length'\]"):
        cpgd.fit(frame, min_std_devs={"width": 3.0})


def test_a_series_is_a_column_of_its_name(frame: pd.DataFrame) -> None:
    fit = cpgd.fit(frame["length"])
    assert fit == cpgd.fit(frame, columns=["length"])
    assert cpgd.fit(frame["length"].to_numpy()).mixture.bic(frame["length"]) == pytest.approx(fit.bic)
    with pytest.raises(ValueError, match="the series is 'width'"):
        fit.mixture.predict(frame["width"])


def test_a_proof_follows_the_estimator_and_misses_the_weights(values: np.ndarray) -> None:
    floored = cpgd.GaussianMixture(min_std_devs=2).fit(values[:, np.newaxis])
    proof = cpgd.prove(floored, values)
    assert (proof.status, proof.min_std_devs) == ("certified", (2,))

    with pytest.warns(cpgd.FitWarning, match="weights_left_out"):
        cpgd.prove(cpgd.fit(values, weights=1 + (values > 0)), values, max_nodes=0)


def test_a_proof_has_its_evidence_and_warns_of_what_it_leaves_out() -> None:
    draws = np.random.default_rng(1)
    values = np.concatenate([draws.normal(size=300), draws.normal(0.3, 0.004, size=30)])
    wide = cpgd.fit(values, components=1)

    with pytest.warns(cpgd.FitWarning, match="better_below_floor"):
        proof = cpgd.prove(wide, values, evidence=True)
    assert len(proof.below_floor.weights) == 2
    assert proof.below_floor_log_likelihood > proof.log_likelihood + 20
    assert json.loads(proof.evidence)["least_bic"] == proof.bic_lower_bound

    with pytest.warns(cpgd.FitWarning, match="other_total_weight"):
        assert cpgd.prove(wide, values[:300]).evidence is None


def test_the_means_of_a_solution_can_have_a_wider_range() -> None:
    solution = cpgd.solve([-1.0, 0.0, 1.0, 12.0], tau=0.3, kappa=0.01, t_min=-1, t_max=13, unique=True)
    assert solution.uniqueness.status == "proved"


def test_print_shows_the_components(frame: pd.DataFrame) -> None:
    fit = cpgd.fit(frame)
    header, first, _, scores = str(fit).splitlines()
    assert header.split() == ["component", "weight", "length", "width"] and f"BIC {fit.bic:.2f}" in scores
    assert float(first.split()[2]) == pytest.approx(fit.mixture.means[0, 0], rel=1e-5)
    assert str(fit).startswith(str(fit.mixture))


def test_a_stream_gives_the_fit_in_memory(frame: pd.DataFrame, rows: np.ndarray) -> None:
    assert cpgd.fit_stream(np.array_split(rows, 7)) == cpgd.fit(rows)

    frame.loc[3, "width"] = np.nan
    weights = np.arange(250) % 3

    def blocks() -> Iterator[tuple]:
        yield frame[:100], weights[:100]
        yield frame[:0], None
        yield frame[100:][["width", "length"]], weights[100:]

    assert cpgd.fit_stream(blocks, allow_missing=True) == cpgd.fit(frame, weights=weights, allow_missing=True)


def test_a_source_must_repeat_its_rows(rows: np.ndarray) -> None:
    random = np.random.default_rng(0)
    with pytest.raises(ValueError, match="changed between passes"):
        cpgd.fit_stream(lambda: [random.normal(size=(50, 2))])
    with pytest.raises(TypeError, match="one pass only"):
        cpgd.fit_stream(iter([rows]))


def test_the_exception_of_a_source_is_raised_as_it_is(rows: np.ndarray) -> None:
    def blocks() -> Iterator[np.ndarray]:
        yield rows
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="the disk is gone"):
        cpgd.fit_stream(blocks)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda x: cpgd.fit(x[:0]), ValueError, "rows"),
        (lambda x: cpgd.fit(x[:, :0]), ValueError, "dimension|columns"),
        (lambda x: cpgd.fit(x[None]), ValueError, "shape"),
        (lambda x: cpgd.fit(x + np.inf), ValueError, "inf"),
        (lambda x: cpgd.fit(x + 1j), TypeError, "real numbers"),
        (lambda x: cpgd.fit(x.astype(str)), TypeError, "real numbers"),
        (lambda x: cpgd.fit(pd.DataFrame({"day": pd.date_range("2020", periods=9)})), TypeError, "'day'"),
        (lambda x: cpgd.fit(None), TypeError, "None"),
        (lambda x: cpgd.fit(sparse.csr_array(x)), TypeError, "sparse"),
        (lambda x: cpgd.fit(x, weights=[1, 2]), ValueError, "weights"),
        (lambda x: cpgd.fit(x, weights=-np.ones(250)), ValueError, "weights"),
        (lambda x: cpgd.fit(x, columns="ab"), TypeError, "list of names"),
        (lambda x: cpgd.fit(x, n_components=2), TypeError, "n_components"),
        (lambda x: cpgd.fit(x, components=-1), ValueError, "components"),
        (lambda x: cpgd.fit(x, components=2.5), TypeError, "components"),
        (lambda x: cpgd.fit(x, counts=(1, 5)), ValueError, "range"),
        (lambda x: cpgd.fit(x, threads=0), ValueError, "threads"),
        (lambda x: cpgd.fit(x, time_limit=np.nan), ValueError, "time_limit"),
        (lambda x: cpgd.fit(x, on_progress=3), TypeError, "callable"),
        (lambda x: cpgd.fit(x, prove="yes"), TypeError, "prove"),
        (lambda x: cpgd.fit(x, prove={"gap": 1}), TypeError, "gap"),
        (lambda x: cpgd.fit(x, decorrelate=True, certify=True), ValueError, "cannot be combined"),
        (lambda x: cpgd.fit_stream(x), TypeError, "use fit"),
        (lambda x: cpgd.fit_stream(lambda: x), ValueError, "a row or a column"),
        (lambda x: cpgd.fit_stream([]), ValueError, "no blocks"),
        (lambda x: cpgd.fit_stream([x, x[:, :1]]), ValueError, "length 1, but needs 2"),
        (lambda x: cpgd.fit_stream([x, x * np.nan]), ValueError, "(?s)missing.*block 1"),
        (lambda x: cpgd.fit_stream([x], prove=True), ValueError, "cannot be combined"),
        (lambda x: cpgd.prove("model.json", x), TypeError, "Mixture"),
        (lambda x: cpgd.Mixture([1], [0], [1]).predict(x), ValueError, "1 columns"),
        (lambda x: cpgd.Mixture([1], [0], [1]).sample(2**62), MemoryError, "memory"),
        (lambda x: cpgd.Mixture([0.5], [0], [1]), ValueError, "weights"),
        (lambda x: cpgd.Mixture([1], [[0, 0]], [1, 1]), ValueError, "shapes"),
        (lambda x: cpgd.Mixture.from_json('{"format": 1'), ValueError, "line 1"),
    ],
)
def test_bad_input_is_named(rows: np.ndarray, call: Callable, error: type, message: str) -> None:
    with pytest.raises(error, match=message):
        call(rows)
