"""Tables, their proofs by the program, and the verdicts of the checkers."""

import json
import os
import random
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
PROGRAM = TARGET / "debug/cpgd"


def clusters(seed, rows, d, count, distance):
    """Rows of `count` clusters on a diagonal, to two decimals."""
    draw = random.Random(seed)
    return [[round(draw.gauss(distance * (i % count), 1), 2) for _ in range(d)] for i in range(rows)]


class Case:
    """A table in a folder, with the model and the evidence of `cpgd fit`. They can be edited before a check."""

    def __init__(self, folder, rows, *flags, weights=None):
        self.paths = [folder / name for name in ["table.csv", "model.json", "evidence.json"]]
        self.rows, self.weights = rows, weights
        self.write_table()
        self.run(PROGRAM, "fit", self.paths[0], "-o", self.paths[1], *flags)

    def run(self, program, *arguments):
        """Runs a command that proves the model, and takes up its evidence. Returns the proof."""
        command = [program, *arguments, "--evidence", self.paths[2], "--json", "--threads=1"]
        if self.weights and "--sampling-weights" not in arguments:
            command += ["--weights", "w"]
        printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        self.model, self.evidence = (json.loads(path.read_text()) for path in self.paths[1:])
        self.proof = printed.get("proof", printed)
        return self.proof

    def write_table(self):
        lines = [[f"x{k}" for k in range(len(self.rows[0]))], *self.rows]
        if self.weights:
            lines = [[*line, weight] for line, weight in zip(lines, ["w", *self.weights], strict=True)]
        self.paths[0].write_text("".join(",".join(map(str, line)) + "\n" for line in lines))

    def check(self, checker):
        """Whether the checker accepts, and its last words."""
        self.write_table()
        for path, contents in zip(self.paths[1:], [self.model, self.evidence], strict=True):
            path.write_text(json.dumps(contents))

        command = [ROOT / "checker/run", checker, *self.paths, *(["--weights", "w"] if self.weights else [])]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        is_accepted = result.returncode == 0
        words = (result.stdout if is_accepted else result.stderr).splitlines()[-1]
        assert words.startswith("Verified" if is_accepted else "Not verified"), result.stderr
        return is_accepted, words

    def is_verified(self, checker):
        is_accepted, words = self.check(checker)
        assert is_accepted, words
        return words

    def is_refused(self, checker):
        is_accepted, words = self.check(checker)
        assert not is_accepted, words
        return words
