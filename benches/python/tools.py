"""Builds the programs that are measured, and talks to the Rust harness."""

import json
import os
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(os.environ.get("CPGD_BENCH_DIR", ROOT / "target/bench")).resolve()

Json = dict[str, Any]


class NotRun(Exception):
    """A measurement lacks something that only the user can provide."""


def output(*command: str | Path, cwd: Path = ROOT, timeout: float | None = None) -> str:
    """The standard output of a command that must succeed."""
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True, timeout=timeout).stdout


def build(name: str, arguments: Sequence[str | Path], cwd: Path = ROOT) -> Path:
    """The executable `name` that a cargo command makes."""
    lines = output("cargo", *arguments, "--quiet", "--message-format=json-render-diagnostics", cwd=cwd)
    made = [message for message in map(json.loads, lines.splitlines()) if message.get("executable")]
    return next(Path(message["executable"]) for message in made if message["target"]["name"] == name)


class Harness:
    """A running harness. It ends with this process, when its input closes."""

    def __init__(self, executable: Path) -> None:
        self.process = subprocess.Popen(
            [executable, "--serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __call__(self, command: str, **fields: Any) -> Json:
        assert self.process.stdin and self.process.stdout
        request = json.dumps({"command": command, "threads": 1, **fields})
        print(request, file=self.process.stdin, flush=True)
        reply: Json = json.loads(self.process.stdout.readline() or '{"error": "the harness ended"}')
        if "error" in reply:
            raise RuntimeError(f"{command}: {reply['error']}")
        return reply


@cache
def harness() -> Harness:
    return Harness(build("harness", ["bench", "--package=cpgd", "--bench=harness", "--no-run"]))


@cache
def program() -> Path:
    return build("cpgd", ["build", "--release", "--package=cpgd-cli"])


@cache
def armadillo() -> Path:
    source, executable = ROOT / "benches/peers/armadillo.cpp", WORK / "armadillo"
    if not executable.exists() or executable.stat().st_mtime < source.stat().st_mtime:
        flags = ["-std=c++17", "-O3", "-march=native", "-DARMA_NO_DEBUG", "-Wall", "-Wextra", "-Werror"]
        output("c++", *flags, source, "-o", executable, "-larmadillo")
    return executable
