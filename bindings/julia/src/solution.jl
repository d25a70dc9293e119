# Solving and certifying the BLASSO on a table, in one call each.

"A measure with the problem that it answers. The fields are copies from `json`: changing one changes nothing else."
struct Solution
    json::String
    tau::Float64
    kappa::Float64
    domain::NamedTuple
    omega::Vector{Float64}
    means::Matrix{Float64}
    std_devs::Matrix{Float64}
    objective::Float64
    status::Symbol
    certificate::Union{Nothing,NamedTuple}
    uniqueness::Union{Nothing,NamedTuple}
end

function read_solution(handle)
    json = take_string(out -> cpgd_solution_to_json(handle, out))
    info = report(out -> cpgd_solution_inspect(handle, out), cpgd_solution_info)
    d = Int(info.domain.dimension)
    t, u = 1:d, (d + 1):(2 * d)

    GC.@preserve handle begin
        lower, upper = copied(info.domain.lower, 2 * d), copied(info.domain.upper, 2 * d)
        domain = (t_min=lower[t], t_max=upper[t], u_min=lower[u], u_max=upper[u])
        mu = read_measure(info.measure)
        Solution(json, info.tau, info.kappa, domain, mu.omega, permutedims(mu.points[t, :]),
                 permutedims(mu.points[u, :]), info.objective, status_name(info.status),
                 fields_unless_null(info.certificate), fields_unless_null(info.uniqueness))
    end
end

solution_handle(json::String) = owned(out -> cpgd_solution_from_json(json, sizeof(json), out), cpgd_solution_free)

"`mu`, from any solver, as an answer to the problem with these parameters."
function Solution(mu::Measure; tau, kappa, domain::Domain)
    handle = owned(out -> cpgd_solution_new(tau, kappa, c_domain(domain), c_measure(mu), out), cpgd_solution_free)
    return read_solution(handle)
end

Measure(solution::Solution) = Measure(copy(solution.omega), permutedims(hcat(solution.means, solution.std_devs)))

function Domain(solution::Solution)
    box = solution.domain
    return Domain(vcat(box.t_min, box.u_min), vcat(box.t_max, box.u_max))
end

"The settings of a certificate if one is asked for, and else `nothing`."
function certify_if(wanted, gap, max_boxes, open_boxes)
    return wanted || gap !== nothing ? c_certify_settings(gap, max_boxes, open_boxes) : nothing
end

"Solves the BLASSO in the data's own units. It also takes `threads`, `time_limit` and `on_progress`."
function solve(data; tau, kappa, weights=nothing, u_min=nothing, u_max=nothing, algorithm=nothing,
               particles=nothing, alpha=nothing, beta=nothing, max_iterations=nothing, seed=0, t_min=nothing,
               t_max=nothing, certify=false, gap=nothing, max_boxes=nothing, open_boxes=nothing,
               unique::Bool=false, options...)
    roots = Any[]
    raw = cpgd_solve_settings(; u_min=setting(u_min), u_max=setting(u_max),
                              t_min=pin_number!(roots, t_min), t_max=pin_number!(roots, t_max),
                              algorithm=(algorithm === nothing ? CPGD_DEFAULT : choice(ALGORITHMS, algorithm)),
                              particles=setting(particles), alpha=setting(alpha), beta=setting(beta),
                              max_iterations=setting(max_iterations), seed=seed, unique=unique,
                              certify=pin!(roots, certify_if(certify || unique, gap, max_boxes, open_boxes)))
    settings = boxed(raw, roots)
    control = c_control(; options...)

    handle = owned(cpgd_solution_free) do out
        cpgd_solve(c_matrix(data), c_weights(weights, data), tau, kappa, settings, control, out)
    end
    return read_solution(handle)
end

"Proves how far `solution` is from the optimum. It also takes `threads`, `time_limit` and `on_progress`."
function certify(data, solution::Solution; weights=nothing, gap=nothing, max_boxes=nothing, open_boxes=nothing,
                 options...)
    handle = solution_handle(solution.json)
    settings = c_certify_settings(gap, max_boxes, open_boxes)
    control = c_control(; options...)

    found = report(cpgd_certificate) do out
        cpgd_certify(c_matrix(data), c_weights(weights, data), handle, settings, control, out)
    end
    return plain_fields(found)
end

"The `certificate` of `certify`, and the proof of `uniqueness`."
function certify_unique(data, solution::Solution; weights=nothing, gap=nothing, max_boxes=nothing, open_boxes=nothing,
                        options...)
    handle = solution_handle(solution.json)
    settings = c_certify_settings(gap, max_boxes, open_boxes)
    control = c_control(; options...)

    certificate = sized(cpgd_certificate)
    uniqueness = sized(cpgd_uniqueness)
    cpgd_certify_unique(c_matrix(data), c_weights(weights, data), handle, settings, control, certificate, uniqueness)
    return (certificate=plain_fields(certificate[]), uniqueness=plain_fields(uniqueness[]))
end
