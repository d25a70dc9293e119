# The solvers, as states to step and resume. These names are not exported.

"The default solver, which starts at the empty measure. It cannot be copied or serialized."
struct Solver
    handle::Rooted{Cvoid}
    problem::Problem
end

function Solver(problem::Problem; max_particles=nothing, tolerance=nothing, max_iterations=nothing, seed=0)
    settings = Ref(cpgd_solver_settings(; max_particles=setting(max_particles), tolerance=setting(tolerance),
                                        max_iterations=setting(max_iterations), seed=seed))
    handle = built(workspace(len -> cpgd_solver_memory_len(problem.handle, settings, len)), problem) do memory, out
        cpgd_solver_init(problem.handle, settings, memory, length(memory), out)
    end
    return Solver(handle, problem)
end

"One of the paper's algorithms, with a fixed number of particles. It cannot be copied or serialized."
struct Descent
    handle::Rooted{Cvoid}
    problem::Problem
end

const ALGORITHMS = (euclidean=CPGD_ALGORITHM_EUCLIDEAN, natural=CPGD_ALGORITHM_NATURAL,
                    riemannian=CPGD_ALGORITHM_RIEMANNIAN, log_scale=CPGD_ALGORITHM_LOG_SCALE,
                    guarded=CPGD_ALGORITHM_GUARDED, backtracking=CPGD_ALGORITHM_BACKTRACKING,
                    adagrad=CPGD_ALGORITHM_ADAGRAD)

function Descent(problem::Problem, algorithm::Symbol, initial::Measure; alpha=nothing, beta=nothing,
                 inner_domain=nothing, epsilon=nothing, tolerance=nothing, max_iterations=nothing)
    roots = Any[]
    inner = pin!(roots, inner_domain === nothing ? nothing : c_domain(inner_domain))
    raw = cpgd_descent_settings(; alpha=setting(alpha), beta=setting(beta), inner_domain=inner,
                                epsilon=setting(epsilon), tolerance=setting(tolerance),
                                max_iterations=setting(max_iterations))
    settings, code = boxed(raw, roots), choice(ALGORITHMS, algorithm)

    room = workspace(len -> cpgd_descent_memory_len(problem.handle, length(initial.omega), len))
    handle = built(room, problem) do memory, out
        cpgd_descent_init(problem.handle, code, settings, c_measure(initial), memory, length(memory), out)
    end
    return Descent(handle, problem)
end

Base.show(io::IO, solver::Union{Solver,Descent}) = print(io, typeof(solver), " on a ", solver.problem)

"Starts again from `mu`."
warm_start!(solver::Solver, mu::Measure) = cpgd_solver_warm_start(solver.handle, c_measure(mu))
warm_start!(descent::Descent, mu::Measure) = cpgd_descent_warm_start(descent.handle, c_measure(mu))

"Takes one step. The status is `:running` until it is done."
step!(solver::Solver) = status_name(output(out -> cpgd_solver_step(solver.handle, out), Int32))
step!(descent::Descent) = status_name(output(out -> cpgd_descent_step(descent.handle, out), Int32))

"Steps until it converges or reaches a limit, and returns the status."
function run!(solver::Solver; options...)
    control = c_control(; options...)
    return status_name(output(out -> cpgd_solver_run(solver.handle, control, out), Int32))
end

function run!(descent::Descent; options...)
    control = c_control(; options...)
    return status_name(output(out -> cpgd_descent_run(descent.handle, control, out), Int32))
end

"Solves until `gap` is proved, and returns the certificate."
function run_certified!(solver::Solver; gap=nothing, max_boxes=nothing, open_boxes=nothing, threads=1, options...)
    settings = c_certify_settings(gap, max_boxes, open_boxes)
    control = c_control(; threads=threads, options...)
    work = certify_scratch(solver.problem, settings, threads)

    found = report(cpgd_certificate) do out
        cpgd_solver_run_certified(solver.handle, settings, control, work, length(work), out)
    end
    return plain_fields(found)
end

"Where it stands: a copy of its `measure`, its `iterations`, and more."
function state(solver::Solver)
    handle = solver.handle
    info = report(out -> cpgd_solver_inspect(handle, out), cpgd_solver_info)
    mu = GC.@preserve handle read_measure(info.measure)
    return (measure=mu, iterations=Int(info.iterations), relative_objective=info.relative_objective)
end

function state(descent::Descent)
    handle = descent.handle
    info = report(out -> cpgd_descent_inspect(handle, out), cpgd_descent_info)
    mu = GC.@preserve handle read_measure(info.measure)
    return (measure=mu, iterations=Int(info.iterations), alpha=info.alpha, beta=info.beta,
            guaranteed_decrease=info.guaranteed_decrease)
end

"The Cesaro average of a descent's `iterates`, of which the paper's global rate speaks."
function cesaro_average(iterates)
    measures = collect(Measure, iterates)
    isempty(measures) && throw(ArgumentError("an average needs at least one iterate"))
    d = div(size(first(measures).points, 1), 2)
    atoms = sum(length(mu.omega) for mu in measures)

    average = built(workspace(len -> cpgd_cesaro_average_memory_len(d, atoms, len))) do memory, out
        cpgd_cesaro_average_init(d, atoms, memory, length(memory), out)
    end
    for mu in measures
        cpgd_cesaro_average_push(average, c_measure(mu))
    end

    raw = output(out -> cpgd_cesaro_average_measure(average, out), cpgd_measure)
    return GC.@preserve average read_measure(raw)
end
