"""Compares what a release offered with what this checkout offers. `.ci/released` calls it.

Usage:
    promises.py rust-api DOCS
    promises.py c-header RELEASED_HEADER HEADER LIBRARY
    promises.py flags RELEASED_PROGRAM PROGRAM
    promises.py files RELEASED_PROGRAM PROGRAM LIBRARY RELEASED_CHECKOUT
"""

import ctypes
import html
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any


def run(*command: str, folder: Path | None = None) -> str:
    """The standard output of a command, which must succeed."""
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"FAILED: {' '.join(command)}\n{result.stderr}")
    return result.stdout


def require_kept(what: str, released: set[str], today: set[str]) -> None:
    # A reader that finds nothing would pass for ever.
    if not released:
        sys.exit(f"FAILED: found no {what} in the release")

    lost = sorted(released - today)
    if lost:
        sys.exit("\n    ".join([f"FAILED: these {what} are lost or changed:", *lost]))
    print(f"{len(released)} {what} are kept.")


# The Rust API, from rustdoc's pages. One rustdoc writes both sides, so their layouts agree.


def plain_text(markup: str) -> str:
    """Rust code from HTML, on one line, without what its users cannot depend on."""
    code = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).replace("ⓘ", "").split())
    code = re.sub(r"'(?!static)\w+", "'_", code).replace("&'_ ", "&").replace("impl<'_>", "impl")
    code = code.replace("( ", "(").replace(", )", ")")

    # The names of parameters.
    return re.sub(r"(?<=\()\w+: |(?<=, )[a-z_]\w*: ", "", code) if "fn " in code else code


def declarations(page: str) -> Iterator[str]:
    """What one item's page declares: the item, its members, and the traits that it implements."""
    # Blanket implementations follow from the others, and from whichever crates are linked.
    page = page.split('id="blanket-implementations"')[0]

    # An item that may gain fields or variants promises only those that it has. A trait may gain
    # provided methods. Any other item is promised whole.
    item = plain_text(re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, re.DOTALL)[0])
    may_grow = any(mark in item for mark in ("#[non_exhaustive]", "private fields", "pub trait"))
    yield item.split(" {")[0] if may_grow else item
    if required := re.findall(r'<section id="tymethod\.(\w+)"', page):
        yield f"requires only {', '.join(sorted(required))}"

    for name, field in re.findall(r'<span id="((?:structfield|variant)\.[\w.]+)".*?<code>(.*?)</code>', page):
        yield f"{name} is {plain_text(field)}"

    # The methods of a trait's implementation are the trait's own, and are left out.
    members = r'<section id="[^"]*" class="(?:impl|method|variant|associated\w+(?: trait-impl)?)">'
    for member in re.findall(members + r'.*?class="code-header">(.*?)</h\d>', page, re.DOTALL):
        declaration = plain_text(member)
        # The compiler alone uses the first two. The last is the heading of inherent methods.
        if re.search(r"\b(Freeze|UnsafeUnpin) for ", declaration) or is_inherent_impl(declaration):
            continue
        # A function may become `const`, and a type may gain an auto trait.
        if not re.search(r"!\w+ for ", declaration):
            yield declaration
            yield declaration.replace("const fn", "fn")


def is_inherent_impl(declaration: str) -> bool:
    return declaration.startswith("impl") and " for " not in declaration


def rust_api(docs: str) -> None:
    """Prints a line for each public declaration."""
    index = (Path(docs) / "all.html").read_text()
    pages = re.findall(r'<li><a href="((?:\w+/)*\w+\.\w+\.html)">', index)
    if not pages:
        sys.exit(f"FAILED: found no items in {docs}")

    for page in pages:
        for declaration in declarations((Path(docs) / page).read_text()):
            print(f"{page.removesuffix('.html')}: {declaration}")


# The C ABI.


def c_declarations(header: str) -> Iterator[str]:
    """The constants, types and functions of cpgd.h, with each field of a struct and its position."""
    text = re.sub(r"//.*", "", Path(header).read_text())
    yield from re.findall(r"#define CPGD_(?!VERSION_NUMBER)\w+ .+", text)

    text = " ".join(re.sub(r"#.*", "", text).split())
    struct = r"typedef struct (\w+) \{(.*?)\} \w+;"
    for name, body in re.findall(struct, text):
        fields = [field.strip() for field in body.split(";")[:-1]]
        for position, field in enumerate(fields):
            yield f"field {position} of {name}: {field}"
        if fields[0] != "size_t size":
            yield f"{name} has {len(fields)} fields, and cannot grow"

    rest = re.sub(struct, "", text).replace('extern "C" {', "")
    yield from (declaration.strip() for declaration in rest.split(";") if "cpgd_" in declaration)


def c_header(released_header: str, header: str, library: str) -> None:
    released = set(c_declarations(released_header))
    require_kept("C declarations", released, set(c_declarations(header)))

    functions = set(re.findall(r"(cpgd_\w+)\(", " ".join(released)))
    exported = set(run("nm", "-D", "--defined-only", "-j", library).split())
    require_kept("exported functions", functions, exported)


# The program's flags.


