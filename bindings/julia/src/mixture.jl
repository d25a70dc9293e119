"A mixture, with one row for each component. The fields are copies: changing one changes nothing else."
struct Mixture
    handle::Handle
    columns::Vector{String}
    weights::Vector{Float64}
    means::Matrix{Float64}
    std_devs::Matrix{Float64}
end

free_mixture(p) = ccall((:cpgd_mixture_free, LIB), Cvoid, (Ptr{Cvoid},), p)

function inspect_mixture(handle::Handle)
    info = sized(cpgd_mixture_info)
    checked() do err
        ccall((:cpgd_mixture_inspect, LIB), Int32, (Ptr{Cvoid}, Ref{cpgd_mixture_info}, Ref{cpgd_error}),
              handle, info, err)
    end
    return info[]
end

function Mixture(handle::Handle)
    m = inspect_mixture(handle)
    # With learned axes, the means and standard deviations are only marginals.
    m.axes == C_NULL || throw(ArgumentError("this model has learned axes (format 2), which the Julia package cannot hold"))
    k, d = m.components, m.dimension
    GC.@preserve handle begin
        Mixture(handle, strings(m.columns, d), copied(m.weights, k), from_rows(copied(m.means, k * d), k, d),
                from_rows(copied(m.std_devs, k * d), k, d))
    end
end

function Mixture(weights, means, std_devs)
    t, u = permutedims(cells_of(means)), permutedims(cells_of(std_devs))
    d, k = size(t)
    size(u) == size(t) && length(weights) == k || throw(DimensionMismatch("each weight needs a row of both matrices"))
    handle = take_handle(free_mixture) do out, err
        ccall((:cpgd_mixture_new, LIB), Int32,
              (Csize_t, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Ptr{Cchar}}, Ref{Ptr{Cvoid}},
               Ref{cpgd_error}),
              d, k, doubles(weights), t, u, C_NULL, out, err)
    end
    return Mixture(handle)
end

"The `labels`, membership `probabilities` and `log_density` of each row."
function predict(mixture::Mixture, data)
    n, k = size(data, 1), Int(inspect_mixture(mixture.handle).components)
    labels, probabilities, log_density = zeros(Csize_t, n), zeros(n * k), zeros(n)
    with_table(data, nothing) do matrix, _
        checked() do err
            ccall((:cpgd_mixture_predict, LIB), Int32,
                  (Ptr{Cvoid}, Ref{cpgd_matrix}, Ptr{Csize_t}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
                  mixture.handle, matrix, labels, probabilities, log_density, err)
        end
    end
    return (labels=Int.(labels) .+ 1, probabilities=from_rows(probabilities, n, k), log_density=log_density)
end

"Draws `n` `rows`, with their `labels`. A seed gives the same rows in every language."
function sample(mixture::Mixture, n::Integer; seed=0)
    d = Int(inspect_mixture(mixture.handle).dimension)
    labels, rows = zeros(Csize_t, n), zeros(d, n)
    checked() do err
        ccall((:cpgd_mixture_sample, LIB), Int32,
              (Ptr{Cvoid}, Csize_t, UInt64, Ptr{Csize_t}, Ptr{Cdouble}, Ref{cpgd_error}),
              mixture.handle, n, seed, labels, rows, err)
    end
    return (labels=Int.(labels) .+ 1, rows=permutedims(rows))
end

"The log-likelihood of the rows, where a weight counts copies of its row."
function log_likelihood(mixture::Mixture, data; weights=nothing)
    out = Ref{Cdouble}()
    with_table(data, weights) do matrix, copies
        checked() do err
            ccall((:cpgd_mixture_log_likelihood, LIB), Int32,
                  (Ptr{Cvoid}, Ref{cpgd_matrix}, Ptr{Cdouble}, Ref{Cdouble}, Ref{cpgd_error}),
                  mixture.handle, matrix, copies, out, err)
        end
    end
    return out[]
end
