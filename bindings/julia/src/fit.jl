# Fitting a mixture to a table.

"""
A fitted mixture. `proof` is that of the mixture. `blasso` has the chosen BLASSO `solution`, which answers for
`(data[:, columns] .- centres') ./ scales'`. `certificate` is that solution's, and says nothing of the mixture.
"""
struct Fit <: StatisticalModel
    json::String
    mixture::Mixture
    rows::Int
    total_weight::Float64
    log_likelihood::Float64
    bic::Float64
    aic::Float64
    status::Symbol
    warnings::Vector{String}
    warning_codes::Vector{String}
    counts::NamedTuple
    path::Vector{NamedTuple}
    blasso::Union{Nothing,NamedTuple}
    certificate::Union{Nothing,NamedTuple}
    proof::Union{Nothing,Proof}
end

function read_fit(handle)
    json = take_string(out -> cpgd_fit_to_json(handle, out))
    info = report(out -> cpgd_fit_inspect(handle, out), cpgd_fit_info)
    path = NamedTuple[read_path_step(handle, i - 1) for i in 1:Int(info.path_len)]

    GC.@preserve handle begin
        counts = (components=counted(info.counts, info.counts_len),
                  log_likelihood=copied(info.count_log_likelihoods, info.counts_len),
                  bic=copied(info.count_bics, info.counts_len))
        blasso = info.blasso == C_NULL ? nothing : read_blasso(info)
        certificate = blasso === nothing ? nothing : blasso.solution.certificate
        proof = info.proof == C_NULL ? nothing : read_proof(info.proof)
        Fit(json, read_mixture(info.mixture), info.rows, info.total_weight, info.log_likelihood, info.bic, info.aic,
            status_name(info.status), strings(info.warnings, info.warnings_len),
            strings(info.warning_codes, info.warning_codes_len), counts, path, blasso, certificate, proof)
    end
end

read_path_step(handle, index) = plain_fields(report(out -> cpgd_fit_path_step(handle, index, out), cpgd_path_step))

function read_blasso(info::cpgd_fit_info)
    solution = read_solution(info.blasso)
    d = size(solution.means, 2)
    return (solution=solution, columns=counted(info.blasso_columns, d) .+ 1, centres=copied(info.blasso_centres, d),
            scales=copied(info.blasso_scales, d))
end

fit_handle(json::String) = owned(out -> cpgd_fit_from_json(json, sizeof(json), out), cpgd_fit_free)

const SELECTIONS = (bic=CPGD_SELECTION_BIC, held_out=CPGD_SELECTION_HELD_OUT)

"The `settings` and the `control` of a fit to a table of so many columns."
function fit_arguments(width, allow_missing; columns=nothing, max_components=nothing, seed=0, tau=nothing,
                       kappa=nothing, selection=:bic, refine::Bool=true, scale_columns::Bool=true, certify=false,
                       gap=nothing, max_boxes=nothing, open_boxes=nothing, prove::Bool=false, bic_gap=nothing,
                       max_nodes=nothing, open_nodes=nothing, min_std_devs=nothing, components=nothing,
                       counts::Union{Nothing,AbstractUnitRange}=nothing, start::Union{Nothing,Mixture}=nothing,
                       decorrelate::Bool=false, sampling_weights::Bool=false, intervals::Bool=false,
                       evidence::Bool=false, options...)
    require(columns === nothing || length(columns) == (intervals ? 1 : width), "each column needs a name")
    first_count, last_count = counts === nothing ? (nothing, nothing) : (first(counts), last(counts))

    # What the settings point to.
    roots = Any[]
    floors, floors_len = pin_floors!(roots, min_std_devs)
    initial = start === nothing ? nothing : mixture_handle(start.json)
    certify_settings = certify_if(certify, gap, max_boxes, open_boxes)
    prove_settings = nothing
    if prove || evidence || bic_gap !== nothing
        prove_settings = c_prove_settings(; bic_gap=bic_gap, max_nodes=max_nodes, open_nodes=open_nodes,
                                          evidence=evidence)
    end

    raw = cpgd_fit_settings(; max_components=setting(max_components), seed=seed, tau=setting(tau),
                            kappa=setting(kappa), selection=choice(SELECTIONS, selection), refine=refine,
                            scale_columns=scale_columns, certify=pin!(roots, certify_settings),
                            columns=pin_names!(roots, columns), prove=pin!(roots, prove_settings),
                            min_std_devs=floors, min_std_devs_len=floors_len, components=setting(components),
                            first_count=setting(first_count), last_count=setting(last_count),
                            start=pin!(roots, initial), decorrelate=decorrelate, sampling_weights=sampling_weights,
                            intervals=intervals, missing=allow_missing)
    return (settings=boxed(raw, roots), control=c_control(; options...))
end

"""
    fit(Mixture, data; ...)

Fits a mixture to the rows of `data`, and finds its number of components. The keywords are the fields of
`cpgd_fit_settings`, with a range `counts`. It also takes `threads`, `time_limit` and
`on_progress(stage, done, total)`, which stops the work by returning `true`.
"""
function fit(::Type{Mixture}, data; weights=nothing, options...)
    settings, control = fit_arguments(size(data, 2), has_missing(data); options...)
    handle = owned(cpgd_fit_free) do out
        cpgd_fit_new(c_matrix(data), c_weights(weights, data), settings, control, out)
    end
    return read_fit(handle)
end

# The short form names no type of ours. StatsAPI's other methods all take a model or its type first.
fit(data::Cells; options...) = fit(Mixture, data; options...)

predict(fitted::Fit, data; groups::Bool=false) = predict(fitted.mixture, data; groups=groups)
prove(data, fitted::Fit; options...) =
    prove(data, fitted.mixture; fitted_weight=fitted.total_weight, options...)
loglikelihood(fitted::Fit) = fitted.log_likelihood
bic(fitted::Fit) = fitted.bic
aic(fitted::Fit) = fitted.aic
dof(fitted::Fit) = dof(fitted.mixture)
nobs(fitted::Fit) = fitted.total_weight
