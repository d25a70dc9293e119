# What is proved, or estimated, of a measure from any solver.

"Proved enclosures of J(mu) and its parts."
function enclose(problem::Problem, mu::Measure)
    work = scratch(problem)
    found = report(out -> cpgd_problem_enclose(problem.handle, c_measure(mu), work, length(work), out), cpgd_enclosures)
    return plain_fields(found)
end

"Proved enclosures of the `value` of J' at `x`, and of its Euclidean `gradient` and `hessian`."
function enclose_first_variation(problem::Problem, mu::Measure, x)
    width = 2 * problem.dimension
    require(length(x) == width, "the point needs 2d values")

    work = scratch(problem)
    jet = Vector{cpgd_interval}(undef, jet_length(width, CPGD_ORDER_HESSIAN))
    cpgd_problem_enclose_first_variation(problem.handle, c_measure(mu), doubles(x), CPGD_ORDER_HESSIAN, work,
                                         length(work), jet)
    return jet_parts(map(plain, jet), width, CPGD_ORDER_HESSIAN)
end

const DUAL_POINTS = (fallback=CPGD_DUAL_POINT_FALLBACK, lower_bound=CPGD_DUAL_POINT_LOWER_BOUND,
                     alpha=CPGD_DUAL_POINT_ALPHA)

"The paper's duality gap, without a search."
function duality_gap(problem::Problem, mu::Measure; dual=:fallback, value=0.0)
    code, work = choice(DUAL_POINTS, dual), scratch(problem)
    bounds = report(cpgd_bounds) do out
        cpgd_problem_duality_gap(problem.handle, c_measure(mu), code, value, work, length(work), out)
    end
    return plain_fields(bounds)
end

"Estimates of the quantities in the non-degeneracy assumption, with the `curvatures` at the atoms."
function diagnostics(problem::Problem, mu::Measure)
    curvatures = zeros(length(mu.omega))
    work = workspace(len -> cpgd_problem_diagnostics_workspace_len(problem.handle, length(mu.omega), len))
    found = report(cpgd_diagnostics) do out
        cpgd_problem_diagnostics(problem.handle, c_measure(mu), work, length(work), curvatures, out)
    end
    return merge(plain_fields(found), (curvatures=curvatures,))
end

function c_certify_settings(gap, max_boxes, open_boxes)
    raw = cpgd_certify_settings(; gap=setting(gap), max_boxes=setting(max_boxes), open_boxes=setting(open_boxes))
    return boxed(raw, nothing)
end

function certify_scratch(problem::Problem, settings, threads)
    return workspace(len -> cpgd_problem_certify_workspace_len(problem.handle, settings, threads, len))
end

function uniqueness_scratch(problem::Problem, mu::Measure, settings, threads)
    atoms = length(mu.omega)
    return workspace(len -> cpgd_problem_uniqueness_workspace_len(problem.handle, settings, atoms, threads, len))
end

"Proves how far `mu` is from the optimum. `best_point` has the least J' that was found."
function certify(problem::Problem, mu::Measure; gap=nothing, max_boxes=nothing, open_boxes=nothing, threads=1,
                 options...)
    settings = c_certify_settings(gap, max_boxes, open_boxes)
    control = c_control(; threads=threads, options...)
    work = certify_scratch(problem, settings, threads)

    best_point = zeros(2 * problem.dimension)
    found = report(cpgd_certificate) do out
        cpgd_problem_certify(problem.handle, c_measure(mu), settings, control, work, length(work), best_point, out)
    end
    return merge(plain_fields(found), (best_point=best_point,))
end

"""
Proves that the optimum is unique, with an atom near each atom of `mu` and no other. If the `status` is
`:not_optimal`, an atom is missing at `best_point`, which is otherwise `nothing`.
"""
function certify_unique(problem::Problem, mu::Measure; max_boxes=nothing, open_boxes=nothing, threads=1, options...)
    settings = c_certify_settings(nothing, max_boxes, open_boxes)
    control = c_control(; threads=threads, options...)
    work = uniqueness_scratch(problem, mu, settings, threads)

    best_point = zeros(2 * problem.dimension)
    found = report(cpgd_uniqueness) do out
        cpgd_problem_certify_unique(problem.handle, c_measure(mu), settings, control, work, length(work), best_point,
                                    out)
    end
    missing_atom = found.status == CPGD_STATUS_NOT_OPTIMAL ? best_point : nothing
    return merge(plain_fields(found), (best_point=missing_atom,))
end

"The stationary `measure` near `mu`, if the `status` is `:converged`."
function polish(problem::Problem, mu::Measure; threads=1, options...)
    control = c_control(; threads=threads, options...)
    work = uniqueness_scratch(problem, mu, C_NULL, threads)

    polished = deepcopy(mu)
    status = output(Int32) do out
        cpgd_problem_polish(problem.handle, c_measure(mu), control, work, length(work), polished.omega,
                            polished.points, out)
    end
    return (measure=polished, status=status_name(status))
end
