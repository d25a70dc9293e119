"""The estimator among scikit-learn's own tools, and proofs of scikit-learn's mixtures."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import mixture
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import cpgd

pytestmark = pytest.mark.filterwarnings("ignore::cpgd.FitWarning")


def test_the_estimator_passes_scikit_learns_checks() -> None:
    results = check_estimator(cpgd.GaussianMixture(), on_skip=None)

    # That one runs only if SciPy was imported with its array API on.
    assert {it["check_name"] for it in results if it["status"] != "passed"} <= {"check_array_api_input"}


def test_the_estimator_agrees_with_scikit_learns(rows: np.ndarray) -> None:
    ours = cpgd.GaussianMixture(n_jobs=-1).fit(rows)
    theirs = mixture.GaussianMixture(2, covariance_type="diag", means_init=ours.means_, random_state=0)
    theirs.fit(rows)

    assert ours.converged_ and ours.result_ == cpgd.fit(rows)
    for name in "weights_", "means_", "covariances_":
        assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-3)
    for name in "predict", "predict_proba", "score_samples", "score", "bic", "aic":
        assert_allclose(getattr(ours, name)(rows), getattr(theirs, name)(rows), atol=1e-2)

    draws, labels = ours.sample(50)
    assert_array_equal(ours.predict(draws), labels)


def test_a_pipeline_is_searched_and_pickled(frame: pd.DataFrame) -> None:
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), cpgd.GaussianMixture())
    grid = {"gaussianmixture__n_components": [1, 2]}
    search = GridSearchCV(pipeline, grid, cv=KFold(2, shuffle=True, random_state=0)).fit(frame)
    best = search.best_estimator_
    assert best[-1].n_components_ == 2 and best[-1].result_.mixture.columns == ["length", "width"]
    assert_array_equal(pipeline.fit_predict(frame), [0] * 100 + [1] * 150)
    assert_array_equal(pickle.loads(pickle.dumps(best)).score_samples(frame), best.score_samples(frame))


def test_the_estimator_finds_its_columns_by_name(frame: pd.DataFrame) -> None:
    model = cpgd.GaussianMixture().fit(frame)
    shuffled = frame.assign(site="a")[["width", "site", "length"]]
    assert_array_equal(model.score_samples(shuffled), model.score_samples(frame))
    with pytest.raises(ValueError, match="width"):
        model.predict(frame.rename(columns={"width": "height"}))
    with pytest.raises(ValueError, match="start has the columns"):
        cpgd.GaussianMixture(start=model.result_).fit(frame[["width", "length"]])


def test_the_estimator_passes_its_options_on(rows: np.ndarray) -> None:
    assert cpgd.GaussianMixture(decorrelate=True).fit(rows).covariances_.shape == (2, 2, 2)
    assert cpgd.GaussianMixture(prove={"bic_gap": 1}).fit(rows[:, :1]).proof_.status == "certified"
    assert not cpgd.GaussianMixture(time_limit=0).fit(rows).converged_

    grouped = cpgd.GaussianMixture(4, groups=True).fit(rows)
    assert_array_equal(grouped.predict(rows), grouped.result_.mixture.predict(rows, groups=True).labels)

    rows[0, 0] = np.nan
    assert cpgd.GaussianMixture(allow_missing=True).fit_predict(rows)[0] == 0


def test_a_failed_fit_leaves_no_model(rows: np.ndarray) -> None:
    model = cpgd.GaussianMixture().fit(rows)
    with pytest.raises(ValueError, match="components"):
        model.set_params(n_components=0).fit(rows)
    with pytest.raises(NotFittedError):
        model.predict(rows)


@pytest.mark.parametrize("covariance_type", ["diag", "spherical", "tied", "full"])
def test_a_scikit_learn_mixture_is_judged_as_it_scores_itself(rows: np.ndarray, covariance_type: str) -> None:
    data = rows if covariance_type in ("diag", "spherical") else rows[:, :1]
    model = mixture.GaussianMixture(2, covariance_type=covariance_type, random_state=0).fit(data)
    assert cpgd.prove(model, data, max_nodes=1).log_likelihood == pytest.approx(250 * model.score(data))


def test_a_scikit_learn_mixture_is_certified_or_refuted(frame: pd.DataFrame) -> None:
    def status(components: int, dtype: type) -> str:
        model = mixture.GaussianMixture(components, covariance_type="diag", random_state=0)
        return cpgd.prove(model.fit(frame[["length"]].astype(dtype)), frame, bic_gap=1).status

    assert status(2, np.float64) == status(2, np.float32) == "certified"
    assert status(1, np.float64) == "refuted"


def test_a_model_without_names_takes_columns_by_their_place(frame: pd.DataFrame, rows: np.ndarray) -> None:
    for model in cpgd.GaussianMixture(), mixture.GaussianMixture(2, covariance_type="diag", random_state=0):
        proof = cpgd.prove(model.fit(rows), frame, max_nodes=1)
        assert proof.log_likelihood == pytest.approx(250 * model.score(rows))


def test_a_model_that_cannot_be_proved_is_refused(rows: np.ndarray) -> None:
    with pytest.raises(ValueError, match="not 'full'"):
        cpgd.prove(mixture.GaussianMixture(2, random_state=0).fit(rows), rows)
    with pytest.raises(TypeError, match="fitted"):
        cpgd.prove(mixture.GaussianMixture(), rows)


def test_only_the_estimator_needs_scikit_learn() -> None:
    program = """
import sys
sys.modules.update(sklearn=None, scipy=None, pandas=None, joblib=None)
from cpgd import *
print(fit([1.0, 2.5, 3.1, 4.7]).rows)
from cpgd import GaussianMixture
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert run.stdout == "4\n"
    assert "ImportError: cpgd.GaussianMixture needs scikit-learn" in run.stderr
