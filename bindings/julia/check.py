"""Checks the Julia package, its tests and its page of the docs, without running Julia.

Usage: check.py HEADER. docs/julia.md lists what is checked.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from julia_syntax import (
    KWDEF,
    Call,
    Method,
    is_one_call_of,
    local_names,
    parse,
    signature_of,
    statements,
    struct_of,
    text,
    walk,
)
from tree_sitter import Node
from write_abi import ABI, Header, abi

PACKAGE = Path(__file__).parent
PAGE = PACKAGE.parent.parent / "docs" / "julia.md"


def words(listing: str) -> set[str]:
    return set(listing.split())


# The names of Julia 1.7 and its standard library that are in use. Look one up before you add it.
JULIA_NAMES = words(
    """
    AbstractMatrix AbstractUnitRange AbstractVecOrMat AbstractVector Any ArgumentError Array Base Bool C_NULL Cchar
    Cdouble Csize_t Cstring Cvoid DimensionMismatch ENV ErrorException Exception Float64 Function GC IO IOBuffer
    IdDict Int Int32 Int64 Integer InterruptException Iterators Libdl Matrix Missing NTuple NaN NamedTuple Nothing
    Pkg Ptr Real Ref Returns Serialization String Symbol Sys Test Tuple Type UInt UInt64 UInt8 Union Vector all any
    append! ccall coalesce collect convert copy count cp current_task deepcopy deserialize dirname disable_sigint
    div eachindex end enumerate error exp fieldnames fill finalizer findfirst first get getfield hash haskey hcat
    include isa isapprox isempty iseven isfile ismissing isnan iszero iterate joinpath keys last length log map
    merge missing mktempdir nameof ndims nothing only permutedims pi pointer pointer_from_objref print println prod
    push! reenable_sigint reshape rethrow run seekstart serialize size sizeof skipmissing something sort sqrt sum
    task_local_storage throw typeof undef unique unsafe_load unsafe_pointer_to_objref unsafe_store! unsafe_string
    values vcat vec zeros
    """
)
# The fields and the members of modules that are not the package's own.
JULIA_FIELDS = words(
    """
    add build deepcopy_internal dependencies dlopen gc git_revision git_source hash isapple iswindows name show
    showerror sticky tail takewhile test unsafe_convert which
    """
)

# Each of these must be caught, so that the check is known to be able to fail.
MISTAKES = [
    ("    rows::Csize_t\n    columns::Csize_t", "    columns::Csize_t\n    rows::Csize_t"),
    ("threads::Int64", "threads::Int32"),
    ("CPGD_SELECTION_BIC = 0", "CPGD_SELECTION_BIC = 1"),
    ("        cpgd_fit_new(", "        cpgd_fit_old("),
    ("(handle, n, seed, labels, rows)", "(handle, n, labels, rows)"),
    ("(handle, n, seed, labels, rows)", "(handle, n, seed, rows, labels)"),
    ("(Ptr{Cvoid}, Int32, UInt64, UInt64))", "(Ptr{Cvoid}, Int32, UInt64))"),
    ("progress_callback(user, stage, done, total)", "progress_callback(user, stage, total, done)"),
    ("    return guarded(on_progress", "    println(stage)\n    return guarded(on_progress"),
    ("pointer(cells), n, d, 1, n", "pointer(cells), n, d, 1"),
    ("first_count=setting(", "first=setting("),
    ("info.count_bics", "info.bic_gap"),
    ("step_limits(problem.handle", "step_limits(problem.domain"),
    ("limits.alpha", "limits.alfa"),
    ("has_missing(data) ||", "has_missing(table) ||"),
    ("x; metric=:euclidean)", "x)"),
    ("dimension=2, threads=4", "dimension=2, weights=4"),
    ("time_limit=60", "timeout=60"),
    ('include("proof.jl")', ""),
    ("function sized(::Type{T})", "function sized(::Type{T)"),
]


class Definitions:
    """What the package's source defines at its top level."""

    def __init__(self, sources: list[str]) -> None:
        self.methods: dict[str, list[Method]] = defaultdict(list)
        self.passes_keywords_to: dict[str, set[str]] = defaultdict(set)
        self.structs: dict[str, list[str]] = {}
        self.guarded: set[str] = set()
        self.names = {"CPGD"}
        self.fields: set[str] = set()
        for source in sources:
            for statement in statements(parse(source)):
                self.add(statement)

        self.names |= {*self.methods, *self.structs}
        self.fields |= {field for fields in self.structs.values() for field in fields}

    def add(self, statement: Node) -> None:
        if signature := signature_of(statement):
            name = text(signature.named_children[0])
            self.methods[name].append(Method.of(signature))
            if is_one_call_of("guarded", statement):
                self.guarded.add(name)
            for node in walk(statement):
                if node.type == "call_expression" and node != signature and Call.of(node).splats_keywords:
                    self.passes_keywords_to[name].add(text(node.named_children[0]))
        elif struct := struct_of(statement):
            name, fields = struct
            self.structs[name] = fields
            self.methods[name].append(Method(tuple(fields), len(fields)))
            if text(statement).startswith(KWDEF):
                self.methods[name].append(Method((), 0, keywords=frozenset(fields)))
        elif statement.type == "const_statement":
            self.names.update(local_names(statement.named_children[0]))
        elif statement.type == "assignment":
            self.names.update(local_names(statement))
        elif statement.type == "import_statement":
            self.names.update(re.findall(r"\w+", text(statement).removeprefix("import")))

        self.fields.update(text(node.named_children[0]) for node in walk(statement) if node.type == "named_field")

    def keywords_passed_on(self, name: str) -> frozenset[str]:
        """What a splat of keywords takes: those of every function that it reaches."""
        reached: set[str] = set()
        further = self.passes_keywords_to[name]
        while further:
            reached |= further
            further = {callee for caller in further for callee in self.passes_keywords_to[caller]} - reached

        methods = [method for callee in reached for method in self.methods.get(callee, [])]
        return frozenset(keyword for method in methods for keyword in method.keywords)


