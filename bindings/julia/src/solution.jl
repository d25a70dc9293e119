"A measure with the problem that it answers. The fields are copies: changing one changes nothing else."
struct Solution
    handle::Handle
    tau::Float64
    kappa::Float64
    domain::NamedTuple
    omega::Vector{Float64}
    means::Matrix{Float64}
    std_devs::Matrix{Float64}
    objective::Float64
    status::Symbol
    certificate::Union{Nothing,NamedTuple}
end

free_solution(p) = ccall((:cpgd_solution_free, LIB), Cvoid, (Ptr{Cvoid},), p)

function certificate_of(c::cpgd_certificate)
    least = c.least_first_variation
    return (lower_bound=c.lower_bound, upper_bound=c.upper_bound, gap=c.gap, relative_gap=c.relative_gap,
            least_first_variation=(least.lower, least.upper), boxes=c.boxes, status=status_name(c.status))
end

function Solution(handle::Handle)
    info = sized(cpgd_solution_info)
    checked() do err
        ccall((:cpgd_solution_inspect, LIB), Int32, (Ptr{Cvoid}, Ref{cpgd_solution_info}, Ref{cpgd_error}),
              handle, info, err)
    end
    s = info[]
    d, p = Int(s.domain.dimension), Int(s.measure.len)
    GC.@preserve handle begin
        lower, upper = copied(s.domain.lower, 2 * d), copied(s.domain.upper, 2 * d)
        domain = (t_min=lower[1:d], t_max=upper[1:d], u_min=lower[(d + 1):end], u_max=upper[(d + 1):end])
        points = from_rows(copied(s.measure.points, 2 * d * p), p, 2 * d)
        certificate = s.certificate == C_NULL ? nothing : certificate_of(unsafe_load(s.certificate))
        Solution(handle, s.tau, s.kappa, domain, copied(s.measure.omega, p), points[:, 1:d], points[:, (d + 1):end],
                 s.objective, status_name(s.status), certificate)
    end
end

const ALGORITHMS = (euclidean=CPGD_ALGORITHM_EUCLIDEAN, natural=CPGD_ALGORITHM_NATURAL,
                    riemannian=CPGD_ALGORITHM_RIEMANNIAN, log_scale=CPGD_ALGORITHM_LOG_SCALE,
                    guarded=CPGD_ALGORITHM_GUARDED, backtracking=CPGD_ALGORITHM_BACKTRACKING,
                    adagrad=CPGD_ALGORITHM_ADAGRAD)

"Solves the BLASSO in the data's own units. It also takes `threads`, `time_limit` and `on_progress`."
function solve(data; tau, kappa, weights=nothing, u_min=nothing, u_max=nothing, algorithm=nothing,
               particles=nothing, alpha=nothing, beta=nothing, max_iterations=nothing, seed=0,
               certify=false, gap=nothing, max_boxes=nothing, options...)
    proof = [proof_settings(gap, max_boxes)]
    code = algorithm === nothing ? CPGD_DEFAULT : choice(ALGORITHMS, algorithm)
    handle = GC.@preserve proof begin
        wanted = certify || gap !== nothing ? pointer(proof) : C_NULL
        settings = cpgd_solve_settings(sizeof(cpgd_solve_settings), setting(u_min), setting(u_max), code,
                                       setting(particles), setting(alpha), setting(beta),
                                       setting(max_iterations), wanted, seed, CPGD_DEFAULT)
        with_table(data, weights) do matrix, copies
            with_control(; options...) do control
                take_handle(free_solution) do out, err
                    ccall((:cpgd_solve, LIB), Int32,
                          (Ref{cpgd_matrix}, Ptr{Cdouble}, Cdouble, Cdouble, Ref{cpgd_solve_settings},
                           Ref{cpgd_control}, Ref{Ptr{Cvoid}}, Ref{cpgd_error}),
                          matrix, copies, tau, kappa, settings, control, out, err)
                end
            end
        end
    end
    return Solution(handle)
end

"Proves how far `solution` is from the optimum. It also takes `threads`, `time_limit` and `on_progress`."
function certify(data, solution::Solution; weights=nothing, gap=nothing, max_boxes=nothing, options...)
    out, settings = sized(cpgd_certificate), proof_settings(gap, max_boxes)
    with_table(data, weights) do matrix, copies
        with_control(; options...) do control
            checked() do err
                ccall((:cpgd_certify, LIB), Int32,
                      (Ref{cpgd_matrix}, Ptr{Cdouble}, Ptr{Cvoid}, Ref{cpgd_certify_settings}, Ref{cpgd_control},
                       Ref{cpgd_certificate}, Ref{cpgd_error}),
                      matrix, copies, solution.handle, settings, control, out, err)
            end
        end
    end
    return certificate_of(out[])
end
