# Written by write_abi.py from cpgd.h. Each function has the C one's name and arguments, but throws in place of
# its last. Settings take their fields as keywords.

const CPGD_DEFAULT = -1
const CPGD_OK = 0
const CPGD_ERROR_LEAVES_DOMAIN = 11
const CPGD_STATUS_NOT_OPTIMAL = 17
const CPGD_STAGE_COMPRESS = 0
const CPGD_STAGE_NORM = 1
const CPGD_STAGE_SOLVE = 2
const CPGD_STAGE_CERTIFY = 3
const CPGD_STAGE_REFINE = 4
const CPGD_STAGE_PROVE = 5
const CPGD_ORDER_VALUE = 0
const CPGD_ORDER_GRADIENT = 1
const CPGD_ORDER_HESSIAN = 2
const CPGD_METRIC_EUCLIDEAN = 0
const CPGD_METRIC_RIEMANNIAN = 1
const CPGD_DUAL_POINT_FALLBACK = 0
const CPGD_DUAL_POINT_LOWER_BOUND = 1
const CPGD_DUAL_POINT_ALPHA = 2
const CPGD_ALGORITHM_EUCLIDEAN = 0
const CPGD_ALGORITHM_NATURAL = 1
const CPGD_ALGORITHM_RIEMANNIAN = 2
const CPGD_ALGORITHM_LOG_SCALE = 3
const CPGD_ALGORITHM_GUARDED = 4
const CPGD_ALGORITHM_BACKTRACKING = 5
const CPGD_ALGORITHM_ADAGRAD = 6
const CPGD_GROUND_DISTANCE_SEMI = 0
const CPGD_GROUND_DISTANCE_FISHER_RAO = 1
const CPGD_GROUND_DISTANCE_EUCLIDEAN = 2
const CPGD_SELECTION_BIC = 0
const CPGD_SELECTION_HELD_OUT = 1

Base.@kwdef struct cpgd_control
    size::Csize_t = sizeof(cpgd_control)
    on_progress::Ptr{Cvoid} = C_NULL
    user::Ptr{Cvoid} = C_NULL
    threads::Int64 = CPGD_DEFAULT
    time_limit::Cdouble = CPGD_DEFAULT
    allow_zero_time::Int32 = CPGD_DEFAULT
end

struct cpgd_error
    code::Int32
    index::Csize_t
    coordinate::Csize_t
    value::Cdouble
    message::NTuple{512,Cchar}
end

struct cpgd_domain
    dimension::Csize_t
    lower::Ptr{Cdouble}
    upper::Ptr{Cdouble}
end

struct cpgd_matrix
    data::Ptr{Cdouble}
    rows::Csize_t
    columns::Csize_t
    row_stride::Csize_t
    column_stride::Csize_t
end

struct cpgd_measure
    dimension::Csize_t
    len::Csize_t
    omega::Ptr{Cdouble}
    points::Ptr{Cdouble}
end

struct cpgd_interval
    lower::Cdouble
    upper::Cdouble
end

Base.@kwdef struct cpgd_callbacks
    size::Csize_t = sizeof(cpgd_callbacks)
    user::Ptr{Cvoid} = C_NULL
    data_term::Ptr{Cvoid} = C_NULL
    norm_squared::Ptr{Cvoid} = C_NULL
    suggest_mean::Ptr{Cvoid} = C_NULL
    thread_safe::Int32 = CPGD_DEFAULT
end

struct cpgd_step_limits
    size::Csize_t
    alpha::Cdouble
    beta::Cdouble
    gradient_bound::Cdouble
end

struct cpgd_enclosures
    size::Csize_t
    objective::cpgd_interval
    observation_norm::cpgd_interval
    residual_norm::cpgd_interval
    mass::cpgd_interval
    slackness::cpgd_interval
end

struct cpgd_diagnostics
    size::Csize_t
    least_curvature::Cdouble
    least_gram_eigenvalue::Cdouble
    separation::Cdouble
    required_separation::Cdouble
    atoms_on_boundary::Csize_t
end

struct cpgd_bounds
    size::Csize_t
    lower_bound::Cdouble
    upper_bound::Cdouble
    gap::Cdouble
    relative_gap::Cdouble
end

Base.@kwdef struct cpgd_certify_settings
    size::Csize_t = sizeof(cpgd_certify_settings)
    gap::Cdouble = CPGD_DEFAULT
    max_boxes::Int64 = CPGD_DEFAULT
    open_boxes::Int64 = CPGD_DEFAULT
end

struct cpgd_certificate
    size::Csize_t
    lower_bound::Cdouble
    upper_bound::Cdouble
    gap::Cdouble
    relative_gap::Cdouble
    least_first_variation::cpgd_interval
    boxes::UInt64
    status::Int32
end

