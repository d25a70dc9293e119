"""Runs functions of the Rust source on numbers of any kind: symbols, balls or terms for a prover.

So a check speaks of the formula that is compiled, in its order of operations. This covers the plain
Rust of the formulas. It knows no types, and fails on anything that it does not know.
checks/interpreter.py tests both.
"""

import math
import operator
import re
import sys
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from tree_sitter import Node

from proofs.tools.claims import Unproved
from proofs.tools.source import Item, descendants, field, item, items, parts, resolve, text
from proofs.tools.values import SEQUENCE_METHODS, Place, Slice, Span, Struct, Variant, load


def quotient(a: Any, b: Any) -> Any:
    """Integers are divided toward 0."""
    return math.trunc(Fraction(a, b)) if isinstance(a, int) and isinstance(b, int) else a / b


def remainder(a: int, b: int) -> Any:
    return a - b * quotient(a, b)


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}

CORE_CONSTANTS = {
    "PI": math.pi,
    "TAU": math.tau,
    "LN_2": 0.6931471805599453,
    "LOG2_E": 1.4426950408889634,
    "SQRT_2": math.sqrt(2),
    "FRAC_1_SQRT_2": math.sqrt(0.5),
    "EPSILON": sys.float_info.epsilon,
    "MIN_POSITIVE": sys.float_info.min,
    "MAX": sys.float_info.max,
    "INFINITY": math.inf,
    "NEG_INFINITY": -math.inf,
}

INTEGER_TYPES = {f"u{bits}": range(2**bits) for bits in (8, 16, 32, 64)}
INTEGER_TYPES |= {f"i{bits}": range(-(2 ** (bits - 1)), 2 ** (bits - 1)) for bits in (8, 16, 32, 64)}
INTEGER_TYPES |= {"usize": INTEGER_TYPES["u64"], "isize": INTEGER_TYPES["i64"]}

INTEGER_METHODS: dict[str, Callable[..., int]] = {"max": max, "min": min, "saturating_mul": operator.mul}


@dataclass
class Scope:
    function: Item
    variables: ChainMap[str, Any]

    def inner(self) -> "Scope":
        return Scope(self.function, self.variables.new_child())

    def path(self, node: Node) -> list[str]:
        """The segments of a path, with `Self` spelled out and without type arguments."""
        head, *rest = re.sub(r"(::)?<.*>", "", text(node)).split("::")
        return [self.function.name.split("::")[0] if head == "Self" else head, *rest]


class Return(Exception):
    """Carries the value of a `return`."""


class Continue(Exception):
    """A `continue`."""


