"""Calls every function named `check_…` in the modules of proofs/checks/, or in the named ones."""

import importlib
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from proofs.tools.claims import Unproved

CHECKS = Path(__file__).resolve().parents[1] / "checks"


def passes(name: str, check: Callable[[], str | None]) -> bool:
    """Runs one check and prints its line, with the figure that it returns, if any."""
    start = time.monotonic()
    try:
        figure = check()
    except Unproved as claim:
        print(f"FAILED {name}: {claim}", flush=True)
        return False
    except Exception:  # noqa: BLE001 - one broken check must not hide the others
        print(f"FAILED {name}\n{traceback.format_exc()}", flush=True)
        return False

    print(f"ok {time.monotonic() - start:5.1f} s  {name}{f': {figure}' if figure else ''}", flush=True)
    return True


def main() -> None:
    known = sorted(path.stem for path in CHECKS.glob("[!_]*.py"))
    wanted = sys.argv[1:] or known
    if unknown := [name for name in wanted if name not in known]:
        sys.exit(f"There is no check named {', '.join(unknown)}. There are: {', '.join(known)}.")

    results = []
    for name in wanted:
        module = importlib.import_module(f"proofs.checks.{name}")
        checks = {key: value for key, value in vars(module).items() if key.startswith("check_")}
        if not checks:
            sys.exit(f"proofs/checks/{name}.py has no function named check_…")
        results += [passes(f"{name}.{key.removeprefix('check_')}", check) for key, check in checks.items()]

    print(f"{sum(results)} of {len(results)} checks passed.")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