struct cpgd_uniqueness
    size::Csize_t
    atoms::Csize_t
    radius::Cdouble
    atoms_on_boundary::Csize_t
    least_curvature::Cdouble
    least_gram_eigenvalue::Cdouble
    boxes::UInt64
    status::Int32
end

Base.@kwdef struct cpgd_solver_settings
    size::Csize_t = sizeof(cpgd_solver_settings)
    max_particles::Int64 = CPGD_DEFAULT
    tolerance::Cdouble = CPGD_DEFAULT
    max_iterations::Int64 = CPGD_DEFAULT
    seed::UInt64 = 0
end

struct cpgd_solver_info
    size::Csize_t
    measure::cpgd_measure
    relative_objective::Cdouble
    iterations::Csize_t
end

Base.@kwdef struct cpgd_descent_settings
    size::Csize_t = sizeof(cpgd_descent_settings)
    alpha::Cdouble = CPGD_DEFAULT
    beta::Cdouble = CPGD_DEFAULT
    inner_domain::Ptr{cpgd_domain} = C_NULL
    epsilon::Cdouble = CPGD_DEFAULT
    tolerance::Cdouble = CPGD_DEFAULT
    max_iterations::Int64 = CPGD_DEFAULT
end

struct cpgd_descent_info
    size::Csize_t
    measure::cpgd_measure
    iterations::Csize_t
    alpha::Cdouble
    beta::Cdouble
    guaranteed_decrease::Cdouble
end

Base.@kwdef struct cpgd_likelihood_bound_settings
    size::Csize_t = sizeof(cpgd_likelihood_bound_settings)
    loss::Cdouble = CPGD_DEFAULT
    max_controls::Int64 = CPGD_DEFAULT
    missing::Int32 = CPGD_DEFAULT
end

Base.@kwdef struct cpgd_solve_settings
    size::Csize_t = sizeof(cpgd_solve_settings)
    u_min::Cdouble = CPGD_DEFAULT
    u_max::Cdouble = CPGD_DEFAULT
    algorithm::Int32 = CPGD_DEFAULT
    particles::Int64 = CPGD_DEFAULT
    alpha::Cdouble = CPGD_DEFAULT
    beta::Cdouble = CPGD_DEFAULT
    max_iterations::Int64 = CPGD_DEFAULT
    certify::Ptr{cpgd_certify_settings} = C_NULL
    seed::UInt64 = 0
    unique::Int32 = CPGD_DEFAULT
    t_min::Ptr{Cdouble} = C_NULL
    t_max::Ptr{Cdouble} = C_NULL
end

struct cpgd_solution_info
    size::Csize_t
    tau::Cdouble
    kappa::Cdouble
    domain::cpgd_domain
    measure::cpgd_measure
    objective::Cdouble
    certificate::Ptr{cpgd_certificate}
    status::Int32
    uniqueness::Ptr{cpgd_uniqueness}
end

struct cpgd_mixture_info
    size::Csize_t
    dimension::Csize_t
    components::Csize_t
    parameters::Csize_t
    weights::Ptr{Cdouble}
    means::Ptr{Cdouble}
    std_devs::Ptr{Cdouble}
    columns::Ptr{Ptr{Cchar}}
    axes::Ptr{Cdouble}
    groups::Ptr{Csize_t}
    group_count::Csize_t
end

Base.@kwdef struct cpgd_predict_settings
    size::Csize_t = sizeof(cpgd_predict_settings)
    groups::Int32 = CPGD_DEFAULT
    missing::Int32 = CPGD_DEFAULT
end

Base.@kwdef struct cpgd_prove_settings
    size::Csize_t = sizeof(cpgd_prove_settings)
    bic_gap::Cdouble = CPGD_DEFAULT
    min_std_devs::Ptr{Cdouble} = C_NULL
    min_std_devs_len::Csize_t = 0
    same_count::Int32 = CPGD_DEFAULT
    max_nodes::Int64 = CPGD_DEFAULT
    open_nodes::Int64 = CPGD_DEFAULT
    sampling_weights::Int32 = CPGD_DEFAULT
    missing::Int32 = CPGD_DEFAULT
    fitted_weight::Cdouble = CPGD_DEFAULT
    evidence::Int32 = CPGD_DEFAULT
end

struct cpgd_proof_info
    size::Csize_t
    status::Int32
    same_count::Int32
    components::Csize_t
    log_likelihood::Cdouble
    bic::Cdouble
    total_weight::Cdouble
    min_std_devs::Ptr{Cdouble}
    min_std_devs_len::Csize_t
    bic_lower_bound::Cdouble
    bic_gap::Cdouble
    possible_components::Ptr{Csize_t}
    possible_components_len::Csize_t
    log_likelihood_bounds::Ptr{Cdouble}
    log_likelihood_bounds_len::Csize_t
    best_log_likelihoods::Ptr{Cdouble}
    best_log_likelihoods_len::Csize_t
    nodes::UInt64
    better::Ptr{Cvoid}
    learned_axes::Int32
    below_floor::Ptr{Cvoid}
    below_floor_log_likelihood::Cdouble
    warnings::Ptr{Ptr{Cchar}}
    warning_codes::Ptr{Ptr{Cchar}}
    warnings_len::Csize_t
