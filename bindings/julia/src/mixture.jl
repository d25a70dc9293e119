# A Gaussian mixture: its predictions, draws and scores.

"""
A mixture, with one row for each component. The fields are copies from `json`: changing one changes nothing else.
With learned `axes`, `means` and `std_devs` are only marginals, and `CPGD.covariances` has the rest.
"""
struct Mixture
    json::String
    columns::Vector{String}
    weights::Vector{Float64}
    means::Matrix{Float64}
    std_devs::Matrix{Float64}
    axes::Union{Nothing,Matrix{Float64}}
    groups::Vector{Int}
    parameters::Int
end

inspect_mixture(handle) = report(out -> cpgd_mixture_inspect(handle, out), cpgd_mixture_info)

function read_mixture(handle)
    json = take_string(out -> cpgd_mixture_to_json(handle, out))
    info = inspect_mixture(handle)
    k, d = info.components, info.dimension

    GC.@preserve handle begin
        learned = info.axes == C_NULL ? nothing : from_rows(copied(info.axes, d * d), d, d)
        Mixture(json, strings(info.columns, d), copied(info.weights, k), from_rows(copied(info.means, k * d), k, d),
                from_rows(copied(info.std_devs, k * d), k, d), learned, counted(info.groups, k) .+ 1, info.parameters)
    end
end

mixture_handle(json::String) = owned(out -> cpgd_mixture_from_json(json, sizeof(json), out), cpgd_mixture_free)

function Mixture(weights, means, std_devs; columns=nothing)
    t, u = permutedims(cells_of(means)), permutedims(cells_of(std_devs))
    d, k = size(t)
    require(size(u) == size(t) && length(weights) == k, "each weight needs a row of both matrices")
    require(columns === nothing || length(columns) == d, "each column needs a name")

    roots = Any[]
    names = pin_names!(roots, columns)
    GC.@preserve roots begin
        read_mixture(owned(out -> cpgd_mixture_new(d, k, doubles(weights), t, u, names, out), cpgd_mixture_free))
    end
end

"The paper's estimator: the atoms of `solution`, with the weights omega / W normalised."
function Mixture(solution::Solution)
    handle = solution_handle(solution.json)
    return read_mixture(owned(out -> cpgd_mixture_from_solution(handle, out), cpgd_mixture_free))
end

"The covariance matrix of component j is `covariances(mixture)[:, :, j]`."
function covariances(mixture::Mixture)
    handle = mixture_handle(mixture.json)
    info = inspect_mixture(handle)
    d, k = Int(info.dimension), Int(info.components)
    return outputs(out -> cpgd_mixture_covariances(handle, out), d, d, k)
end

"The `labels`, membership `probabilities` and `log_density` of each row. With `groups`, the first two are by group."
function predict(mixture::Mixture, data; groups::Bool=false)
    handle = mixture_handle(mixture.json)
    info = inspect_mixture(handle)
    n, k = size(data, 1), Int(groups ? info.group_count : info.components)
    settings = Ref(cpgd_predict_settings(; groups=groups, missing=has_missing(data)))

    labels, probabilities, log_density = zeros(Csize_t, n), zeros(n * k), zeros(n)
    cpgd_mixture_predict_with(handle, c_matrix(data), settings, labels, probabilities, log_density)
    return (labels=Int.(labels) .+ 1, probabilities=from_rows(probabilities, n, k), log_density=log_density)
end

"Draws `n` `rows`, with their `labels`. A seed gives the same rows in every language."
function sample(mixture::Mixture, n::Integer; seed=0)
    handle = mixture_handle(mixture.json)
    info = inspect_mixture(handle)
    labels, rows = zeros(Csize_t, n), zeros(Int(info.dimension), n)
    cpgd_mixture_sample(handle, n, seed, labels, rows)
    return (labels=Int.(labels) .+ 1, rows=permutedims(rows))
end

"Writes those of the three scores that are not NULL."
function score!(log_likelihood, bic, aic, mixture::Mixture, data, weights)
    settings = Ref(cpgd_predict_settings(; missing=has_missing(data)))
    cpgd_mixture_score(mixture_handle(mixture.json), c_matrix(data), c_weights(weights, data), settings,
                       log_likelihood, bic, aic)
end

"The log-likelihood of the rows, where a weight counts copies of its row."
function log_likelihood(mixture::Mixture, data; weights=nothing)
    return output(out -> score!(out, C_NULL, C_NULL, mixture, data, weights), Cdouble)
end

loglikelihood(mixture::Mixture, data; weights=nothing) = log_likelihood(mixture, data; weights=weights)

function bic(mixture::Mixture, data; weights=nothing)
    return output(out -> score!(C_NULL, out, C_NULL, mixture, data, weights), Cdouble)
end

function aic(mixture::Mixture, data; weights=nothing)
    return output(out -> score!(C_NULL, C_NULL, out, mixture, data, weights), Cdouble)
end

dof(mixture::Mixture) = mixture.parameters

const GROUND_DISTANCES = (semi=CPGD_GROUND_DISTANCE_SEMI, fisher_rao=CPGD_GROUND_DISTANCE_FISHER_RAO,
                          euclidean=CPGD_GROUND_DISTANCE_EUCLIDEAN)

"The cost of the optimal transport between the components of two mixtures."
function transport_cost(mixture::Mixture, other::Mixture; ground)
    from, to, code = mixture_handle(mixture.json), mixture_handle(other.json), choice(GROUND_DISTANCES, ground)
    return output(out -> cpgd_mixture_transport_cost(from, to, code, out), Cdouble)
end

"A Monte Carlo estimate of KL(mixture || other)."
function kl_divergence(mixture::Mixture, other::Mixture; draws, seed=0)
    from, to = mixture_handle(mixture.json), mixture_handle(other.json)
    return output(out -> cpgd_mixture_kl_divergence(from, to, draws, seed, out), Cdouble)
end
