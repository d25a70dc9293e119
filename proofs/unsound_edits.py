"""Makes each edit of unsound_edits/*.toml in a copy of the source, and requires it to be caught.

Each edit takes a term from a proof, or makes one too small. Its `find` must stand exactly once in its
file. Its group names what must then fail: `tests`, the arguments of `cargo test`, or `check`, those of
`proofs/run`.

Usage: python3 proofs/unsound_edits.py [--list-only] [WORD...]

With words, only the edits whose name has one of them are made. `--list-only` just checks that every
edit still applies, which is quick. It needs Python 3.11.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
WORK = TARGET / "unsound"
COPY = WORK / "source"
# Without optimisation, an edit takes seconds to compile.
CARGO_TEST = ["cargo", "test", "--quiet", "--locked", "--config", "profile.dev.package.cpgd.opt-level=0"]


def run_in_copy(command: list[str], target: Path) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"CARGO_TARGET_DIR": str(target), "RUST_BACKTRACE": "0"}
    return subprocess.run(
        command,
        cwd=COPY,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


@dataclass(frozen=True)
class Judge:
    """The tests, or the machine check, that must notice an edit."""

    is_check: bool
    arguments: str

    def objection(self, to: str) -> str | None:
        """What it prints if it fails on the copy. Code that does not compile or a check that crashes
        shows nothing, and ends the run."""
        if self.is_check:
            result = run_in_copy(["bash", "proofs/run", *self.arguments.split()], TARGET)
            has_judged = "FAILED" in result.stdout and "Traceback" not in result.stdout
        else:
            result = run_in_copy([*CARGO_TEST, *self.arguments.split()], WORK / "target")
            has_judged = "test result: FAILED" in result.stdout

        if result.returncode == 0:
            return None
        if not has_judged:
            sys.exit(f"`{self.arguments}` could not run on {to}\n{result.stdout}")
        return result.stdout


@dataclass(frozen=True)
class Edit:
    name: str
    file: str
    find: str
    put: str
    judge: Judge

    def applied(self, text: str) -> str:
        if text.count(self.find) != 1:
            sys.exit(f"{self.name}: {self.file} has `{self.find}` {text.count(self.find)} times, not once")
        return text.replace(self.find, self.put)


def load() -> list[Edit]:
    lists = sorted((ROOT / "proofs/unsound_edits").glob("*.toml"))
    groups = [group for path in lists for group in tomllib.loads(path.read_text())["group"]]

    edits = []
    for group in groups:
        judge = Judge(True, group["check"]) if "check" in group else Judge(False, group["tests"])
        edits += [Edit(file=group["file"], judge=judge, **edit) for edit in group["edits"]]
    return edits


def copy_source() -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    ignored = shutil.ignore_patterns("target", ".*")
    shutil.copytree(ROOT, COPY, ignore=ignored, copy_function=shutil.copyfile)


def is_caught(edit: Edit) -> bool:
    path = COPY / edit.file
    original = path.read_text()
    path.write_text(edit.applied(original))
    objection = edit.judge.objection(f"the edit `{edit.name}`")
    path.write_text(original)
    return objection is not None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--list-only", action="store_true")
    options = parser.parse_args()

    edits = [edit for edit in load() if not options.words or any(word in edit.name for word in options.words)]
    if not edits:
        sys.exit("no edit has such a name")
    for edit in edits:
        edit.applied((ROOT / edit.file).read_text())
    if options.list_only:
        print(f"All {len(edits)} edits apply.")
        return

    copy_source()
    for judge in dict.fromkeys(edit.judge for edit in edits):
        if objection := judge.objection("the source as it is"):
            sys.exit(f"`{judge.arguments}` fails with no edit\n{objection}")

    survivors = 0
    for edit in edits:
        caught = is_caught(edit)
        survivors += not caught
        print(f"{'caught  ' if caught else 'SURVIVED'} {edit.name}", flush=True)
    print(f"{len(edits) - survivors} of {len(edits)} edits were caught.")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main()
