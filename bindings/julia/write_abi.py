"""Writes src/abi.jl: what the Julia package uses of cpgd.h, as constants, structs and ccalls.

Usage: write_abi.py HEADER
"""

import re
import subprocess
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pycparser import CParser, c_ast

ABI = Path(__file__).parent / "src" / "abi.jl"
LINE_LENGTH = 120
ERROR = "Ptr{cpgd_error}"

SCALARS = {
    "void": "Cvoid",
    "char": "Cchar",
    "double": "Cdouble",
    "size_t": "Csize_t",
    "int32_t": "Int32",
    "uint32_t": "UInt32",
    "int64_t": "Int64",
    "uint64_t": "UInt64",
}

# What an X_init function of the library puts in a field of each type, pointers apart.
DEFAULTS = {
    "Cdouble": "CPGD_DEFAULT",
    "Int32": "CPGD_DEFAULT",
    "Int64": "CPGD_DEFAULT",
    "Csize_t": "0",
    "UInt64": "0",
}

# The caller fills these too. They have no X_init function.
TABLES_OF_CALLBACKS = ("cpgd_callbacks", "cpgd_source")

PREAMBLE = """\
# Written by write_abi.py from cpgd.h. Each function has the C one's name and arguments, but throws in place of
# its last. Settings take their fields as keywords."""


class Header:
    """The declarations of cpgd.h, with their types spelled as in Julia."""

    def __init__(self, path: Path) -> None:
        source = path.read_text()
        self.constants = dict(
            re.findall(r"^#define (CPGD_\w+) (-?\d+)$", source, re.MULTILINE)
        )
        source = re.sub(r"^#include.*$", "", source, flags=re.MULTILINE)
        source = subprocess.run(
            ["cc", "-E", "-P", "-"],
            input=source,
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        prelude = "".join(
            f"typedef int {name};" for name in SCALARS if name.endswith("_t")
        )
        items = CParser().parse(prelude + source).ext
        self.typedefs = {
            item.name: item.type for item in items if isinstance(item, c_ast.Typedef)
        }
        self.functions = {
            item.name: item.type
            for item in items
            if isinstance(item.type, c_ast.FuncDecl)
        }

    def spell(self, node: Any) -> str:
        if isinstance(node, c_ast.PtrDecl):
            return f"Ptr{{{self.spell(node.type)}}}"
        if isinstance(node, c_ast.ArrayDecl):
            assert isinstance(node.dim, c_ast.Constant)
            return f"NTuple{{{node.dim.value},{self.spell(node.type)}}}"
        if isinstance(node, c_ast.FuncDecl):
            return "Cvoid"
        if isinstance(node, c_ast.Struct):
            return str(node.name) if self.typedefs[node.name].type.decls else "Cvoid"
        if isinstance(node, c_ast.IdentifierType):
            return SCALARS.get(node.names[0]) or self.spell(
                self.typedefs[node.names[0]]
            )
        return self.spell(node.type)

    def parameters(self, function: Any) -> dict[str, str]:
        """The type of each parameter, by its name."""
        return {item.name: self.spell(item) for item in function.args.params if item.name}

    def fields(self, name: str) -> dict[str, str]:
        """The type of each field of a struct, by its name. Anything else has none."""
        declarations = getattr(self.typedefs[name].type, "decls", None) or []
        return {field.name: self.spell(field) for field in declarations}


def wrapped(start: str, items: Iterable[str], end: str) -> str:
    """A list with commas, whose further lines begin under its first item."""
    line = start + ", ".join(items) + end
    indent = " " * len(start)
    return "\n".join(textwrap.wrap(line, LINE_LENGTH, subsequent_indent=indent, break_long_words=False))


def struct(header: Header, name: str) -> str:
    fields = header.fields(name)
    if f"{name}_init" not in header.functions and name not in TABLES_OF_CALLBACKS:
        return "\n".join([f"struct {name}", *(f"    {field}::{kind}" for field, kind in fields.items()), "end"])

    lines = [f"Base.@kwdef struct {name}"]
    for field, kind in fields.items():
        default = "C_NULL" if kind.startswith("Ptr") else DEFAULTS[kind]
        lines.append(f"    {field}::{kind} = {f'sizeof({name})' if field == 'size' else default}")
    return "\n".join([*lines, "end"])


def function(header: Header, name: str) -> str:
    declaration = header.functions[name]
    parameters = header.parameters(declaration)
    kinds = list(parameters.values())
    # `end` is a word of Julia's.
    names = [{"end": "end_point", "error": "err"}.get(parameter, parameter) for parameter in parameters]
    can_fail = ERROR in kinds

    indent = " " * (8 if can_fail else 4)
    typed = [f"{argument}::{kind}" for argument, kind in zip(names, kinds, strict=True)]
    call = [wrapped(f"{indent}@ccall LIB.{name}(", typed, f")::{header.spell(declaration.type)}")]
    if can_fail:
        call = ["    checked() do err", *call, "    end"]

    arguments = names[:-1] if can_fail else names
    return "\n".join([wrapped(f"function {name}(", arguments, ")"), *call, "end"])


def abi(header: Header, sources: Iterable[str]) -> str:
    """The text of abi.jl, with the names that the other `sources` need."""

    def names_in(text: str) -> set[str]:
        return set(re.findall(r"\bcpgd_\w+", text, re.IGNORECASE))

    used = names_in(" ".join(sources))
    functions = [function(header, name) for name in header.functions if name in used]
    used |= names_in(" ".join(functions))

    # The header declares a struct after those that it holds.
    structs: list[str] = []
    for name in reversed(header.typedefs):
        if name in used and header.fields(name):
            structs.insert(0, struct(header, name))
            used |= names_in(structs[0])

    constants = [f"const {name} = {value}" for name, value in header.constants.items() if name in used]
    return "\n\n".join([PREAMBLE, "\n".join(constants), *structs, *functions]) + "\n"


def main() -> None:
    sources = [path.read_text() for path in ABI.parent.glob("*.jl") if path != ABI]
    ABI.write_text(abi(Header(Path(sys.argv[1])), sources))


if __name__ == "__main__":
    main()
