# The proof that a mixture is globally best.

"What is proved of a model, as in `cpgd_proof_info`. `least_bics[k]` bounds the BIC of k components from below."
struct Proof
    json::String
    status::Symbol
    same_count::Bool
    learned_axes::Bool
    components::Int
    log_likelihood::Float64
    bic::Float64
    total_weight::Float64
    min_std_devs::Vector{Float64}
    bic_lower_bound::Float64
    bic_gap::Float64
    possible_components::Vector{Int}
    log_likelihood_bounds::Vector{Float64}
    best_log_likelihoods::Vector{Float64}
    least_bics::Vector{Float64}
    nodes::Int
    better::Union{Nothing,Mixture}
    below_floor::Union{Nothing,Mixture}
    below_floor_log_likelihood::Float64
    warnings::Vector{String}
    warning_codes::Vector{String}
    evidence::Union{Nothing,String}
end

function read_proof(handle)
    json = take_string(out -> cpgd_proof_to_json(handle, out))
    info = report(out -> cpgd_proof_inspect(handle, out), cpgd_proof_info)
    counts = Int(info.log_likelihood_bounds_len)
    least_bics = Float64[output(out -> cpgd_proof_least_bic(handle, k, out), Cdouble) for k in 1:counts]

    GC.@preserve handle begin
        Proof(json, status_name(info.status), info.same_count == 1, info.learned_axes == 1, info.components,
              info.log_likelihood, info.bic, info.total_weight, copied(info.min_std_devs, info.min_std_devs_len),
              info.bic_lower_bound, info.bic_gap, counted(info.possible_components, info.possible_components_len),
              copied(info.log_likelihood_bounds, counts),
              copied(info.best_log_likelihoods, info.best_log_likelihoods_len), least_bics, info.nodes,
              info.better == C_NULL ? nothing : read_mixture(info.better),
              info.below_floor == C_NULL ? nothing : read_mixture(info.below_floor), info.below_floor_log_likelihood,
              strings(info.warnings, info.warnings_len), strings(info.warning_codes, info.warnings_len),
              take_string(out -> cpgd_proof_evidence(handle, out)))
    end
end

"A number that may be missing, as the pointer that settings take."
pin_number!(roots, ::Nothing) = C_NULL
pin_number!(roots, value) = pin!(roots, Float64[value])

"One floor for all the columns, or one for each, as the pointer and the length that settings take."
pin_floors!(roots, ::Nothing) = (C_NULL, 0)
pin_floors!(roots, floors) = (pin!(roots, Float64[floors...]), length(floors))

function c_prove_settings(; bic_gap, max_nodes, open_nodes, same_count=nothing, min_std_devs=nothing,
                          sampling_weights=nothing, allow_missing=nothing, fitted_weight=nothing, evidence=nothing)
    roots = Any[]
    floors, floors_len = pin_floors!(roots, min_std_devs)
    raw = cpgd_prove_settings(; bic_gap=setting(bic_gap), min_std_devs=floors, min_std_devs_len=floors_len,
                              same_count=setting(same_count), max_nodes=setting(max_nodes),
                              open_nodes=setting(open_nodes), sampling_weights=setting(sampling_weights),
                              missing=setting(allow_missing), fitted_weight=setting(fitted_weight),
                              evidence=setting(evidence))
    return boxed(raw, roots)
end

"""
Proves that no mixture above the floors `min_std_devs` has a BIC more than `bic_gap` below that of `model`, or
refutes it. It warns of a table whose total weight is not `fitted_weight`. It also takes `threads`, `time_limit` and
`on_progress`.
"""
function prove(data, model::Mixture; weights=nothing, bic_gap=nothing, min_std_devs=nothing, same_count::Bool=false,
               max_nodes=nothing, open_nodes=nothing, sampling_weights::Bool=false, fitted_weight=nothing,
               evidence::Bool=false, options...)
    settings = c_prove_settings(; bic_gap=bic_gap, max_nodes=max_nodes, open_nodes=open_nodes, same_count=same_count,
                                min_std_devs=min_std_devs, sampling_weights=sampling_weights,
                                allow_missing=has_missing(data), fitted_weight=fitted_weight, evidence=evidence)
    control = c_control(; options...)

    handle = owned(cpgd_proof_free) do out
        cpgd_prove(c_matrix(data), c_weights(weights, data), mixture_handle(model.json), settings, control, out)
    end
    return read_proof(handle)
end

"Bounds the log-likelihood of every mixture whose components lie in `cells`, from a guess at each row's log-density."
function likelihood_bound(data, cells::AbstractVector{Domain}, log_densities; weights=nothing, loss=nothing,
                          max_controls=nothing)
    require(length(log_densities) == size(data, 1), "log_densities needs one value for each row")
    corners = Float64[]
    for cell in cells
        require(dimension(cell.lower, cell.upper) == size(data, 2), "a cell needs an axis for each column")
        append!(corners, cell.lower, cell.upper)
    end

    settings = Ref(cpgd_likelihood_bound_settings(; loss=setting(loss), max_controls=setting(max_controls),
                                                  missing=has_missing(data)))
    matrix, copies = c_matrix(data), c_weights(weights, data)
    work = workspace(len -> cpgd_likelihood_bound_workspace_len(matrix, copies, settings, len))
    return output(Cdouble) do out
        cpgd_likelihood_bound(matrix, copies, settings, corners, length(cells), doubles(log_densities), work,
                              length(work), out)
    end
end
