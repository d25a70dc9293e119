"""Runs the program on arrays, as a user would on files."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mixtures import write
from model import Array, Mixture
from tools import WORK, Json, program


def call(*arguments: str | Path) -> str:
    """The standard output, on one thread. Warnings are in the JSON, and are not printed."""
    command = [program(), *arguments, "--quiet", "--threads=1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    return done.stdout


def fit(rows: Array, *flags: str) -> tuple[Json, float]:
    """The model, and the seconds of the whole program."""
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        data = Path(folder) / "rows.csv"
        write(data, rows)
        program()

        start = time.perf_counter()
        text = call("fit", data, *flags, "--json")
        return json.loads(text), time.perf_counter() - start


def with_model(command: str, model: Json, rows: Array, *flags: str) -> str:
    with tempfile.TemporaryDirectory(dir=WORK) as folder:
        data, saved = Path(folder) / "rows.csv", Path(folder) / "model.json"
        write(data, rows)
        saved.write_text(json.dumps(model))
        return call(command, saved, data, *flags)


def prove(mixture: Mixture, rows: Array, *flags: str) -> Json:
    columns = [f"x{k + 1}" for k in range(rows.shape[1])]
    model = {"format": 1, "columns": columns} | {key: value.tolist() for key, value in vars(mixture).items()}
    proof: Json = json.loads(with_model("prove", model, rows, *flags, "--json"))
    return proof


def labels(model: Json, rows: Array, *flags: str) -> NDArray[np.int64]:
    lines = with_model("predict", model, rows, *flags).splitlines()[1:]
    return np.array([int(line.split(",", 1)[0]) for line in lines])
