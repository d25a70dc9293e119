# A problem, with J, J' and the guards for a measure from any solver. These names are not exported.

"A BLASSO problem. It holds the library's memory, so it cannot be copied or serialized."
struct Problem
    handle::Rooted{Cvoid}
    observation::Rooted{Cvoid}
    dimension::Int
end

Base.show(io::IO, problem::Problem) = print(io, "CPGD.Problem in ", problem.dimension, " dimensions")

observation_memory() = Vector{Float64}(undef, cpgd_observation_memory_len())

"""
The problem for a copy of the rows of `data`. `compress` puts up to 3 columns on a grid. `keep_norm` computes
|y|^2 once, which makes J faster and the step limits larger.
"""
function Problem(data::Cells; tau, kappa, domain::Domain, weights=nothing, compress::Bool=false,
                 keep_norm::Bool=true, options...)
    matrix, copies = c_matrix(copy(data)), deepcopy(c_weights(weights, data))
    rows = built(observation_memory(), matrix, copies) do memory, out
        cpgd_sample_init(matrix, copies, tau, memory, length(memory), out)
    end
    return problem_on(compress ? compressed(rows; options...) : rows, kappa, domain, keep_norm; options...)
end

"The problem for a Gaussian mixture seen without noise."
function Problem(truth::Measure; tau, kappa, domain::Domain)
    atoms = c_measure(deepcopy(truth))
    exact = built(observation_memory(), atoms) do memory, out
        cpgd_exact_mixture_init(atoms, tau, memory, length(memory), out)
    end
    return problem_on(exact, kappa, domain, true)
end

"The sample on a grid, or the sample itself if the work is stopped."
function compressed(rows; options...)
    control = c_control(; options...)
    on_grid = built(workspace(len -> cpgd_compressed_sample_memory_len(rows, len)), rows) do memory, out
        cpgd_compressed_sample_init(rows, control, memory, length(memory), out)
    end
    return on_grid.address == C_NULL ? rows : on_grid
end

function problem_on(observation, kappa, domain, keep_norm; threads=1, options...)
    handle = built(workspace(len -> cpgd_problem_memory_len(observation, len)), observation) do memory, out
        cpgd_problem_init(observation, kappa, c_domain(domain), memory, length(memory), out)
    end
    problem = Problem(handle, observation, dimension(domain.lower))
    keep_norm || return problem

    control = c_control(; threads=threads, options...)
    work = Vector{Float64}(undef, length(scratch(problem)) * threads)
    output(status -> cpgd_problem_with_norm(handle, control, work, length(work), status), Int32)
    return problem
end

scratch(problem::Problem) = workspace(len -> cpgd_problem_workspace_len(problem.handle, len))

"J(mu)."
function objective(problem::Problem, mu::Measure)
    work = scratch(problem)
    return output(out -> cpgd_problem_objective(problem.handle, c_measure(mu), work, length(work), out), Cdouble)
end

"J(mu) - J(0)."
function relative_objective(problem::Problem, mu::Measure)
    atoms, work = c_measure(mu), scratch(problem)
    return output(out -> cpgd_problem_relative_objective(problem.handle, atoms, work, length(work), out), Cdouble)
end

"What `f(points, count, work, out)` writes: this `shape` for one point, and one axis more for a matrix of points."
function at_points(f, problem::Problem, x::AbstractVecOrMat, shape...)
    require(size(x, 1) == 2 * problem.dimension, "each point needs 2d values")
    found = outputs(out -> f(doubles(x), size(x, 2), scratch(problem), out), shape..., Base.tail(size(x))...)
    return ndims(found) == 0 ? found[] : found
end

"J' at the point `x`, or at each of its columns."
function first_variation(problem::Problem, mu::Measure, x)
    return at_points(problem, x) do points, count, work, out
        cpgd_problem_first_variation(problem.handle, c_measure(mu), points, count, work, length(work), out)
    end
end

"An estimate of 1 - J'/kappa at the point `x`, or at each of its columns."
function dual_certificate(problem::Problem, mu::Measure, x)
    return at_points(problem, x) do points, count, work, out
        cpgd_problem_dual_certificate(problem.handle, c_measure(mu), points, count, work, length(work), out)
    end
end

const METRICS = (euclidean=CPGD_METRIC_EUCLIDEAN, riemannian=CPGD_METRIC_RIEMANNIAN)

"The gradient of J' at the point `x`, or at each of its columns. `metric` is `:euclidean` or `:riemannian`."
function gradient(problem::Problem, mu::Measure, x; metric)
    code = choice(METRICS, metric)
    return at_points(problem, x, 2 * problem.dimension) do points, count, work, out
        cpgd_problem_gradient(problem.handle, c_measure(mu), code, points, count, work, length(work), out)
    end
end

"The Hessian of J', as for `gradient`."
function hessian(problem::Problem, mu::Measure, x; metric)
    code, width = choice(METRICS, metric), 2 * problem.dimension
    return at_points(problem, x, width, width) do points, count, work, out
        cpgd_problem_hessian(problem.handle, c_measure(mu), code, points, count, work, length(work), out)
    end
end

"The limits `alpha` and `beta` for the next step from `mu`, and a `gradient_bound`."
function step_limits(problem::Problem, mu::Measure)
    return plain_fields(report(out -> cpgd_problem_step_limits(problem.handle, c_measure(mu), out), cpgd_step_limits))
end

"The paper's limits, which hold for every step from `mu` on."
function a_priori_step_limits(problem::Problem, mu::Measure)
    limits = report(out -> cpgd_problem_a_priori_step_limits(problem.handle, c_measure(mu), out), cpgd_step_limits)
    return plain_fields(limits)
end

"The largest beta with which no particle in `inner` can leave the domain."
function domain_step_limit(problem::Problem, inner::Domain, gradient_norm)
    return output(out -> cpgd_problem_domain_step_limit(problem.handle, c_domain(inner), gradient_norm, out), Cdouble)
end