def struct_types(statement: Node, defined: Definitions) -> dict[str, str]:
    """The variables whose struct is plain: typed parameters, and what `report` returns."""
    kinds = {}
    for node in walk(statement):
        parts = [text(part) for part in node.named_children] if node.type in ("typed_expression", "assignment") else []
        if node.type == "typed_expression":
            kinds[parts[0]] = parts[1]
        elif parts and (reported := re.fullmatch(r"report\(.*,(\w+)\)", parts[2])):
            kinds[parts[0]] = reported[1]
    return {variable: kind for variable, kind in kinds.items() if kind in defined.structs}


def is_label(identifier: Node) -> bool:
    """Whether it names a field, a keyword, a symbol or a macro, and so is looked up in no scope."""
    parent = identifier.parent
    assert parent is not None
    is_first: bool = parent.named_children[0] == identifier
    if parent.type in ("named_argument", "named_field"):
        return is_first
    if parent.type == "field_expression":
        return not is_first
    return parent.type in ("quote_expression", "macro_identifier")


def faults_of_call(node: Node, defined: Definitions) -> Iterator[str]:
    name = text(node.named_children[0]).removeprefix("CPGD.")
    if name not in defined.methods or name.startswith("Base."):
        return

    call = Call.of(node)
    passed_on = defined.keywords_passed_on(name)
    suited = [method for method in defined.methods[name] if call.suits(method, passed_on)]
    if not suited:
        yield f"no method of {name} takes these arguments"
    elif name.startswith("cpgd_"):
        # C sees no difference between two arrays, so their names are the only guard against a swap.
        parameters = suited[0].positional
        for given, parameter in zip(call.positional, parameters, strict=True):
            if given != parameter and given in parameters:
                yield f"{given} is passed to {name} as its {parameter}"


def faults_of_callback(node: Node, defined: Definitions, header: Header) -> Iterator[str]:
    """Those of a `@cfunction`. The function `x_callback` must be the header's `cpgd_x_fn`."""
    function, result, kinds = node.named_children[1].named_children
    name = text(function)
    declared = header.typedefs[f"cpgd_{name.removesuffix('_callback')}_fn"].type
    parameters = header.parameters(declared)

    expected = [header.spell(declared.type), *parameters.values()]
    if [text(result), *map(text, kinds.named_children)] != expected:
        yield f"the types of {name} should be {expected}"
    if [method.positional for method in defined.methods.get(name, [])] != [tuple(parameters)]:
        yield f"{name} should have one method, of {list(parameters)}"
    if name not in defined.guarded:
        yield f"{name} should be one call of `guarded`, so that no exception leaves it"


