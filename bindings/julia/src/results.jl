# What the results share. Each holds its file, which keeps every bit, and the library reads that when it is used.

const Result = Union{Fit,Mixture,Proof,Solution}

to_json(result::Result) = result.json

from_json(::Type{Mixture}, json::String) = read_mixture(mixture_handle(json))
from_json(::Type{Solution}, json::String) = read_solution(solution_handle(json))
from_json(::Type{Fit}, json::String) = read_fit(fit_handle(json))

Base.:(==)(a::Result, b::Result) = typeof(a) == typeof(b) && a.json == b.json
Base.hash(result::Result, seed::UInt) = hash(result.json, seed)

function Base.show(io::IO, result::Result)
    names = Base.tail(fieldnames(typeof(result)))
    print(io, nameof(typeof(result)), NamedTuple{names}(map(name -> getfield(result, name), names)))
end
