"""Reads Julia source with tree-sitter: what it defines, binds and calls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import tree_sitter_julia
from tree_sitter import Language, Node, Parser

KWDEF = "Base.@kwdef"


@cache
def parse(source: str) -> Node:
    return Parser(Language(tree_sitter_julia.language())).parse(source.encode()).root_node


def text(node: Node) -> str:
    return re.sub(r"\s", "", (node.text or b"").decode())


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from walk(child)


def statements(node: Node) -> Iterator[Node]:
    """The statements at the top of a file, or of its module."""
    for child in node.named_children:
        if child.type == "module_definition":
            yield from child.named_children[1:]
        else:
            yield child


def arguments(call: Node) -> tuple[list[Node], list[Node]]:
    """What is before the semicolon of a call or a signature, and what is after it."""
    before: list[Node] = []
    after: list[Node] = []
    side = before
    for child in call.named_children[1].children:
        if child.type == ";":
            side = after
        elif child.is_named and child.type != "line_comment":
            side.append(child)
    return before, after


def names_bound_by(pattern: Node) -> Iterator[str]:
    """The names in a parameter, or on the left of an assignment."""
    if pattern.type == "identifier":
        yield text(pattern)
    elif pattern.type in ("typed_expression", "named_argument", "splat_expression"):
        yield from names_bound_by(pattern.named_children[0])
    elif pattern.type in ("argument_list", "open_tuple", "tuple_expression", "curly_expression"):
        for part in pattern.named_children:
            yield from names_bound_by(part)


def signature_of(node: Node) -> Node | None:
    """The `f(...)` of a method's definition, in its long or its short form."""
    if node.type not in ("function_definition", "assignment"):
        return None
    head = node.named_children[0]
    while head.type in ("signature", "where_expression", "typed_expression"):
        head = head.named_children[0]
    return head if head.type == "call_expression" else None


def is_one_call_of(callee: str, definition: Node) -> bool:
    """Whether the whole body of a method is `return callee(...)`."""
    body = definition.named_children[1:]
    if [statement.type for statement in body] != ["return_statement"]:
        return False
    result = body[0].named_children[0]
    return result.type == "call_expression" and text(result.named_children[0]) == callee


def local_names(node: Node) -> Iterator[str]:
    """The names that this node alone binds."""
    parts = node.named_children
    if signature := signature_of(node):
        yield from names_bound_by(signature.named_children[1])
    elif node.type in ("assignment", "for_binding", "arrow_function_expression", "do_clause", "catch_clause"):
        yield from names_bound_by(parts[0])
    elif node.type == "where_expression":
        yield from names_bound_by(parts[1])
    elif node.type == "type_head":
        yield from re.findall(r"\{(\w+)\}", text(node))


def struct_of(statement: Node) -> tuple[str, list[str]] | None:
    """The name and the fields of the struct that a statement defines."""
    if text(statement).startswith(KWDEF):
        statement = statement.named_children[-1].named_children[0]
    if statement.type != "struct_definition":
        return None

    head, *body = statement.named_children
    fields = [field.named_children[0] if field.type == "assignment" else field for field in body]
    return re.split(r"\W", text(head))[0], [name for field in fields for name in names_bound_by(field)]


@dataclass(frozen=True)
class Method:
    """The parameters of a method. A default makes one optional, and a splat takes any more."""

    positional: tuple[str, ...]
    least: int
    takes_more: bool = False
    keywords: frozenset[str] = frozenset()
    required_keywords: frozenset[str] = frozenset()
    takes_more_keywords: bool = False

    @staticmethod
    def of(signature: Node) -> "Method":
        def is_required(parameter: Node) -> bool:
            return parameter.type not in ("named_argument", "splat_expression")

        def name(parameter: Node) -> str:
            return next(names_bound_by(parameter), "")

        positional, keywords = arguments(signature)
        return Method(
            positional=tuple(map(name, positional)),
            least=sum(map(is_required, positional)),
            takes_more=any(parameter.type == "splat_expression" for parameter in positional),
            keywords=frozenset(name(keyword) for keyword in keywords if keyword.type != "splat_expression"),
            required_keywords=frozenset(map(name, filter(is_required, keywords))),
            takes_more_keywords=any(keyword.type == "splat_expression" for keyword in keywords),
        )


@dataclass(frozen=True)
class Call:
    """The arguments of a call. A `do` block is the first."""

    positional: tuple[str, ...]
    splats: bool
    keywords: frozenset[str]
    splats_keywords: bool

    @staticmethod
    def of(call: Node) -> "Call":
        before, after = arguments(call)
        named = [item for item in before if item.type == "named_argument"]
        named += [item for item in after if item.type != "splat_expression"]
        plain = [text(item) for item in before if item.type not in ("named_argument", "splat_expression")]
        block = ["do"] if call.named_children[-1].type == "do_clause" else []
        return Call(
            positional=(*block, *plain),
            splats=any(item.type == "splat_expression" for item in before),
            keywords=frozenset(name for item in named for name in names_bound_by(item)),
            splats_keywords=any(item.type == "splat_expression" for item in after),
        )

    def suits(self, method: Method, passed_on: frozenset[str]) -> bool:
        """`passed_on` has the keywords that a method's splat may take."""
        count = len(self.positional)
        known = method.keywords | (passed_on if method.takes_more_keywords else frozenset())
        return (
            (self.splats or count >= method.least)
            and (method.takes_more or count <= len(method.positional))
            and self.keywords <= known
            and (self.splats_keywords or method.required_keywords <= self.keywords)
        )
