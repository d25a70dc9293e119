# Tables, measures and domains, and their C forms.

const Cells = AbstractVecOrMat{<:Union{Real,Missing}}

doubles(array) = convert(Vector{Float64}, vec(array))

has_missing(data) = any(ismissing, data)

"For data in which the library would take a NaN for a missing cell."
function refuse_nan(data)
    any(isnan, skipmissing(data)) && throw(ArgumentError("the data have a NaN, which is not `missing`"))
    return nothing
end

"The cells as a matrix of doubles, with NaN for `missing`. A `Matrix{Float64}` is not copied."
cells_of(data::AbstractVector) = cells_of(reshape(data, :, 1))
function cells_of(data::AbstractMatrix)
    has_missing(data) || return convert(Matrix{Float64}, data)
    refuse_nan(data)
    return convert(Matrix{Float64}, coalesce.(data, NaN))
end

function c_matrix(data::Cells)
    cells = cells_of(data)
    n, d = size(cells)
    return boxed(cpgd_matrix(pointer(cells), n, d, 1, n), cells)
end

c_weights(::Nothing, data) = C_NULL
function c_weights(weights, data)
    require(length(weights) == size(data, 1), "weights needs one value for each row")
    return doubles(weights)
end

"The number of axes d of some points or tangent vectors. A point is the d means, then the d standard deviations."
function dimension(x, others...)
    require(iseven(length(x)) && all(other -> length(other) == length(x), others), "points need the same even length")
    return div(length(x), 2)
end

"A discrete measure: a weight `omega[j]` and a point `points[:, j]` for each atom."
struct Measure
    omega::Vector{Float64}
    points::Matrix{Float64}
end

function read_measure(raw::cpgd_measure)
    width, p = 2 * Int(raw.dimension), Int(raw.len)
    return Measure(copied(raw.omega, p), reshape(copied(raw.points, width * p), width, p))
end

function c_measure(mu::Measure)
    width, p = size(mu.points)
    require(iseven(width) && length(mu.omega) == p, "each omega needs one column of points, of even length")
    return boxed(cpgd_measure(div(width, 2), p, pointer(mu.omega), pointer(mu.points)), mu)
end

"A box of points, from `lower` = [t_min; u_min] to `upper` = [t_max; u_max]."
struct Domain
    lower::Vector{Float64}
    upper::Vector{Float64}
end

function c_domain(domain::Domain)
    d = dimension(domain.lower, domain.upper)
    return boxed(cpgd_domain(d, pointer(domain.lower), pointer(domain.upper)), domain)
end

"The paper's grid initialisation, with so many cells along each of the 2d coordinates."
function grid(domain::Domain, counts)
    width, p = 2 * dimension(domain.lower, counts), prod(counts)
    mu = Measure(zeros(p), zeros(width, p))
    cpgd_domain_grid(c_domain(domain), Csize_t[count for count in counts], p, mu.omega, mu.points)
    return mu
end

"The nearest point of `domain` in the Euclidean distance, or with `tau` in the Fisher-Rao distance."
function project(domain::Domain, x; tau=nothing)
    dimension(x, domain.lower)
    nearest = copy(doubles(x))
    if tau === nothing
        cpgd_domain_project(c_domain(domain), nearest)
    else
        cpgd_geometry_project(tau, c_domain(domain), nearest)
    end
    return nearest
end
