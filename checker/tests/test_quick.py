"""Both checkers accept true evidence of every kind, and refuse it once it is spoiled."""

import pytest
from cases import PROGRAM, Case, clusters

both = pytest.mark.parametrize("checker", ["python", "coq"])


@pytest.fixture
def case(tmp_path):
    """One column, whose clusters overlap enough to need a tree."""
    case = Case(tmp_path, clusters(0, 40, 1, 3, 3.0), "--components=3", "--min-std=0.5", "--bic-gap=0.5")
    assert case.proof["status"] == "certified"
    assert len(case.evidence["trees"][0]["nodes"]) > 1
    return case


@both
def test_a_tree_is_verified(case, checker):
    case.is_verified(checker)


@both
@pytest.mark.parametrize("d", [1, 2])
def test_every_count_is_verified(tmp_path, checker, d):
    case = Case(tmp_path, clusters(1, 30, d, 2, 8.0), "--min-std=0.8", "--bic-gap=2")
    assert (case.proof["status"], case.proof["possible_components"]) == ("certified", [2])
    words = case.is_verified(checker)
    assert checker == "coq" or words.endswith("can match it: 2.")


@both
def test_missing_cells_and_scaled_weights_are_verified(tmp_path, checker):
    rows = clusters(2, 20, 2, 1, 0.0)
    rows[3][0], rows[7] = "NA", ["", ""]
    weights = [0.3, 0.5, 0.0, 0.7] * 5
    case = Case(tmp_path, rows, "--missing=use", "--min-std=0.9", "--bic-gap=2", weights=weights)
    assert case.evidence["missing"] and case.evidence["weight_scale"] > 1
    case.is_verified(checker)


@both
def test_learned_axes_are_verified(tmp_path, checker):
    rows = [[x, round(3 * x + y, 2)] for x, y in clusters(3, 24, 2, 1, 0.0)]
    case = Case(tmp_path, rows, "--decorrelate", "--components=1", "--bic-gap=4")
    assert "axes" in case.model
    case.is_verified(checker)


@both
def test_a_proof_that_is_cut_short_is_verified_for_its_wide_gap(case, checker):
    proof = case.run(PROGRAM, "prove", case.paths[1], case.paths[0], "--max-boxes=1", "--bic-gap=9")
    assert proof["bic_gap"] > 9
    case.is_verified(checker)


def change_a_row(case):
    case.rows[5][0] += 4


def worsen_the_model(case):
    case.model["means"][0][0] += 1


def lower_the_floor(case):
    case.evidence["min_std_devs"][0] /= 20


def drop_a_branch(case):
    case.evidence["trees"][0]["nodes"].pop()


def drop_the_tree(case):
    case.evidence["trees"].clear()


def lower_a_guess(case):
    case.evidence["planes"][-1]["guess"][0] -= 2**30


def raise_a_guess(case):
    case.evidence["planes"][-1]["guess"][0] += 2**30


def halve_the_gains(case):
    plane = case.evidence["planes"][-1]
    plane["gains"] = [gain and gain / 2 for gain in plane["gains"]]


def claim_every_count(case):
    case.evidence["same_count"] = False


@both
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (change_a_row, "BIC on this table"),
        (worsen_the_model, "BIC on this table"),
        (lower_the_floor, "fails at"),
        (drop_a_branch, "lacks a branch"),
        (drop_the_tree, "3 components may have"),
        (lower_a_guess, "fails at"),
        (raise_a_guess, "3 components may have"),
        (halve_the_gains, "fails at"),
        (claim_every_count, "components may have"),
    ],
)
def test_spoiled_inputs_are_refused(case, checker, spoil, cause):
    spoil(case)
    words = case.is_refused(checker)
    assert checker == "coq" or cause in words


def test_a_worse_model_is_refused_though_its_bic_is_stated(case):
    worsen_the_model(case)
    stated = case.is_refused("python").split(" is ")[1].split(",")[0]
    case.evidence["bic"] = float(stated)
    assert "is not within" in case.is_refused("python")


def test_a_line_steeper_than_the_price_bounds_no_tail(tmp_path):
    case = Case(tmp_path, clusters(1, 30, 1, 2, 8.0), "--min-std=0.8", "--bic-gap=2")
    case.evidence["tail"] = 1
    for checker in ["python", "coq"]:
        case.is_refused(checker)


@pytest.mark.parametrize(
    ("key", "value"),
    [("tail", 1.5), ("tail", "1. Axiom anything : False"), ("least_bic", float("nan")), ("bic_gap", 2**55 + 3)],
)
def test_a_number_that_is_not_what_it_seems_is_refused(case, key, value):
    case.evidence[key] = value
    for checker in ["python", "coq"]:
        case.is_refused(checker)


@both
@pytest.mark.parametrize("means", [[], [float("nan")]])
def test_a_model_that_is_no_mixture_is_refused(case, checker, means):
    for k in range(3):
        case.model["means"][k], case.model["std_devs"][k] = means, [1.0] * len(means)
    case.is_refused(checker)
