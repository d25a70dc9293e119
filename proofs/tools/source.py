"""Finds constants and functions in the Rust source. A file is named by its path under src/."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

from proofs.tools.claims import Unproved

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "src"

ITEMS = ("const_item", "static_item", "function_item", "struct_item", "enum_item")
NOT_CODE = ("line_comment", "block_comment", "attribute_item", "mutable_specifier", "empty_statement")
# The attributes that change no value. An item may also be missing from a build, if it has no twin there.
HARMLESS = r"#\[(inline|cold|must_use|derive|repr|doc|non_exhaustive|allow|expect)\b.*"
OPTIONAL = r'#\[cfg\((test|feature = "\w+")\)\]'


@dataclass(frozen=True)
class Item:
    file: str
    # `name`, or `Type::name` in an `impl` or a trait.
    name: str
    node: Node
    # Whether the file defines this name more than once.
    has_twin: bool


def text(node: Node) -> str:
    return (node.text or b"").decode()


def parts(node: Node) -> list[Node]:
    """The children, without punctuation and comments."""
    return [child for child in node.named_children if child.type not in NOT_CODE]


def field(node: Node, name: str) -> Node:
    child = node.child_by_field_name(name)
    if child is None:
        raise Unproved(f"`{text(node)}` has no {name}")
    return child


@cache
def _top_level(file: str) -> list[Node]:
    parser = Parser(Language(tree_sitter_rust.language()))
    return parts(parser.parse((SOURCE / file).read_bytes()).root_node)


@cache
def items(file: str) -> dict[str, Item]:
    """What `file` defines, outside of its inner modules."""
    found = {}
    for node in _top_level(file):
        prefix, members = "", [node]
        if node.type in ("impl_item", "trait_item"):
            owner = field(node, "type" if node.type == "impl_item" else "name")
            prefix, members = text(owner).split("<")[0] + "::", parts(field(node, "body"))

        for member in members:
            if member.type in ITEMS:
                name = prefix + text(field(member, "name"))
                found[name] = Item(file, name, member, has_twin=name in found)
    return found


def descendants(node: Node) -> Iterator[Node]:
    yield node
    for child in node.named_children:
        yield from descendants(child)


def _attributes(node: Node | None) -> Iterator[str]:
    """Those of an item, and of the `impl` around it."""
    while node is not None:
        before = node.prev_named_sibling
        while before is not None and before.type in NOT_CODE:
            if before.type == "attribute_item":
                yield text(before)
            before = before.prev_named_sibling
        node = node.parent


@cache
def item(file: str, name: str) -> Item:
    """Fails for an item that a reader of its plain text could mistake."""
    if name not in items(file):
        raise Unproved(f"src/{file} defines no `{name}`")
    found = items(file)[name]

    unknown = [each for each in _attributes(found.node) if not re.fullmatch(f"{HARMLESS}|{OPTIONAL}", each)]
    for node in descendants(found.node):
        is_attribute = node.type in ("attribute_item", "inner_attribute_item")
        is_single = node.type in ("primitive_type", "identifier", "float_literal") and text(node).endswith(
            "f32"
        )
        if is_single or node.type == "label" or (is_attribute and not re.fullmatch(HARMLESS, text(node))):
            unknown.append(text(node))
    if found.has_twin:
        unknown.append("a second definition")
    if unknown:
        raise Unproved(f"`{name}` in src/{file} has {unknown[0]}, which is not modelled")
    return found


def body(file: str, name: str) -> str:
    """The body of a function on one line, with single spaces and no comments."""
    lines = text(field(item(file, name).node, "body"))[1:-1].splitlines()
    return " ".join(word for line in lines for word in line.split("//")[0].split())


def _used_paths(node: Node, prefix: list[str]) -> Iterator[list[str]]:
    if node.type == "scoped_use_list":
        for member in parts(field(node, "list")):
            yield from _used_paths(member, prefix + text(field(node, "path")).split("::"))
    else:
        yield prefix if node.type == "self" else prefix + text(node).split("::")


@cache
def _imports(file: str) -> dict[str, list[str]]:
    uses = [field(node, "argument") for node in _top_level(file) if node.type == "use_declaration"]
    return {path[-1]: path for use in uses for path in _used_paths(use, [])}


def _file_of(module: PurePosixPath) -> str | None:
    candidates = [f"{module}.rs", f"{module}/mod.rs"] if module.name else ["lib.rs"]
    return next((file for file in candidates if (SOURCE / file).is_file()), None)


def resolve(file: str, path: list[str]) -> Item | None:
    """The item that `path` names in `file`, or None if it is not in this crate."""
    if own := items(file).get("::".join(path)):
        return own

    head, *rest = path
    module = PurePosixPath(file.removesuffix(".rs").removesuffix("/mod").removesuffix("lib"))
    inner = {"crate": PurePosixPath(), "super": module.parent, "self": module}.get(head, module / head)
    if rest and (inner_file := _file_of(inner)):
        return resolve(inner_file, rest)

    imported = _imports(file).get(head, [head])
    return resolve(file, imported + rest) if imported != [head] else None
