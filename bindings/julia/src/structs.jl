# The structs and constants of cpgd.h, under their C names.

const CPGD_OK = 0
const CPGD_DEFAULT = -1
const CPGD_ALGORITHM_EUCLIDEAN = 0
const CPGD_ALGORITHM_NATURAL = 1
const CPGD_ALGORITHM_RIEMANNIAN = 2
const CPGD_ALGORITHM_LOG_SCALE = 3
const CPGD_ALGORITHM_GUARDED = 4
const CPGD_ALGORITHM_BACKTRACKING = 5
const CPGD_ALGORITHM_ADAGRAD = 6
const CPGD_SELECTION_BIC = 0
const CPGD_SELECTION_HELD_OUT = 1

struct cpgd_error
    code::Int32
    index::Csize_t
    coordinate::Csize_t
    value::Cdouble
    message::NTuple{512,Cchar}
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

struct cpgd_domain
    dimension::Csize_t
    lower::Ptr{Cdouble}
    upper::Ptr{Cdouble}
end

struct cpgd_interval
    lower::Cdouble
    upper::Cdouble
end

struct cpgd_control
    size::Csize_t
    on_progress::Ptr{Cvoid}
    user::Ptr{Cvoid}
    threads::Int64
    time_limit::Cdouble
end

struct cpgd_certify_settings
    size::Csize_t
    gap::Cdouble
    max_boxes::Int64
    open_boxes::Int64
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

struct cpgd_solve_settings
    size::Csize_t
    u_min::Cdouble
    u_max::Cdouble
    algorithm::Int32
    particles::Int64
    alpha::Cdouble
    beta::Cdouble
    max_iterations::Int64
    certify::Ptr{cpgd_certify_settings}
    seed::UInt64
    unique::Int32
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

struct cpgd_prove_settings
    size::Csize_t
    bic_gap::Cdouble
    min_std_devs::Ptr{Cdouble}
    min_std_devs_len::Csize_t
    same_count::Int32
    max_nodes::Int64
    open_nodes::Int64
    sampling_weights::Int32
    missing::Int32
end

struct cpgd_fit_settings
    size::Csize_t
    max_components::Int64
    seed::UInt64
    tau::Cdouble
    kappa::Cdouble
    selection::Int32
    refine::Int32
    scale_columns::Int32
    certify::Ptr{cpgd_certify_settings}
    columns::Ptr{Ptr{Cchar}}
    prove::Ptr{cpgd_prove_settings}
    min_std_devs::Ptr{Cdouble}
    min_std_devs_len::Csize_t
    components::Int64
    first_count::Int64
    last_count::Int64
    start::Ptr{Cvoid}
    decorrelate::Int32
    sampling_weights::Int32
    intervals::Int32
    missing::Int32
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
