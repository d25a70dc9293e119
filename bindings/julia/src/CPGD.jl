"""
Gaussian mixtures by the Beurling-LASSO, over the C library `libcpgd`.

Data have one row per observation, and labels count from 1. The library is the file that the
environment variable `CPGD_LIBRARY` names, or else the one that `Pkg.build` made, or else an installed one.
"""
module CPGD

import StatsAPI: StatisticalModel, aic, bic, dof, fit, loglikelihood, nobs, predict

export CPGDError, Fit, Mixture, Proof, Solution
export aic, bic, dof, fit, loglikelihood, nobs, predict
export certify, certify_unique, fit_stream, from_json, log_likelihood, prove, sample, solve, to_json

include("library.jl")

# It is chosen at each load, so that a later build needs no new precompilation.
LIB = INSTALLED_NAME

function __init__()
    global LIB = get(ENV, "CPGD_LIBRARY", isfile(BUILT_LIBRARY) ? BUILT_LIBRARY : INSTALLED_NAME)
end

include("abi.jl")
include("call.jl")
include("callback.jl")
include("memory.jl")
include("control.jl")
include("data.jl")
include("geometry.jl")
include("jet.jl")
include("problem.jl")
include("observation.jl")
include("certificate.jl")
include("solvers.jl")
include("solution.jl")
include("mixture.jl")
include("proof.jl")
include("fit.jl")
include("stream.jl")
include("results.jl")

version() = unsafe_string(cpgd_version())

end