end

Base.@kwdef struct cpgd_fit_settings
    size::Csize_t = sizeof(cpgd_fit_settings)
    max_components::Int64 = CPGD_DEFAULT
    seed::UInt64 = 0
    tau::Cdouble = CPGD_DEFAULT
    kappa::Cdouble = CPGD_DEFAULT
    selection::Int32 = CPGD_DEFAULT
    refine::Int32 = CPGD_DEFAULT
    scale_columns::Int32 = CPGD_DEFAULT
    certify::Ptr{cpgd_certify_settings} = C_NULL
    columns::Ptr{Ptr{Cchar}} = C_NULL
    prove::Ptr{cpgd_prove_settings} = C_NULL
    min_std_devs::Ptr{Cdouble} = C_NULL
    min_std_devs_len::Csize_t = 0
    components::Int64 = CPGD_DEFAULT
    first_count::Int64 = CPGD_DEFAULT
    last_count::Int64 = CPGD_DEFAULT
    start::Ptr{Cvoid} = C_NULL
    decorrelate::Int32 = CPGD_DEFAULT
    sampling_weights::Int32 = CPGD_DEFAULT
    intervals::Int32 = CPGD_DEFAULT
    missing::Int32 = CPGD_DEFAULT
end

struct cpgd_fit_info
    size::Csize_t
    mixture::Ptr{Cvoid}
    rows::Csize_t
    total_weight::Cdouble
    log_likelihood::Cdouble
    bic::Cdouble
    aic::Cdouble
    warnings::Ptr{Ptr{Cchar}}
    warnings_len::Csize_t
    path_len::Csize_t
    blasso::Ptr{Cvoid}
    blasso_columns::Ptr{Csize_t}
    blasso_centres::Ptr{Cdouble}
    blasso_scales::Ptr{Cdouble}
    status::Int32
    proof::Ptr{Cvoid}
    warning_codes::Ptr{Ptr{Cchar}}
    warning_codes_len::Csize_t
    counts::Ptr{Csize_t}
    count_log_likelihoods::Ptr{Cdouble}
    count_bics::Ptr{Cdouble}
    counts_len::Csize_t
end

struct cpgd_path_step
    size::Csize_t
    tau::Cdouble
    kappa::Cdouble
    atoms::Csize_t
    components::Csize_t
    bic::Cdouble
    held_out::Cdouble
end

Base.@kwdef struct cpgd_source
    size::Csize_t = sizeof(cpgd_source)
    user::Ptr{Cvoid} = C_NULL
    columns::Csize_t = 0
    block::Ptr{Cvoid} = C_NULL
    sum::Ptr{Cvoid} = C_NULL
    rank::Csize_t = 0
end

function cpgd_version()
    @ccall LIB.cpgd_version()::Ptr{Cchar}
end

function cpgd_status_name(status)
    @ccall LIB.cpgd_status_name(status::Int32)::Ptr{Cchar}
end

