"""Makes each edit of unsound_edits/*.toml in a copy of the source, and requires a test to fail.

Each edit would make a proof false. Its `find` must stand exactly once in its file.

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
WORK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "unsound"
COPY = WORK / "source"
# Without optimisation, an edit takes seconds to compile.
CARGO_TEST = ["cargo", "test", "--quiet", "--locked", "--config", "profile.dev.package.cpgd.opt-level=0"]


@dataclass(frozen=True)
class Edit:
    name: str
    file: str
    find: str
    put: str
    # The arguments of `cargo test` that select the tests which must notice.
    tests: str

    def applied(self) -> str:
        text = (ROOT / self.file).read_text()
        if text.count(self.find) != 1:
            sys.exit(f"{self.name}: {self.file} has `{self.find}` {text.count(self.find)} times, not once")
        return text.replace(self.find, self.put)


def load() -> list[Edit]:
    lists = sorted((ROOT / "proofs/unsound_edits").glob("*.toml"))
    groups = [group for path in lists for group in tomllib.loads(path.read_text())["group"]]
    return [Edit(file=group["file"], tests=group["tests"], **edit) for group in groups for edit in group["edits"]]


def copy_source() -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    ignored = shutil.ignore_patterns("target", ".*")
    shutil.copytree(ROOT, COPY, ignore=ignored, copy_function=shutil.copyfile)


def cargo_test(*arguments: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"CARGO_TARGET_DIR": str(WORK / "target")}
    return subprocess.run(
        [*CARGO_TEST, *arguments], cwd=COPY, env=environment, capture_output=True, text=True, check=False
    )


def is_caught(edit: Edit) -> bool:
    """An edit that does not compile proves nothing, and ends the run."""
    (COPY / edit.file).write_text(edit.applied())
    built = cargo_test("--no-run", *edit.tests.split())
    if built.returncode != 0:
        sys.exit(f"{edit.name}: it does not compile\n{built.stderr}")

    caught = cargo_test(*edit.tests.split()).returncode != 0
    shutil.copyfile(ROOT / edit.file, COPY / edit.file)
    return caught


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--list-only", action="store_true")
    options = parser.parse_args()

    edits = [edit for edit in load() if not options.words or any(word in edit.name for word in options.words)]
    if not edits:
        sys.exit("no edit has such a name")
    for edit in edits:
        edit.applied()
    if options.list_only:
        print(f"All {len(edits)} edits apply.")
        return

    copy_source()
    for tests in sorted({edit.tests for edit in edits}):
        if (unedited := cargo_test(*tests.split())).returncode != 0:
            sys.exit(f"`{tests}` fails with no edit\n{unedited.stdout}{unedited.stderr}")

    survivors = 0
    for edit in edits:
        caught = is_caught(edit)
        survivors += not caught
        print(f"{'caught  ' if caught else 'SURVIVED'} {edit.name}", flush=True)
    print(f"{len(edits) - survivors} of {len(edits)} edits were caught.")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main()
