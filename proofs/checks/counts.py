"""The rounding counts of docs/proof.md, from the real formulas run on a type that counts.

This copies the files of src/ that the BLASSO's proof rests on, with `Counted` (proofs/counts/) in
place of `f64`. proofs/counts/checks/NAME.rs becomes a child module of the file NAME.rs, and so can call its
private functions. The copy is compiled by rustc alone, and its tests are the checks.

If the copy stops compiling, the source has begun to use a file that is not in COPIED, or a method of
`f64` that is not in counts/library.rs.
"""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from proofs.tools.claims import require
from proofs.tools.source import ROOT

HARNESS = ROOT / "proofs/counts"
RUSTC = ["rustc", "--edition=2024", "--test", "-Awarnings", "-Cdebug-assertions=off"]

# The files that are copied, by their folder in src/.
COPIED = {
    "": "error validate measure",
    "control": "mod status",
    "threads": "mod crew",
    "numeric": "mod exp interval linalg matrix rounding square_matrix workspace",
    "numeric/simd": "mod portable",
    "geometry": "mod axis domain point",
    "kernel": "mod atoms chart jet pair",
    "observation": "mod compressed exact grid grid_errors moments pass row_errors rows sample shape smoothing",
    "problem": "mod enclosure jets",
    "certificate": "mod boxes extent quadratic remainder taylor",
}

# Modules whose place counts/library.rs takes.
FROM_LIBRARY = ["numeric/elementary", "numeric/random"]

# Functions for which the file's checks have a stand-in. The first of that name is kept as NAME_as_written.
STAND_INS = {
    "numeric/exp": ["exp2"],
    "numeric/interval": ["around"],
    "numeric/rounding": ["ROUNDOFF", "roundings", "add", "value"],
    "observation/shape": ["covering", "locate"],
    "certificate/extent": ["write_half_widths"],
    "certificate/quadratic": ["least_on_segment"],
}

STRING = r'"(?:\\.|[^"\\])*"'
IMPORT = r"\buse [^;<]*;"
FLOAT = r"(?<!\w)(?<![^.]\.)\d[\d_]*(?:\.\d[\d_]*(?:e-?\d+)?|e-?\d+|(?=f64))(?:f64)?"
FLOAT_CONSTANT = r"(pub(?:\(\w+\))? )?const (\w+): (f64|\[f64; \w+\]|\w+<f64>) =([^;]*);"


def without_comments(text: str) -> str:
    return re.sub(rf"({STRING})|//.*", lambda match: match[1] or "", text)


def substitute(pattern: str, replacement: str, text: str) -> str:
    """As `re.sub`, but leaves strings and imports alone."""
    return re.sub(
        rf"(?P<kept>{STRING}|{IMPORT})|{pattern}",
        lambda match: match["kept"] or match.expand(replacement),
        text,
    )


def constants_as_functions(text: str, shared: set[str]) -> str:
    """A constant cannot call an operator of `Counted`. `shared` names those that other files export."""
    own = {match[2] for match in re.finditer(FLOAT_CONSTANT, text)}
    names = own | (shared - set(re.findall(r"const (\w+):", text)))

    text = re.sub(FLOAT_CONSTANT, r"pub(crate) fn \2() -> \3 {\4}", text)
    return substitute(rf"(?<!fn )\b(?:{'|'.join(names)})\b", r"\g<0>()", text)


def on_counted(text: str) -> str:
    """The same code, with `Counted` for every double."""
    text = text.replace("core::f64::consts::", "crate::library::").replace("libm::", "crate::library::")
    text = substitute(r" as (?P<type>f64|usize)\b", r".as_\g<type>()", text)
    text = substitute(FLOAT, r"crate::Counted::literal(\g<0>)", text)
    text = substitute(r"\bf64\b", "crate::Counted", text)
    return text + "use crate::library::Cast as _;\n"


def opened(text: str) -> str:
    """The portable code without its tests, and with its constants and modules open to the checks."""
    text = text.replace("cfg(test)", "cfg(any())")
    text = re.sub(r'target_arch = "\w+"', "any()", text)
    # Inlined without optimisation, a pass over the rows would overflow the stack.
    text = text.replace("#[inline(always)]", "").replace("pub(super)", "pub(crate)")
    return re.sub(r"^(?=const |mod )", "pub(crate) ", text, flags=re.MULTILINE)


def without_missing_modules(text: str, folder: str) -> str:
    for module in re.findall(r"mod (\w+);", text):
        if module not in COPIED[folder].split() and f"{folder}/{module}" not in [*FROM_LIBRARY, *COPIED]:
            text = re.sub(
                rf"^(?=.*\b(mod {module};|use {module}::))", "#[cfg(any())] ", text, flags=re.MULTILINE
            )
    return text


def with_checks(text: str, name: str) -> str:
    checks = HARNESS / "checks" / f"{Path(name).name}.rs"
    if checks.exists():
        text += f'#[path = "{checks}"]\npub(crate) mod checks;\n'

    for function in STAND_INS.get(name, []):
        # A method's stand-in is in an `impl` of its own, and needs no import.
        if re.search(rf"^(pub\S* )?fn {function}\b", text, flags=re.MULTILINE):
            text += f"pub(crate) use checks::{function};\n"
        text, found = re.subn(rf"\bfn {function}\b", f"fn {function}_as_written", text, count=1)
        require(found, f"src/{name}.rs has no `fn {function}`")
    return text


def write_copy(crate: Path) -> None:
    names = [str(Path(folder, file)) for folder, files in COPIED.items() for file in files.split()]
    sources = {name: without_comments((ROOT / f"src/{name}.rs").read_text()) for name in names}
    shared = {
        match[2] for text in sources.values() for match in re.finditer(FLOAT_CONSTANT, text) if match[1]
    }

    for name, text in sources.items():
        path = crate / f"{name}.rs"
        if path.stem == "mod":
            text = without_missing_modules(text, str(Path(name).parent))
        text = opened(on_counted(constants_as_functions(text, shared)))
        path.parent.mkdir(exist_ok=True)
        path.write_text(with_checks(text, name))

    for name in FROM_LIBRARY:
        (crate / f"{name}.rs").write_text("pub(crate) use crate::library::*;\n")

    modules = [f'#[path = "{path}"]\nmod {path.stem};\n' for path in sorted(HARNESS.glob("*.rs"))]
    modules += [f"mod {module};\n" for module in [*COPIED[""].split(), *COPIED] if module.isidentifier()]
    (crate / "lib.rs").write_text("".join(modules) + "use counted::Counted;\n")


def check_every_count_and_every_term_of_the_error_bounds() -> str:
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder)
        write_copy(crate)
        subprocess.run([*RUSTC, crate / "lib.rs", "-o", crate / "checks"], check=True)

        environment = os.environ | {"RUST_BACKTRACE": "0"}
        command = [str(crate / "checks"), "--show-output"]
        checks = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    failures = re.findall(r"^thread '(.*)'.* panicked at .*\n(.*)", checks.stdout, flags=re.MULTILINE)
    require(not failures, "".join(f"\n    {test}: {message}" for test, message in failures))
    checks.check_returncode()

    counts = [line for line in checks.stdout.splitlines() if " ≤ " in line]
    require(counts, "no count was derived")
    counts.sort(key=lambda line: line.split(":")[0])
    return "by step, derived ≤ allowed" + "".join(f"\n    {line}" for line in counts)