def faults_of(statement: Node, outer: set[str], defined: Definitions, header: Header) -> Iterator[tuple[Node, str]]:
    """The faults of a statement at the top of a file. A name that it binds anywhere counts in all of it."""
    nodes = list(walk(statement))
    local = {name for node in nodes for name in local_names(node)}
    known = local | outer | defined.names | JULIA_NAMES
    if struct := struct_of(statement):
        known |= set(struct[1])
    kinds = struct_types(statement, defined)
    signature = signature_of(statement)

    for node in nodes:
        if node.type == "identifier" and not is_label(node) and text(node) not in known:
            yield node, f"{text(node)} is not defined"
        elif node.type == "field_expression" and node.named_children[1].type == "identifier":
            owner, field = map(text, node.named_children)
            if owner == "CPGD":
                fields = defined.names
            elif owner == "LIB":
                fields = set(header.functions)
            elif owner in kinds:
                fields = set(defined.structs[kinds[owner]])
            else:
                fields = defined.fields | JULIA_FIELDS
            if field not in fields:
                yield node, f"{owner} has no {field}"
        elif node.type == "call_expression" and node != signature:
            callee = text(node.named_children[0])
            if callee in local and callee in defined.methods:
                yield node, f"a variable hides the function {callee}"
            yield from ((node, fault) for fault in faults_of_call(node, defined))
        elif node.type == "macrocall_expression" and text(node.named_children[0]) == "@cfunction":
            yield from ((node, fault) for fault in faults_of_callback(node, defined, header))


def faults_of_package(package: dict[Path, str], header: Header) -> Iterator[str]:
    """Those of the files in src/ together."""
    by_hand = {path: source for path, source in package.items() if path != ABI}
    if package[ABI] != abi(header, by_hand.values()):
        yield f"{ABI} is stale: run write_abi.py"

    main = ABI.with_name("CPGD.jl")
    for path, source in package.items():
        if path != main and f'include("{path.name}")' not in package[main]:
            yield f"{path} is not included"
        if path != ABI and re.search(r"ccall\(|@ccall", source):
            yield f"{path} has a ccall of its own, which nothing checks"


def faults(sources: dict[Path, str], header: Header) -> Iterator[str]:
    package = {path: source for path, source in sources.items() if path.parent == ABI.parent}
    yield from faults_of_package(package, header)

    for path, source in sources.items():
        root = parse(source)
        if root.has_error:
            place = next(node for node in walk(root) if node.type == "ERROR" or node.is_missing)
            yield f"{path}:{place.start_point[0] + 1}: this is not valid Julia"
            return

    of_package = Definitions(list(package.values()))
    for path, source in sources.items():
        # A script also has its own definitions.
        outer = set() if path in package else Definitions([source]).names
        for statement in statements(parse(source)):
            for node, fault in faults_of(statement, outer, of_package, header):
                yield f"{path}:{node.start_point[0] + 1}: {fault}"


def code_of_page(page: str) -> str:
    """The Julia blocks of a Markdown page, on their own lines."""
    parts = re.split(r"(?<=```julia)(.*?)(?=```)", page, flags=re.DOTALL)
    return "".join(part if index % 2 else "\n" * part.count("\n") for index, part in enumerate(parts))


def main() -> None:
    header = Header(Path(sys.argv[1]))
    sources = {path: path.read_text() for path in sorted(PACKAGE.rglob("*.jl"))}
    sources[PAGE] = code_of_page(PAGE.read_text())
    if found := list(faults(sources, header)):
        sys.exit("\n".join(found))

    for right, wrong in MISTAKES:
        spoiled = {path: source.replace(right, wrong) for path, source in sources.items()}
        if not any(faults(spoiled, header)):
            sys.exit(f"the check misses {wrong!r} in place of {right!r}")
    print(f"The Julia package agrees with the header, and {len(MISTAKES)} planted mistakes are caught.")


if __name__ == "__main__":
    main()
