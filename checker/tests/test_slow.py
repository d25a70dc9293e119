"""Large tables, many random problems, and the false proof of an unsound program."""

import csv
import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from cases import PROGRAM, ROOT, TARGET, Case, clusters

# This understates the height of a narrow component, for the guide and the sweep alike.
UNSOUND_EDIT = ("src/bound/priced/ratios.rs", "Interval::log_two()).upper();", "Interval::log_two()).upper().min(0.0);")


@pytest.mark.parametrize("path", [ROOT / "examples/grains.csv", Path(os.environ.get("CPGD_DATA", "")) / "r15.csv"])
def test_a_real_fit_is_verified(tmp_path, path):
    if not path.is_file():
        pytest.skip(f"set CPGD_DATA to a folder that holds {path.name}")
    with path.open(newline="") as file:
        case = Case(tmp_path, [line[:2] for line in csv.reader(file)][1:])
    assert case.proof["status"] == "certified"
    case.is_verified("python")


def random_case(folder, draw):
    d = draw.choice([1, 1, 1, 2])
    count = draw.randint(1, 3)
    rows = clusters(draw.random(), draw.randint(15, 60), d, count, draw.choice([2.0, 4.0, 9.0]))
    scale, offset = draw.choice([(1, 0), (1, 0), (1e-90, 0), (1e90, 0), (1, 1e7)])
    if draw.random() < 0.2:
        rows[0][0] = 300.0
    rows = [[scale * cell + offset for cell in row] for row in rows]

    flags = [f"--bic-gap={draw.choice([0.1, 2]) if d == 1 else 2}", "--max-boxes=300"]
    has_floor = draw.random() < 0.5
    if has_floor:
        flags.append(f"--min-std={0.6 * scale}")
    if draw.random() < 0.3:
        flags.append(f"--components={count}")
    if d == 2 and not has_floor and draw.random() < 0.6:
        flags.append("--decorrelate")
    elif d == 2 and draw.random() < 0.4:
        rows[1][0] = rows[2][1] = "NA"
        flags.append("--missing=use")

    weights = [draw.choice([0, 0.4, 1, 2.5]) for _ in rows] if draw.random() < 0.3 else None
    if weights and draw.random() < 0.5:
        flags += ["--sampling-weights", "w"]
    return Case(folder, rows, *flags, weights=weights)


@pytest.mark.parametrize("seed", range(200))
def test_a_random_certified_problem_is_verified(tmp_path, seed):
    draw = random.Random(seed)
    cases = (random_case(tmp_path, draw) for _ in range(20))
    case = next(case for case in cases if case.proof["status"] == "certified")
    words = case.is_verified("python")
    possible = ", ".join(map(str, case.proof["possible_components"])) or "none"
    assert case.proof["same_count"] or words.endswith(f"can match it: {possible}.")


def unsound_program():
    copy = TARGET / "checker/unsound"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".*"), dirs_exist_ok=True)
    file, find, put = UNSOUND_EDIT
    source = (ROOT / file).read_text()
    assert source.count(find) == 1
    (copy / file).write_text(source.replace(find, put))

    build = ["cargo", "build", "--quiet", "--locked", "-p", "cpgd-cli", "--target-dir", copy / "target"]
    subprocess.run([*build, "--config", "profile.dev.package.cpgd.opt-level=0"], cwd=copy, check=True)
    return copy / "target/debug/cpgd"


def test_the_false_proof_of_an_unsound_program_is_refused(tmp_path):
    # Three rows that nearly coincide are worth a component to the BIC, though a fit does not give them one.
    case = Case(tmp_path, [*clusters(4, 40, 1, 1, 0.0), [1.5], [1.5001], [1.5002]])
    command = ["prove", case.paths[1], case.paths[0], "--min-std=0.0002"]
    assert case.run(PROGRAM, *command, "--max-boxes=300")["status"] == "refuted"
    assert case.run(unsound_program(), *command)["status"] == "certified"

    assert "fails at" in case.is_refused("python")
    case.is_refused("coq")
