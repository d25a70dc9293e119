# The observation y: its data term and its norm, and an observation that is made of the caller's functions.

"A jet has an error bound for its value, one for its gradient and one for its Hessian."
const ERROR_BOUNDS = length(ORDERS)

"""
    data_term(problem, x; order=:value)

The inner product of y with the feature of the point `x`: its `value`, `gradient` and `hessian` up to `order`, and
`nothing` past it. `errors` has a proved bound on the absolute error of each. With v^2 = u^2 + tau^2/2, the derivatives
are in the coordinates (t/v, ln v), where the divisor v is held fixed at `x`.
"""
function data_term(problem::Problem, x; order::Symbol=:value)
    code = choice(ORDERS, order)
    width = 2 * problem.dimension
    require(length(x) == width, "the point needs 2d values")

    work = workspace(len -> cpgd_observation_workspace_len(problem.observation, len))
    jet = zeros(jet_length(width, code))
    errors = zeros(ERROR_BOUNDS)
    cpgd_observation_data_term(problem.observation, doubles(x), code, work, length(work), jet, errors)
    return merge(jet_parts(jet, width, code), (errors=errors[1:(code + 1)],))
end

"A proved enclosure `(lower, upper)` of |y|^2. It also takes `time_limit` and `on_progress`, which may widen it."
function norm_squared(problem::Problem; threads=1, options...)
    control = c_control(; threads=threads, options...)
    per_thread = output(len -> cpgd_observation_workspace_len(problem.observation, len), Csize_t)
    work = Vector{Float64}(undef, Int(per_thread) * threads)

    enclosure = output(cpgd_interval) do out
        cpgd_observation_norm_squared(problem.observation, control, work, length(work), out)
    end
    return plain(enclosure)
end

"The caller's functions. It is mutable so that it has an address."
mutable struct Callbacks
    data_term::Any
    norm_squared::Any
    suggest_mean::Any
    dimension::Int
end

function data_term_callback(user, x, order, jet, errors)
    return guarded(user) do callbacks
        width = 2 * callbacks.dimension
        parts = callbacks.data_term(copied(x, width), name_of(ORDERS, order))
        store!(jet, flat_jet(parts, width, order))

        # A bound that is not given stays infinite, and nothing is proved from it.
        bounds = get(parts, :errors, ())
        require(length(bounds) <= ERROR_BOUNDS, "`errors` has more bounds than a jet has parts")
        store!(errors, bounds)
        return true
    end
end

function norm_squared_callback(user, enclosure)
    return guarded(user) do callbacks
        lower, upper = callbacks.norm_squared()
        unsafe_store!(enclosure, cpgd_interval(lower, upper))
        return true
    end
end

function suggest_mean_callback(user, fraction, mean)
    return guarded(user) do callbacks
        suggested = callbacks.suggest_mean(fraction)
        suggested === nothing && return false

        require(length(suggested) == callbacks.dimension, "a suggested mean needs d values")
        store!(mean, suggested)
        return true
    end
end

"""
    Problem(data_term; tau, kappa, domain, norm_squared=nothing, suggest_mean=nothing)

The problem for an observation that is known by pure functions, which run on the calling task alone.

- `data_term(x, order)` returns a named tuple like that of `CPGD.data_term`. Certificates need its `errors`.
- `norm_squared()` returns an enclosure `(lower, upper)` of |y|^2. J and the certificates need it.
- `suggest_mean(fraction)` returns d coordinates near which y has mass, or `nothing`. `fraction` is in [0, 1).
"""
function Problem(data_term::Function; tau, kappa, domain::Domain, norm_squared=nothing, suggest_mean=nothing)
    d = dimension(domain.lower)
    callbacks = Callbacks(data_term, norm_squared, suggest_mean, d)
    on_term = @cfunction(data_term_callback, Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Int32, Ptr{Cdouble}, Ptr{Cdouble}))
    on_norm = @cfunction(norm_squared_callback, Int32, (Ptr{Cvoid}, Ptr{cpgd_interval}))
    on_mean = @cfunction(suggest_mean_callback, Int32, (Ptr{Cvoid}, Cdouble, Ptr{Cdouble}))

    # The library's own threads must never enter Julia, whatever the functions could bear.
    raw = cpgd_callbacks(; user=pointer_from_objref(callbacks), data_term=on_term,
                         norm_squared=(norm_squared === nothing ? C_NULL : on_norm),
                         suggest_mean=(suggest_mean === nothing ? C_NULL : on_mean), thread_safe=false)

    observation = built(observation_memory(), callbacks) do memory, out
        cpgd_observation_init(Ref(raw), d, tau, memory, length(memory), out)
    end
    return problem_on(observation, kappa, domain, norm_squared !== nothing)
end
