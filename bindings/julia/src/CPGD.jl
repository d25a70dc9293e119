"""
Gaussian mixtures by the Beurling-LASSO, over the C library `libcpgd`.

Data have one row per observation, and labels count from 1. The library is the file that the
environment variable `CPGD_LIBRARY` names when the package is precompiled, or else `libcpgd.so.0`.
"""
module CPGD

export CPGDError, Fit, Mixture, Solution, certify, fit, from_json, log_likelihood, predict, sample, solve, to_json

const LIB = get(ENV, "CPGD_LIBRARY", "libcpgd.so.0")

include("structs.jl")
include("call.jl")
include("geometry.jl")
include("solution.jl")
include("mixture.jl")
include("fit.jl")
include("json.jl")

version() = unsafe_string(ccall((:cpgd_version, LIB), Ptr{Cchar}, ()))

end
