"""Checks the Julia package against cpgd.h without running Julia.

Usage: check.py HEADER. Every file must parse. Every ccall, @cfunction, mirrored struct, call of such
a struct's constructor, and constant must agree with the header.
"""

import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tree_sitter_julia
from pycparser import CParser, c_ast
from tree_sitter import Language, Node, Parser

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

# Each of these must be caught, so that the check is known to be able to fail.
MISTAKES = [
    (
        "    rows::Csize_t\n    columns::Csize_t",
        "    columns::Csize_t\n    rows::Csize_t",
    ),
    ("threads::Int64", "threads::Int32"),
    ("Csize_t, UInt64, Ptr{Csize_t}", "Csize_t, UInt32, Ptr{Csize_t}"),
    ("n, seed, labels, rows, err", "n, labels, rows, err"),
    (":cpgd_fit_free, LIB), Cvoid", ":cpgd_fit_free, LIB), Int32"),
    (":cpgd_fit_new", ":cpgd_fit_old"),
    ("(Ptr{Cvoid}, Int32, UInt64, UInt64)", "(Ptr{Cvoid}, Int32, UInt64)"),
    ("pointer(cells), n, d, 1, n", "pointer(cells), n, d, 1"),
    ("CPGD_SELECTION_BIC = 0", "CPGD_SELECTION_BIC = 1"),
    ("function sized(::Type{T})", "function sized(::Type{T)"),
]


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

    def signature(self, function: Any) -> list[str]:
        """The type of the result, then those of the arguments."""
        arguments = [self.spell(parameter) for parameter in function.args.params]
        return [
            self.spell(function.type),
            *([] if arguments == ["Cvoid"] else arguments),
        ]

    def fields(self, name: str) -> list[str]:
        return [
            f"{field.name}::{self.spell(field)}"
            for field in self.typedefs[name].type.decls
        ]


def text(node: Node) -> str:
    return re.sub(r"\s", "", (node.text or b"").decode())


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from walk(child)


def signature(result: Node, arguments: Node) -> list[str]:
    """In a ccall, Ref{T} is passed as Ptr{T}."""
    assert arguments.type == "tuple_expression", text(arguments)
    return [
        text(result),
        *(re.sub(r"^Ref\{", "Ptr{", text(node)) for node in arguments.named_children),
    ]


def claims(node: Node, header: Header) -> Iterator[tuple[str, object, object]]:
    """What a node is, what it says, and what the header says."""
    parts = node.named_children
    if node.type == "ERROR" or node.is_missing:
        yield "syntax", text(node)[:40], "valid Julia"
    elif node.type == "call_expression" and text(parts[0]) == "ccall":
        target, result, types, *values = parts[1].named_children
        function = header.functions.get(text(target.named_children[0]).lstrip(":"))
        yield "ccall", signature(result, types), function and header.signature(function)
        yield "argument list", len(values), len(types.named_children)
    elif node.type == "call_expression" and text(parts[0]) in header.typedefs:
        yield (
            "constructor",
            len(parts[1].named_children),
            len(header.fields(text(parts[0]))),
        )
    elif node.type == "macrocall_expression" and text(parts[0]) == "@cfunction":
        name, result, types = parts[1].named_children
        yield (
            "callback",
            signature(result, types),
            header.signature(header.typedefs[f"cpgd_{text(name)}_fn"].type),
        )
    elif node.type == "struct_definition" and text(parts[0]).startswith("cpgd_"):
        fields = [
            text(field) for field in walk(node) if field.type == "typed_expression"
        ]
        yield "struct", fields, header.fields(text(parts[0]))
    elif node.type == "const_statement" and text(parts[0]).startswith("CPGD_"):
        constant, value = text(parts[0]).split("=")
        yield "constant", value, header.constants.get(constant)


def check(sources: dict[Path, str], header: Header) -> tuple[Counter[str], list[str]]:
    parser = Parser(Language(tree_sitter_julia.language()))
    counts: Counter[str] = Counter()
    faults = []
    for path, source in sources.items():
        for node in walk(parser.parse(source.encode()).root_node):
            for kind, ours, theirs in claims(node, header):
                counts[kind] += 1
                if ours != theirs:
                    faults.append(
                        f"{path}:{node.start_point[0] + 1}: {kind} is {ours}, but should be {theirs}"
                    )
    written = sum(
        len(re.findall(r"ccall\(|@ccall", source)) for source in sources.values()
    )
    if counts["ccall"] != written:
        faults.append(f"only {counts['ccall']} of {written} ccalls were understood")
    return counts, faults


def main() -> None:
    header = Header(Path(sys.argv[1]))
    sources = {
        path: path.read_text() for path in sorted(Path(__file__).parent.rglob("*.jl"))
    }
    counts, faults = check(sources, header)
    for right, wrong in MISTAKES:
        if not check(
            {path: source.replace(right, wrong) for path, source in sources.items()},
            header,
        )[1]:
            faults.append(f"the check misses {wrong!r} in place of {right!r}")
    if faults:
        sys.exit("\n".join(faults))
    print("The Julia package agrees with the header:", dict(counts))


if __name__ == "__main__":
    main()
