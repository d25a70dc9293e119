"""Rust's references, slices and structs, and the methods of slices and iterators."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from typing import Any


@dataclass
class Place:
    """A reference to a variable, a field or an element."""

    owner: Any
    key: Any

    def set(self, value: Any) -> None:
        self.owner[self.key] = value


def load(value: Any) -> Any:
    """What a reference points to. Anything else is itself."""
    while isinstance(value, Place):
        value = value.owner[value.key]
    return value


@dataclass
class Struct:
    """A value of the type `name`, whose methods are in `file`. A tuple's fields are "0", "1" and so on."""

    file: str
    name: str
    fields: dict[str, Any]


@dataclass
class Variant:
    """A value of an enum. `owner` is the enum's file and name, where its methods are."""

    name: str
    index: int
    payload: tuple[Any, ...] = ()
    owner: tuple[str, str] = field(default=("", ""), compare=False)

    def __call__(self, *payload: Any) -> "Variant":
        return Variant(self.name, self.index, payload, self.owner)

    def __lt__(self, other: "Variant") -> bool:
        return self.index < other.index

    def __le__(self, other: "Variant") -> bool:
        return self.index <= other.index


@dataclass
class Span:
    """A range, either end of which may be open."""

    start: Any
    end: Any

    def __iter__(self) -> Iterator[int]:
        return count(self.start) if self.end is None else iter(range(self.start, self.end))


@dataclass
class Slice:
    """A borrowed part of a list. A list itself stands for an array, which is copied when it is bound."""

    owner: list[Any]
    indices: range

    @staticmethod
    def of(values: "list[Any] | Slice") -> "Slice":
        return values if isinstance(values, Slice) else Slice(values, range(len(values)))

    def __len__(self) -> int:
        return len(self.indices)

    def __iter__(self) -> Iterator[Place]:
        return (Place(self.owner, i) for i in self.indices)

    def __getitem__(self, key: int | Span) -> Any:
        if not isinstance(key, Span):
            return self.owner[self.indices[key]]
        if (key.end or key.start or 0) > len(self):
            raise IndexError(f"{key} in a slice of {len(self)}")
        return Slice(self.owner, self.indices[key.start : key.end])

    def __setitem__(self, key: int, value: Any) -> None:
        self.owner[self.indices[key]] = value


def _split_at(values: Any, at: int) -> tuple[Slice, Slice]:
    return Slice.of(values)[Span(0, at)], Slice.of(values)[Span(at, None)]


def _chunks(values: Any, size: int) -> list[Slice]:
    return [Slice.of(values)[Span(i, i + size)] for i in range(0, len(values) - size + 1, size)]


def _fill(values: Any, value: Any) -> None:
    for place in Slice.of(values):
        place.set(value)


def _elements(values: Any) -> list[Any]:
    return list(Slice.of(values) if isinstance(values, list) else values)


# An iterator is a list, made at once.
SEQUENCE_METHODS: dict[str, Callable[..., Any]] = {
    "len": lambda values: len(_elements(values)),
    "iter": _elements,
    "iter_mut": _elements,
    "into_iter": list,
    "copied": lambda values: [load(value) for value in values],
    "rev": lambda values: list(values)[::-1],
    "skip": lambda values, n: list(values)[n:],
    "take": lambda values, n: list(values)[:n],
    "enumerate": lambda values: list(enumerate(values)),
    "zip": lambda values, others: list(zip(values, others, strict=False)),
    "map": lambda values, function: [function(value) for value in values],
    "fold": lambda values, start, function: reduce(function, values, start),
    "sum": lambda values: reduce(lambda a, b: a + b, map(load, values)),
    "product": lambda values: reduce(lambda a, b: a * b, map(load, values)),
    "fill": _fill,
    "split_at": _split_at,
    "split_at_mut": _split_at,
    "chunks_exact": _chunks,
    "chunks_exact_mut": _chunks,
}