class Rust:
    """An interpreter for one kind of number.

    `number` makes one from a double, and `decide` takes a branch. `names` stands in for functions,
    methods of numbers and constants, by `Type::name` or by the last name alone, and for the cast of a
    symbol, as in `as i32`. Integers are Python's.
    """

    def __init__(
        self,
        number: Callable[[float], Any] = float,
        names: Mapping[str, Any] | None = None,
        decide: Callable[[Any], bool] = bool,
    ) -> None:
        self.number = number
        self.names = names or {}
        self.decide = decide
        # The last value that a `let` or an inner `const` gave to a name.
        self.bound: dict[str, Any] = {}

    def call(self, file: str, name: str, *arguments: Any) -> Any:
        """Calls `name` or `Type::name`. To have a list written to, pass `Slice.of` it."""
        function = item(file, name)
        scope = Scope(function, ChainMap())
        for parameter, argument in zip(parts(field(function.node, "parameters")), arguments, strict=True):
            if parameter.type == "self_parameter":
                scope.variables["self"] = argument
            else:
                self._bind(field(parameter, "pattern"), argument, scope)

        try:
            return self._value(field(function.node, "body"), scope)
        except Return as early:
            return early.args[0]

    def let(self, file: str, function: str, name: str, **variables: Any) -> Any:
        """Evaluates just the `let name` of a function, with these variables. `this` is its `self`."""
        found = item(file, function)
        lets = [node for node in descendants(found.node) if node.type == "let_declaration"]
        lets = [node for node in lets if text(field(node, "pattern")) == name]
        if any(child.type == "mutable_specifier" for node in lets for child in node.children):
            raise Unproved(f"`{name}` may change after its `let`, in `{function}` of src/{file}")
        values = [field(node, "value") for node in lets]
        if len(values) != 1:
            raise Unproved(f"`{function}` in src/{file} has {len(values)} of `let {name}`, not one")
        if "this" in variables:
            variables["self"] = variables.pop("this")
        return self._loaded(values[0], Scope(found, ChainMap(variables)))

    def _value(self, node: Node, scope: Scope) -> Any:
        rule = getattr(self, f"_{node.type}", None)
        if rule is None:
            raise Unproved(f"cannot run the {node.type} `{text(node)}` in src/{scope.function.file}")
        return rule(node, scope)

    def _loaded(self, node: Node, scope: Scope) -> Any:
        return load(self._value(node, scope))

    def _holds(self, node: Node, scope: Scope) -> bool:
        return self.decide(self._loaded(node, scope))

    # Statements.

    def _block(self, node: Node, scope: Scope) -> Any:
        value = None
        for statement in parts(node):
            # A closure keeps the variables that it saw, whatever shadows them later.
            scope = scope.inner()
            value = self._value(statement, scope)
        return value

    def _expression_statement(self, node: Node, scope: Scope) -> Any:
        value = self._value(parts(node)[0], scope)
        return None if text(node).endswith(";") else value

    def _let_declaration(self, node: Node, scope: Scope) -> None:
        value = self._value(field(node, "value"), Scope(scope.function, scope.variables.parents))
        if not self._bind(field(node, "pattern"), value, scope):
            self._value(field(node, "alternative"), scope)
        self.bound |= scope.variables.maps[0]

    def _const_item(self, node: Node, scope: Scope) -> None:
        # The compiler works a constant out in doubles.
        value = Rust()._loaded(field(node, "value"), Scope(scope.function, ChainMap()))
        name = text(field(node, "name"))
        self.bound[name] = scope.variables[name] = self._lifted(value)

    def _macro_invocation(self, node: Node, scope: Scope) -> None:
        if not text(node).startswith("debug_assert"):
            raise Unproved(f"cannot run `{text(node)}` in src/{scope.function.file}")

    def _assignment_expression(self, node: Node, scope: Scope) -> None:
        target, value = field(node, "left"), self._loaded(field(node, "right"), scope)
        if target.type in ("array_expression", "tuple_expression"):
            for part, element in zip(parts(target), value, strict=True):
                self._place(part, scope).set(element)
        else:
            self._place(target, scope).set(value)

    def _compound_assignment_expr(self, node: Node, scope: Scope) -> None:
        value = self._loaded(field(node, "right"), scope)
        place = self._place(field(node, "left"), scope)
        place.set(OPERATORS[text(field(node, "operator"))[:-1]](load(place), value))

    # Control.

    def _if_expression(self, node: Node, scope: Scope) -> Any:
        if self._holds(field(node, "condition"), scope):
            return self._value(field(node, "consequence"), scope)
        alternative = node.child_by_field_name("alternative")
        return self._value(parts(alternative)[0], scope) if alternative else None

    def _match_expression(self, node: Node, scope: Scope) -> Any:
        value = self._loaded(field(node, "value"), scope)
        for arm in parts(field(node, "body")):
            pattern, inner = field(arm, "pattern"), scope.inner()
            guard = pattern.child_by_field_name("condition")
            if self._bind(pattern.children[0], value, inner) and (not guard or self._holds(guard, inner)):
                return self._value(field(arm, "value"), inner)
        raise Unproved(f"no arm of `{text(node)}` matches")

    def _for_expression(self, node: Node, scope: Scope) -> None:
        for element in self._loaded(field(node, "value"), scope):
            inner = scope.inner()
            self._bind(field(node, "pattern"), element, inner)
            try:
                self._value(field(node, "body"), inner)
            except Continue:
                continue

    def _try_expression(self, node: Node, scope: Scope) -> Any:
        """No error is modelled: a call that would return one fails on the unknown name `Err`."""
        return self._value(parts(node)[0], scope)

    def _continue_expression(self, node: Node, scope: Scope) -> None:
        raise Continue

    def _return_expression(self, node: Node, scope: Scope) -> None:
        raise Return(self._value(parts(node)[0], scope) if parts(node) else None)

    # Patterns and places.

    def _bind(self, pattern: Node, value: Any, scope: Scope) -> bool:
        """Binds the names of `pattern`, and says whether it matches."""
        members = [child for child in pattern.children if child in parts(pattern) or child.type == "_"]
        match pattern.type:
            case "_":
                return True
            case "identifier":
                scope.variables[text(pattern)] = list(value) if isinstance(value, list) else value
                return True
            case "mut_pattern":
                return self._bind(members[0], value, scope)
            case "reference_pattern":
                return self._bind(members[0], load(value), scope)
            case "parameter":
                return self._bind(field(pattern, "pattern"), value, scope)
            case "tuple_pattern" | "slice_pattern":
                return all(self._bind(*pair, scope) for pair in zip(members, load(value), strict=True))
            case "or_pattern":
                return any(self._bind(member, value, scope) for member in members)
            case "scoped_identifier":
                return bool(load(value).name == scope.path(pattern)[-1])
            case "tuple_struct_pattern":
                pairs = zip(members[1:], load(value).payload, strict=True)
                return self._bind(members[0], value, scope) and all(self._bind(*p, scope) for p in pairs)
            case "struct_pattern":
                # A variant with named fields is a `Struct` that bears the variant's name.
                if load(value).name != scope.path(field(pattern, "type"))[-1]:
                    return False
                for member in (member for member in members if member.type == "field_pattern"):
                    name = text(field(member, "name"))
                    if inner := member.child_by_field_name("pattern"):
                        if not self._bind(inner, load(value).fields[name], scope):
                            return False
                    else:
                        scope.variables[name] = load(value).fields[name]
                return True
        raise Unproved(f"cannot match `{text(pattern)}` in src/{scope.function.file}")

    def _place(self, node: Node, scope: Scope) -> Place:
        if node.type == "identifier":
            name = text(node)
            return Place(next(names for names in scope.variables.maps if name in names), name)

        if node.type == "field_expression":
            owner, name = self._loaded(field(node, "value"), scope), text(field(node, "field"))
            if isinstance(owner, Struct):
                return Place(owner.fields, name)
            return Place(vars(owner), name) if isinstance(owner, Span) else Place(owner, int(name))

        if node.type == "index_expression":
            owner, key = (self._loaded(part, scope) for part in parts(node))
            if isinstance(owner, Struct):
                place: Place = self.call(owner.file, f"{owner.name}::index", owner, key)
                return place
            return Place(Slice.of(owner), key)

        dereferenced = node.type == "unary_expression" and text(node).startswith("*")
        value = self._value(parts(node)[0] if dereferenced else node, scope)
        return value if isinstance(value, Place) else Place([value], 0)

    def _field_expression(self, node: Node, scope: Scope) -> Any:
        place = self._place(node, scope)
        return place.owner[place.key]

    _index_expression = _field_expression

    def _reference_expression(self, node: Node, scope: Scope) -> Any:
        place = self._place(field(node, "value"), scope)
        value = load(place)
        return Slice.of(value) if isinstance(value, list | Slice) else place

    # Values.

    def _float_literal(self, node: Node, scope: Scope) -> Any:
        return self.number(float(text(node).removesuffix("f64").rstrip("_")))

    def _integer_literal(self, node: Node, scope: Scope) -> Any:
        if text(node).endswith("f64") and not text(node).startswith("0x"):
            return self._float_literal(node, scope)
        return int(re.sub(r"_?[iu](\d+|size)$", "", text(node)), 0)

    def _boolean_literal(self, node: Node, scope: Scope) -> bool:
        return text(node) == "true"

    def _parenthesized_expression(self, node: Node, scope: Scope) -> Any:
        return self._value(parts(node)[0], scope)

    def _tuple_expression(self, node: Node, scope: Scope) -> tuple[Any, ...]:
        return tuple(self._value(part, scope) for part in parts(node))

    def _array_expression(self, node: Node, scope: Scope) -> list[Any]:
        if length := node.child_by_field_name("length"):
            return [self._value(parts(node)[0], scope) for _ in range(self._loaded(length, scope))]
        return [self._value(part, scope) for part in parts(node)]

    def _range_expression(self, node: Node, scope: Scope) -> Span:
        ends = [self._loaded(part, scope) for part in parts(node)]
        start = ends.pop(0) if node.children[0].is_named else 0
        end = ends.pop() if ends else None
        inclusive = any(child.type == "..=" for child in node.children)
        return Span(start, end + 1 if inclusive and isinstance(end, int) else end)

    def _struct_expression(self, node: Node, scope: Scope) -> Struct:
        path = scope.path(field(node, "name"))
        definition = resolve(scope.function.file, path) or scope.function

        fields = {}
        for member in parts(field(node, "body")):
            if member.type == "shorthand_field_initializer":
                fields[text(member)] = scope.variables[text(member)]
            else:
                fields[text(field(member, "field"))] = self._value(field(member, "value"), scope)
        return Struct(definition.file, path[-1], fields)

    def _closure_expression(self, node: Node, scope: Scope) -> Callable[..., Any]:
        patterns = [child for child in field(node, "parameters").children if child.type not in ("|", ",")]

        def closure(*arguments: Any) -> Any:
            inner = scope.inner()
            for pattern, argument in zip(patterns, arguments, strict=True):
                self._bind(pattern, argument, inner)
            try:
                return self._value(field(node, "body"), inner)
            except Return as early:
                return early.args[0]

        return closure

    # Operations.

    def _unary_expression(self, node: Node, scope: Scope) -> Any:
        sign, operand = text(node)[0], parts(node)[0]
        value = self._loaded(operand, scope)
        if sign == "!":
            if type(value) is int:
                raise Unproved(f"cannot run `{text(node)}` on an integer, in src/{scope.function.file}")
            return not self.decide(value)
        return -value if sign == "-" else value

    def _binary_expression(self, node: Node, scope: Scope) -> Any:
        sign, left, right = text(field(node, "operator")), field(node, "left"), field(node, "right")
        if sign == "&&":
            return self._holds(left, scope) and self._holds(right, scope)
        if sign == "||":
            return self._holds(left, scope) or self._holds(right, scope)
        return OPERATORS[sign](self._loaded(left, scope), self._loaded(right, scope))

    def _type_cast_expression(self, node: Node, scope: Scope) -> Any:
        value, target = self._loaded(field(node, "value"), scope), text(field(node, "type"))
        if isinstance(value, Variant):
            value = value.index
        if target == "f64":
            return self.number(float(value)) if isinstance(value, int) else value

        span = INTEGER_TYPES.get(target)
        if span is not None and isinstance(value, int):
            return (value - span.start) % (span.stop - span.start) + span.start
        if span is not None and isinstance(value, float):
            return 0 if math.isnan(value) else int(min(max(value, span.start), span.stop - 1))
        if f"as {target}" in self.names:
            return self.names[f"as {target}"](value)
        raise Unproved(f"cannot run the cast `{text(node)}` in src/{scope.function.file}")

    # Names and calls.

    def _identifier(self, node: Node, scope: Scope) -> Any:
        if text(node) in scope.variables:
            return scope.variables[text(node)]

        path, file = scope.path(node), scope.function.file
        found = resolve(file, path)
        is_member = found is not None and "::" in found.name
        for name in ["::".join(path[-2:])] + ([] if is_member else [path[-1]]):
            if name in self.names:
                return self._stand_in(self.names[name])

        if found:
            return self._item(found)
        if path[-1] in CORE_CONSTANTS:
            return self.number(CORE_CONSTANTS[path[-1]])
        if len(path) > 1 and (enum := resolve(file, path[:-1])) and enum.node.type == "enum_item":
            names = [text(field(variant, "name")) for variant in parts(field(enum.node, "body"))]
            return Variant(path[-1], names.index(path[-1]), owner=(enum.file, enum.name))
        raise Unproved(f"`{text(node)}` in src/{file} is not known")

    _self = _scoped_identifier = _generic_function = _identifier

    def _stand_in(self, value: Any) -> Any:
        is_function = callable(value) and not hasattr(value, "__add__")
        return (lambda *arguments: value(*map(load, arguments))) if is_function else value

    def _item(self, found: Item) -> Any:
        if found.node.type == "function_item":
            return lambda *arguments: self.call(found.file, found.name, *arguments)
        if found.node.type == "struct_item":
            return lambda *values: Struct(found.file, found.name, {str(i): v for i, v in enumerate(values)})
        return self._lifted(const(found.file, found.name))

    def _lifted(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(self._lifted, value))
        return self.number(value) if isinstance(value, float) else value

    def _call_expression(self, node: Node, scope: Scope) -> Any:
        callee = field(node, "function")
        method = field(callee, "function") if callee.type == "generic_function" else callee
        if method.type != "field_expression":
            function = self._loaded(callee, scope)
            return function(*(self._value(part, scope) for part in parts(field(node, "arguments"))))

        receiver = self._loaded(field(method, "value"), scope)
        arguments = [self._value(part, scope) for part in parts(field(node, "arguments"))]
        return self._method(receiver, text(field(method, "field")), arguments, scope)

    def _method(self, receiver: Any, name: str, arguments: list[Any], scope: Scope) -> Any:
        if name == "clone":
            return receiver

        if isinstance(receiver, Variant):
            file, enum = receiver.owner
            return self.call(file, f"{enum}::{name}", receiver, *arguments)

        if isinstance(receiver, Struct):
            name = f"{receiver.name}::{name}"
            if name not in self.names:
                file = scope.function.file if name in items(scope.function.file) else receiver.file
                return self.call(file, name, receiver, *arguments)

        methods = self.names
        if isinstance(receiver, list | Slice | Span) and name in SEQUENCE_METHODS:
            methods = SEQUENCE_METHODS
        elif isinstance(receiver, int) and name in INTEGER_METHODS:
            methods = INTEGER_METHODS
        if name not in methods:
            raise Unproved(f"the method `{name}` in src/{scope.function.file} is not known")
        return methods[name](receiver, *map(load, arguments))


@cache
def const(file: str, name: str) -> Any:
    """The value of a `const`, as the compiler has it: a double, an integer or a list of them."""
    found = item(file, name)
    return Rust()._loaded(field(found.node, "value"), Scope(found, ChainMap()))