def flags_of(program: str, *command: str) -> Iterator[str]:
    """The flags in the help of a command and of its subcommands, with the values that they list."""
    text = run(program, *command, "--help")
    name = " ".join(["cpgd", *command])

    # An entry starts with its flags, and may go on over lines that are indented further.
    for entry in re.split(r"\n(?= {2}-\w| {6}--\w)", text)[1:]:
        flags = re.match(r" +(?:(-\w), )?(--[\w-]+)( <)?", entry)
        if flags is None:
            sys.exit(f"FAILED: cannot read this help of {name}: {entry}")
        short, long, takes_value = flags.groups()
        yield f"{name} {long}{' VALUE' if takes_value else ''}"
        if short:
            yield f"{name} {short} for {long}"
        for values in re.findall(r"\[possible values: (.*?)\]", " ".join(entry.split())):
            yield from (f"{name} {long} {value}" for value in values.split(", "))

    for listing in re.findall(r"^Commands:\n(.*?)\n\n", text, re.DOTALL | re.MULTILINE):
        for subcommand in re.findall(r"^  (\w+)", listing, re.MULTILINE):
            if subcommand != "help":
                yield from flags_of(program, *command, subcommand)


def flags(released_program: str, program: str) -> None:
    require_kept("flags and values", set(flags_of(released_program)), set(flags_of(program)))


# JSON keys and files.

SOLVE = "solve two_bumps.csv --tau 0.2 --kappa 0.01 --u-min 0.2 --u-max 4"

# Together these write every key of docs/files.md. Each may read the files of those before it.
COMMANDS = {
    "model.json": "fit two_bumps.csv --gap 1e-3",
    "model_held_out.json": "fit cross.csv --selection held-out --max-components 2",
    "solution.json": f"{SOLVE} --gap 1e-6 --diagnostics",
    # `frozen` is a second name for `guarded`, which the help does not list.
    "solution_descent.json": f"{SOLVE} --algorithm frozen --particles 4 --max-iterations 5",
    "certificate.json": "certify two_bumps.csv solution.json --diagnostics",
    "certificate_of_model.json": "certify two_bumps.csv model.json --gap 1e-3",
    "predictions.json": "predict model.json two_bumps.csv",
}

# The keys that the program adds to a solution, and that the library does not read.
PROGRAM_KEYS = ("columns", "diagnostics")


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each value that holds no other, with its path, such as `.path[0].tau`."""
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from leaves(inner, f"{path}.{key}")
    elif isinstance(value, list) and value:
        for index, inner in enumerate(value):
            yield from leaves(inner, f"{path}[{index}]")
    else:
        yield path, value


def keys_of(name: str, text: str) -> Iterator[str]:
    """The path of each key, and the type of each value that is neither null nor empty."""
    for path, value in leaves(json.loads(text)):
        key = re.sub(r"\[\d+\]", "[]", path)
        for end in re.finditer(r"\.\w+", key):
            yield f"{name}: {key[: end.end()]}"

        # Which warnings a fit gives is no promise.
        if value not in (None, [], {}) and not key.startswith(".warnings"):
            kind = "number" if type(value) in (int, float) else type(value).__name__
            yield f"{name}: {key} is a {kind}"


def read_and_write(library: ctypes.CDLL, kind: str, text: str) -> str:
    """The text of a `fit`, a `mixture` or a `solution` after the library has read and written it."""
    encoded = text.encode()
    handle = ctypes.c_void_p()
    length = ctypes.c_size_t(len(encoded))
    if code := library[f"cpgd_{kind}_from_json"](encoded, length, ctypes.byref(handle), None):
        sys.exit(f"FAILED: a released {kind} is refused with code {code}:\n{text}")

    written = ctypes.c_char_p()
    if code := library[f"cpgd_{kind}_to_json"](handle, ctypes.byref(written), None):
        sys.exit(f"FAILED: a released {kind} cannot be written, with code {code}")
    result = (written.value or b"").decode()

    library.cpgd_string_free(written)
    library[f"cpgd_{kind}_free"](handle)
    return result


def values_of(name: str, document: Any) -> Iterator[str]:
    """Each value with its path. A number is a double, however it is spelt."""
    for path, value in leaves(document):
        yield f"{name}: {path} = {float(value) if type(value) is int else value!r}"


def require_files_open_whole(library: str, paths: list[Path]) -> None:
    loaded = ctypes.CDLL(library)
    released: set[str] = set()
    today: set[str] = set()
    for path in paths:
        text = path.read_text()
        document = json.loads(text)
        if "omega" in document:
            kind = "solution"
            document = {key: value for key, value in document.items() if key not in PROGRAM_KEYS}
        else:
            kind = "fit" if "bic" in document else "mixture"

        released.update(values_of(path.name, document))
        today.update(values_of(path.name, json.loads(read_and_write(loaded, kind, text))))
    require_kept(f"values of {len(paths)} files", released, today)


def files(released_program: str, program: str, library: str, released_checkout: str) -> None:
    checkout = Path(released_checkout)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for table in checkout.glob("tests/fixtures/*.csv"):
            shutil.copy(table, folder)

        # Only the released program's files are saved, so they are what today's program reads.
        released: set[str] = set()
        today: set[str] = set()
        for name, line in COMMANDS.items():
            arguments = [*line.split(), "--json"]
            written = run(released_program, *arguments, folder=folder)
            (folder / name).write_text(written)
            released.update(keys_of(name, written))
            today.update(keys_of(name, run(program, *arguments, folder=folder)))
        require_kept("JSON keys and types", released, today)

        paths = [
            *folder.glob("model*.json"),
            *folder.glob("solution*.json"),
            *checkout.glob("tests/fixtures/*_format_*.json"),
            *checkout.glob("examples/*.json"),
        ]
        require_files_open_whole(library, paths)


CHECKS: dict[str, Callable[..., None]] = {
    "rust-api": rust_api,
    "c-header": c_header,
    "flags": flags,
    "files": files,
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in CHECKS:
        sys.exit(__doc__)
    CHECKS[sys.argv[1]](*sys.argv[2:])