function cpgd_kernel_value(tau, dimension, x, y, value)
    checked() do err
        @ccall LIB.cpgd_kernel_value(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                     value::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_gradient(tau, dimension, x, y, gradient)
    checked() do err
        @ccall LIB.cpgd_kernel_gradient(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                        gradient::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_hessian(tau, dimension, x, y, hessian)
    checked() do err
        @ccall LIB.cpgd_kernel_hessian(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                       hessian::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_mixed(tau, dimension, x, y, mixed)
    checked() do err
        @ccall LIB.cpgd_kernel_mixed(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                     mixed::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_feature(tau, dimension, x, z, value)
    checked() do err
        @ccall LIB.cpgd_kernel_feature(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, z::Ptr{Cdouble},
                                       value::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_normalisation(tau, dimension, x, value)
    checked() do err
        @ccall LIB.cpgd_kernel_normalisation(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, value::Ptr{Cdouble},
                                             err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_kernel_derivative_bound(dimension, i, j, bound)
    checked() do err
        @ccall LIB.cpgd_kernel_derivative_bound(dimension::Csize_t, i::Csize_t, j::Csize_t, bound::Ptr{Cdouble},
                                                err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_metric(tau, dimension, x, diagonal)
    checked() do err
        @ccall LIB.cpgd_geometry_metric(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, diagonal::Ptr{Cdouble},
                                        err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_inner_product(tau, dimension, x, a, b, product)
    checked() do err
        @ccall LIB.cpgd_geometry_inner_product(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, a::Ptr{Cdouble},
                                               b::Ptr{Cdouble}, product::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_christoffel(tau, u, symbols)
    checked() do err
        @ccall LIB.cpgd_geometry_christoffel(tau::Cdouble, u::Cdouble, symbols::Ptr{Cdouble},
                                             err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_distance(tau, dimension, x, y, distance)
    checked() do err
        @ccall LIB.cpgd_geometry_distance(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                          distance::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_semi_distance(tau, dimension, x, y, distance)
    checked() do err
        @ccall LIB.cpgd_geometry_semi_distance(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                               distance::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_exp(tau, dimension, x, velocity, end_point)
    checked() do err
        @ccall LIB.cpgd_geometry_exp(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, velocity::Ptr{Cdouble},
                                     end_point::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_exp_within(tau, domain, x, velocity, end_point)
    checked() do err
        @ccall LIB.cpgd_geometry_exp_within(tau::Cdouble, domain::Ptr{cpgd_domain}, x::Ptr{Cdouble},
                                            velocity::Ptr{Cdouble}, end_point::Ptr{Cdouble},
                                            err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_log(tau, dimension, x, y, velocity)
    checked() do err
        @ccall LIB.cpgd_geometry_log(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                     velocity::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_geodesic(tau, dimension, x, y, time, point)
    checked() do err
        @ccall LIB.cpgd_geometry_geodesic(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                          time::Cdouble, point::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_transport(tau, dimension, x, y, vector, transported)
    checked() do err
        @ccall LIB.cpgd_geometry_transport(tau::Cdouble, dimension::Csize_t, x::Ptr{Cdouble}, y::Ptr{Cdouble},
                                           vector::Ptr{Cdouble}, transported::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_geometry_project(tau, domain, x)
    checked() do err
        @ccall LIB.cpgd_geometry_project(tau::Cdouble, domain::Ptr{cpgd_domain}, x::Ptr{Cdouble},
                                         err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_domain_project(domain, x)
    checked() do err
        @ccall LIB.cpgd_domain_project(domain::Ptr{cpgd_domain}, x::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_domain_grid(domain, counts, len, omega, points)
    checked() do err
        @ccall LIB.cpgd_domain_grid(domain::Ptr{cpgd_domain}, counts::Ptr{Csize_t}, len::Csize_t, omega::Ptr{Cdouble},
                                    points::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_observation_memory_len()
    @ccall LIB.cpgd_observation_memory_len()::Csize_t
end

function cpgd_sample_init(data, weights, tau, memory, memory_len, observation)
    checked() do err
        @ccall LIB.cpgd_sample_init(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, tau::Cdouble, memory::Ptr{Cdouble},
                                    memory_len::Csize_t, observation::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_compressed_sample_memory_len(sample, len)
    checked() do err
        @ccall LIB.cpgd_compressed_sample_memory_len(sample::Ptr{Cvoid}, len::Ptr{Csize_t}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_compressed_sample_init(sample, control, memory, memory_len, observation)
    checked() do err
        @ccall LIB.cpgd_compressed_sample_init(sample::Ptr{Cvoid}, control::Ptr{cpgd_control}, memory::Ptr{Cdouble},
                                               memory_len::Csize_t, observation::Ptr{Ptr{Cvoid}},
                                               err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_exact_mixture_init(truth, tau, memory, memory_len, observation)
    checked() do err
        @ccall LIB.cpgd_exact_mixture_init(truth::Ptr{cpgd_measure}, tau::Cdouble, memory::Ptr{Cdouble},
                                           memory_len::Csize_t, observation::Ptr{Ptr{Cvoid}},
                                           err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_observation_workspace_len(observation, len)
    checked() do err
        @ccall LIB.cpgd_observation_workspace_len(observation::Ptr{Cvoid}, len::Ptr{Csize_t},
                                                  err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_observation_data_term(observation, x, order, workspace, workspace_len, jet, errors)
    checked() do err
        @ccall LIB.cpgd_observation_data_term(observation::Ptr{Cvoid}, x::Ptr{Cdouble}, order::Int32,
                                              workspace::Ptr{Cdouble}, workspace_len::Csize_t, jet::Ptr{Cdouble},
                                              errors::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_observation_norm_squared(observation, control, workspace, workspace_len, enclosure)
    checked() do err
        @ccall LIB.cpgd_observation_norm_squared(observation::Ptr{Cvoid}, control::Ptr{cpgd_control},
                                                 workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                                 enclosure::Ptr{cpgd_interval}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_observation_init(callbacks, dimension, tau, memory, memory_len, observation)
    checked() do err
        @ccall LIB.cpgd_observation_init(callbacks::Ptr{cpgd_callbacks}, dimension::Csize_t, tau::Cdouble,
                                         memory::Ptr{Cdouble}, memory_len::Csize_t, observation::Ptr{Ptr{Cvoid}},
                                         err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_memory_len(observation, len)
    checked() do err
        @ccall LIB.cpgd_problem_memory_len(observation::Ptr{Cvoid}, len::Ptr{Csize_t}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_init(observation, kappa, domain, memory, memory_len, problem)
    checked() do err
        @ccall LIB.cpgd_problem_init(observation::Ptr{Cvoid}, kappa::Cdouble, domain::Ptr{cpgd_domain},
                                     memory::Ptr{Cdouble}, memory_len::Csize_t, problem::Ptr{Ptr{Cvoid}},
                                     err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_workspace_len(problem, len)
    checked() do err
        @ccall LIB.cpgd_problem_workspace_len(problem::Ptr{Cvoid}, len::Ptr{Csize_t}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_with_norm(problem, control, workspace, workspace_len, status)
    checked() do err
        @ccall LIB.cpgd_problem_with_norm(problem::Ptr{Cvoid}, control::Ptr{cpgd_control}, workspace::Ptr{Cdouble},
                                          workspace_len::Csize_t, status::Ptr{Int32}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_objective(problem, measure, workspace, workspace_len, objective)
    checked() do err
        @ccall LIB.cpgd_problem_objective(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, workspace::Ptr{Cdouble},
                                          workspace_len::Csize_t, objective::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_relative_objective(problem, measure, workspace, workspace_len, objective)
    checked() do err
        @ccall LIB.cpgd_problem_relative_objective(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                                   workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                                   objective::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_first_variation(problem, measure, points, count, workspace, workspace_len, values)
    checked() do err
        @ccall LIB.cpgd_problem_first_variation(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, points::Ptr{Cdouble},
                                                count::Csize_t, workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                                values::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_dual_certificate(problem, measure, points, count, workspace, workspace_len, values)
    checked() do err
        @ccall LIB.cpgd_problem_dual_certificate(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, points::Ptr{Cdouble},
                                                 count::Csize_t, workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                                 values::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_gradient(problem, measure, metric, points, count, workspace, workspace_len, gradients)
    checked() do err
        @ccall LIB.cpgd_problem_gradient(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, metric::Int32,
                                         points::Ptr{Cdouble}, count::Csize_t, workspace::Ptr{Cdouble},
                                         workspace_len::Csize_t, gradients::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_hessian(problem, measure, metric, points, count, workspace, workspace_len, hessians)
    checked() do err
        @ccall LIB.cpgd_problem_hessian(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, metric::Int32,
                                        points::Ptr{Cdouble}, count::Csize_t, workspace::Ptr{Cdouble},
                                        workspace_len::Csize_t, hessians::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_step_limits(problem, measure, limits)
    checked() do err
        @ccall LIB.cpgd_problem_step_limits(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                            limits::Ptr{cpgd_step_limits}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_a_priori_step_limits(problem, initial, limits)
    checked() do err
        @ccall LIB.cpgd_problem_a_priori_step_limits(problem::Ptr{Cvoid}, initial::Ptr{cpgd_measure},
                                                     limits::Ptr{cpgd_step_limits}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_domain_step_limit(problem, inner, gradient_norm, beta)
    checked() do err
        @ccall LIB.cpgd_problem_domain_step_limit(problem::Ptr{Cvoid}, inner::Ptr{cpgd_domain}, gradient_norm::Cdouble,
                                                  beta::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_enclose(problem, measure, workspace, workspace_len, enclosures)
    checked() do err
        @ccall LIB.cpgd_problem_enclose(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, workspace::Ptr{Cdouble},
                                        workspace_len::Csize_t, enclosures::Ptr{cpgd_enclosures},
                                        err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_enclose_first_variation(problem, measure, x, order, workspace, workspace_len, enclosures)
    checked() do err
        @ccall LIB.cpgd_problem_enclose_first_variation(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                                        x::Ptr{Cdouble}, order::Int32, workspace::Ptr{Cdouble},
                                                        workspace_len::Csize_t, enclosures::Ptr{cpgd_interval},
                                                        err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_diagnostics_workspace_len(problem, atoms, len)
    checked() do err
        @ccall LIB.cpgd_problem_diagnostics_workspace_len(problem::Ptr{Cvoid}, atoms::Csize_t, len::Ptr{Csize_t},
                                                          err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_diagnostics(problem, measure, workspace, workspace_len, curvatures, diagnostics)
    checked() do err
        @ccall LIB.cpgd_problem_diagnostics(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, workspace::Ptr{Cdouble},
                                            workspace_len::Csize_t, curvatures::Ptr{Cdouble},
                                            diagnostics::Ptr{cpgd_diagnostics}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_duality_gap(problem, measure, dual, value, workspace, workspace_len, bounds)
    checked() do err
        @ccall LIB.cpgd_problem_duality_gap(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, dual::Int32,
                                            value::Cdouble, workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                            bounds::Ptr{cpgd_bounds}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_certify_workspace_len(problem, settings, threads, len)
    checked() do err
        @ccall LIB.cpgd_problem_certify_workspace_len(problem::Ptr{Cvoid}, settings::Ptr{cpgd_certify_settings},
                                                      threads::Csize_t, len::Ptr{Csize_t}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_certify(problem, measure, settings, control, workspace, workspace_len, best_point, certificate)
    checked() do err
        @ccall LIB.cpgd_problem_certify(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                        settings::Ptr{cpgd_certify_settings}, control::Ptr{cpgd_control},
                                        workspace::Ptr{Cdouble}, workspace_len::Csize_t, best_point::Ptr{Cdouble},
                                        certificate::Ptr{cpgd_certificate}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_uniqueness_workspace_len(problem, settings, atoms, threads, len)
    checked() do err
        @ccall LIB.cpgd_problem_uniqueness_workspace_len(problem::Ptr{Cvoid}, settings::Ptr{cpgd_certify_settings},
                                                         atoms::Csize_t, threads::Csize_t, len::Ptr{Csize_t},
                                                         err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_polish(problem, measure, control, workspace, workspace_len, omega, points, status)
    checked() do err
        @ccall LIB.cpgd_problem_polish(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, control::Ptr{cpgd_control},
                                       workspace::Ptr{Cdouble}, workspace_len::Csize_t, omega::Ptr{Cdouble},
                                       points::Ptr{Cdouble}, status::Ptr{Int32}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_problem_certify_unique(problem, measure, settings, control, workspace, workspace_len, best_point,
                                     uniqueness)
    checked() do err
        @ccall LIB.cpgd_problem_certify_unique(problem::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                               settings::Ptr{cpgd_certify_settings}, control::Ptr{cpgd_control},
                                               workspace::Ptr{Cdouble}, workspace_len::Csize_t,
                                               best_point::Ptr{Cdouble}, uniqueness::Ptr{cpgd_uniqueness},
                                               err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_memory_len(problem, settings, len)
    checked() do err
        @ccall LIB.cpgd_solver_memory_len(problem::Ptr{Cvoid}, settings::Ptr{cpgd_solver_settings}, len::Ptr{Csize_t},
                                          err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_init(problem, settings, memory, memory_len, solver)
    checked() do err
        @ccall LIB.cpgd_solver_init(problem::Ptr{Cvoid}, settings::Ptr{cpgd_solver_settings}, memory::Ptr{Cdouble},
                                    memory_len::Csize_t, solver::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_warm_start(solver, measure)
    checked() do err
        @ccall LIB.cpgd_solver_warm_start(solver::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_step(solver, status)
    checked() do err
        @ccall LIB.cpgd_solver_step(solver::Ptr{Cvoid}, status::Ptr{Int32}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_run(solver, control, status)
    checked() do err
        @ccall LIB.cpgd_solver_run(solver::Ptr{Cvoid}, control::Ptr{cpgd_control}, status::Ptr{Int32},
                                   err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_run_certified(solver, settings, control, workspace, workspace_len, certificate)
    checked() do err
        @ccall LIB.cpgd_solver_run_certified(solver::Ptr{Cvoid}, settings::Ptr{cpgd_certify_settings},
                                             control::Ptr{cpgd_control}, workspace::Ptr{Cdouble},
                                             workspace_len::Csize_t, certificate::Ptr{cpgd_certificate},
                                             err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solver_inspect(solver, info)
    checked() do err
        @ccall LIB.cpgd_solver_inspect(solver::Ptr{Cvoid}, info::Ptr{cpgd_solver_info}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_memory_len(problem, particles, len)
    checked() do err
        @ccall LIB.cpgd_descent_memory_len(problem::Ptr{Cvoid}, particles::Csize_t, len::Ptr{Csize_t},
                                           err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_init(problem, algorithm, settings, initial, memory, memory_len, descent)
    checked() do err
        @ccall LIB.cpgd_descent_init(problem::Ptr{Cvoid}, algorithm::Int32, settings::Ptr{cpgd_descent_settings},
                                     initial::Ptr{cpgd_measure}, memory::Ptr{Cdouble}, memory_len::Csize_t,
                                     descent::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_warm_start(descent, measure)
    checked() do err
        @ccall LIB.cpgd_descent_warm_start(descent::Ptr{Cvoid}, measure::Ptr{cpgd_measure}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_step(descent, status)
    checked() do err
        @ccall LIB.cpgd_descent_step(descent::Ptr{Cvoid}, status::Ptr{Int32}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_run(descent, control, status)
    checked() do err
        @ccall LIB.cpgd_descent_run(descent::Ptr{Cvoid}, control::Ptr{cpgd_control}, status::Ptr{Int32},
                                    err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_descent_inspect(descent, info)
    checked() do err
        @ccall LIB.cpgd_descent_inspect(descent::Ptr{Cvoid}, info::Ptr{cpgd_descent_info}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_cesaro_average_memory_len(dimension, atoms, len)
    checked() do err
        @ccall LIB.cpgd_cesaro_average_memory_len(dimension::Csize_t, atoms::Csize_t, len::Ptr{Csize_t},
                                                  err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_cesaro_average_init(dimension, atoms, memory, memory_len, average)
    checked() do err
        @ccall LIB.cpgd_cesaro_average_init(dimension::Csize_t, atoms::Csize_t, memory::Ptr{Cdouble},
                                            memory_len::Csize_t, average::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_cesaro_average_push(average, iterate)
    checked() do err
        @ccall LIB.cpgd_cesaro_average_push(average::Ptr{Cvoid}, iterate::Ptr{cpgd_measure},
                                            err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_cesaro_average_measure(average, measure)
    checked() do err
        @ccall LIB.cpgd_cesaro_average_measure(average::Ptr{Cvoid}, measure::Ptr{cpgd_measure},
                                               err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_likelihood_bound_workspace_len(data, weights, settings, len)
    checked() do err
        @ccall LIB.cpgd_likelihood_bound_workspace_len(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble},
                                                       settings::Ptr{cpgd_likelihood_bound_settings}, len::Ptr{Csize_t},
                                                       err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_likelihood_bound(data, weights, settings, cells, count, log_densities, workspace, workspace_len, bound)
    checked() do err
        @ccall LIB.cpgd_likelihood_bound(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble},
                                         settings::Ptr{cpgd_likelihood_bound_settings}, cells::Ptr{Cdouble},
                                         count::Csize_t, log_densities::Ptr{Cdouble}, workspace::Ptr{Cdouble},
                                         workspace_len::Csize_t, bound::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_string_free(string)
    @ccall LIB.cpgd_string_free(string::Ptr{Cchar})::Cvoid
end

function cpgd_solve(data, weights, tau, kappa, settings, control, solution)
    checked() do err
        @ccall LIB.cpgd_solve(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, tau::Cdouble, kappa::Cdouble,
                              settings::Ptr{cpgd_solve_settings}, control::Ptr{cpgd_control}, solution::Ptr{Ptr{Cvoid}},
                              err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_certify(data, weights, solution, settings, control, certificate)
    checked() do err
        @ccall LIB.cpgd_certify(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, solution::Ptr{Cvoid},
                                settings::Ptr{cpgd_certify_settings}, control::Ptr{cpgd_control},
                                certificate::Ptr{cpgd_certificate}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_certify_unique(data, weights, solution, settings, control, certificate, uniqueness)
    checked() do err
        @ccall LIB.cpgd_certify_unique(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, solution::Ptr{Cvoid},
                                       settings::Ptr{cpgd_certify_settings}, control::Ptr{cpgd_control},
                                       certificate::Ptr{cpgd_certificate}, uniqueness::Ptr{cpgd_uniqueness},
                                       err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solution_new(tau, kappa, domain, measure, solution)
    checked() do err
        @ccall LIB.cpgd_solution_new(tau::Cdouble, kappa::Cdouble, domain::Ptr{cpgd_domain}, measure::Ptr{cpgd_measure},
                                     solution::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solution_inspect(solution, info)
    checked() do err
        @ccall LIB.cpgd_solution_inspect(solution::Ptr{Cvoid}, info::Ptr{cpgd_solution_info},
                                         err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solution_to_json(solution, json)
    checked() do err
        @ccall LIB.cpgd_solution_to_json(solution::Ptr{Cvoid}, json::Ptr{Ptr{Cchar}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solution_from_json(json, len, solution)
    checked() do err
        @ccall LIB.cpgd_solution_from_json(json::Ptr{Cchar}, len::Csize_t, solution::Ptr{Ptr{Cvoid}},
                                           err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_solution_free(solution)
    @ccall LIB.cpgd_solution_free(solution::Ptr{Cvoid})::Cvoid
end

function cpgd_mixture_new(dimension, components, weights, means, std_devs, columns, mixture)
    checked() do err
        @ccall LIB.cpgd_mixture_new(dimension::Csize_t, components::Csize_t, weights::Ptr{Cdouble}, means::Ptr{Cdouble},
                                    std_devs::Ptr{Cdouble}, columns::Ptr{Ptr{Cchar}}, mixture::Ptr{Ptr{Cvoid}},
                                    err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_from_solution(solution, mixture)
    checked() do err
        @ccall LIB.cpgd_mixture_from_solution(solution::Ptr{Cvoid}, mixture::Ptr{Ptr{Cvoid}},
                                              err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_inspect(mixture, info)
    checked() do err
        @ccall LIB.cpgd_mixture_inspect(mixture::Ptr{Cvoid}, info::Ptr{cpgd_mixture_info}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_covariances(mixture, covariances)
    checked() do err
        @ccall LIB.cpgd_mixture_covariances(mixture::Ptr{Cvoid}, covariances::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_predict_with(mixture, data, settings, labels, probabilities, log_density)
    checked() do err
        @ccall LIB.cpgd_mixture_predict_with(mixture::Ptr{Cvoid}, data::Ptr{cpgd_matrix},
                                             settings::Ptr{cpgd_predict_settings}, labels::Ptr{Csize_t},
                                             probabilities::Ptr{Cdouble}, log_density::Ptr{Cdouble},
                                             err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_sample(mixture, count, seed, labels, rows)
    checked() do err
        @ccall LIB.cpgd_mixture_sample(mixture::Ptr{Cvoid}, count::Csize_t, seed::UInt64, labels::Ptr{Csize_t},
                                       rows::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_to_json(mixture, json)
    checked() do err
        @ccall LIB.cpgd_mixture_to_json(mixture::Ptr{Cvoid}, json::Ptr{Ptr{Cchar}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_from_json(json, len, mixture)
    checked() do err
        @ccall LIB.cpgd_mixture_from_json(json::Ptr{Cchar}, len::Csize_t, mixture::Ptr{Ptr{Cvoid}},
                                          err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_free(mixture)
    @ccall LIB.cpgd_mixture_free(mixture::Ptr{Cvoid})::Cvoid
end

function cpgd_mixture_score(mixture, data, weights, settings, log_likelihood, bic, aic)
    checked() do err
        @ccall LIB.cpgd_mixture_score(mixture::Ptr{Cvoid}, data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble},
                                      settings::Ptr{cpgd_predict_settings}, log_likelihood::Ptr{Cdouble},
                                      bic::Ptr{Cdouble}, aic::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_transport_cost(mixture, other, ground, cost)
    checked() do err
        @ccall LIB.cpgd_mixture_transport_cost(mixture::Ptr{Cvoid}, other::Ptr{Cvoid}, ground::Int32,
                                               cost::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_mixture_kl_divergence(mixture, other, draws, seed, divergence)
    checked() do err
        @ccall LIB.cpgd_mixture_kl_divergence(mixture::Ptr{Cvoid}, other::Ptr{Cvoid}, draws::Csize_t, seed::UInt64,
                                              divergence::Ptr{Cdouble}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_prove(data, weights, model, settings, control, proof)
    checked() do err
        @ccall LIB.cpgd_prove(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, model::Ptr{Cvoid},
                              settings::Ptr{cpgd_prove_settings}, control::Ptr{cpgd_control}, proof::Ptr{Ptr{Cvoid}},
                              err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_proof_inspect(proof, info)
    checked() do err
        @ccall LIB.cpgd_proof_inspect(proof::Ptr{Cvoid}, info::Ptr{cpgd_proof_info}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_proof_least_bic(proof, components, bic)
    checked() do err
        @ccall LIB.cpgd_proof_least_bic(proof::Ptr{Cvoid}, components::Csize_t, bic::Ptr{Cdouble},
                                        err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_proof_to_json(proof, json)
    checked() do err
        @ccall LIB.cpgd_proof_to_json(proof::Ptr{Cvoid}, json::Ptr{Ptr{Cchar}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_proof_evidence(proof, json)
    checked() do err
        @ccall LIB.cpgd_proof_evidence(proof::Ptr{Cvoid}, json::Ptr{Ptr{Cchar}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_proof_free(proof)
    @ccall LIB.cpgd_proof_free(proof::Ptr{Cvoid})::Cvoid
end

function cpgd_fit_new(data, weights, settings, control, fit)
    checked() do err
        @ccall LIB.cpgd_fit_new(data::Ptr{cpgd_matrix}, weights::Ptr{Cdouble}, settings::Ptr{cpgd_fit_settings},
                                control::Ptr{cpgd_control}, fit::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_fit_inspect(fit, info)
    checked() do err
        @ccall LIB.cpgd_fit_inspect(fit::Ptr{Cvoid}, info::Ptr{cpgd_fit_info}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_fit_path_step(fit, index, step)
    checked() do err
        @ccall LIB.cpgd_fit_path_step(fit::Ptr{Cvoid}, index::Csize_t, step::Ptr{cpgd_path_step},
                                      err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_fit_to_json(fit, json)
    checked() do err
        @ccall LIB.cpgd_fit_to_json(fit::Ptr{Cvoid}, json::Ptr{Ptr{Cchar}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_fit_from_json(json, len, fit)
    checked() do err
        @ccall LIB.cpgd_fit_from_json(json::Ptr{Cchar}, len::Csize_t, fit::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end

function cpgd_fit_free(fit)
    @ccall LIB.cpgd_fit_free(fit::Ptr{Cvoid})::Cvoid
end

function cpgd_fit_stream(source, settings, control, fit)
    checked() do err
        @ccall LIB.cpgd_fit_stream(source::Ptr{cpgd_source}, settings::Ptr{cpgd_fit_settings},
                                   control::Ptr{cpgd_control}, fit::Ptr{Ptr{Cvoid}}, err::Ptr{cpgd_error})::Int32
    end
end
