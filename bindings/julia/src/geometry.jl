# The kernel and the Fisher-Rao geometry. These names are not exported.

"The normalised kernel K."
kernel(x, y; tau) = output(out -> cpgd_kernel_value(tau, dimension(x, y), doubles(x), doubles(y), out), Cdouble)

"The derivatives of K(x, y) in `x`."
function kernel_gradient(x, y; tau)
    return outputs(out -> cpgd_kernel_gradient(tau, dimension(x, y), doubles(x), doubles(y), out), length(x))
end

"The second derivatives of K(x, y) in `x`."
function kernel_hessian(x, y; tau)
    width = length(x)
    return outputs(out -> cpgd_kernel_hessian(tau, dimension(x, y), doubles(x), doubles(y), out), width, width)
end

"The mixed derivatives: entry (i, j) is that in `x[i]` and `y[j]`."
function kernel_mixed(x, y; tau)
    width = length(x)
    mixed = outputs(out -> cpgd_kernel_mixed(tau, dimension(x, y), doubles(x), doubles(y), out), width * width)
    return from_rows(mixed, width, width)
end

"The feature of the point `x` at the location `z`."
function feature(x, z; tau)
    require(length(z) == dimension(x), "z needs d values")
    return output(out -> cpgd_kernel_feature(tau, length(z), doubles(x), doubles(z), out), Cdouble)
end

"The factor W from a probability to a weight omega."
normalisation(x; tau) = output(out -> cpgd_kernel_normalisation(tau, dimension(x), doubles(x), out), Cdouble)

"The bound on the covariant derivative of K of order `i` in one point and `j` in the other, for `d` axes."
derivative_bound(d, i, j) = output(out -> cpgd_kernel_derivative_bound(d, i, j, out), Cdouble)

"The diagonal of the Fisher-Rao metric."
metric(x; tau) = outputs(out -> cpgd_geometry_metric(tau, dimension(x), doubles(x), out), length(x))

"The inner product of the tangent vectors `a` and `b` at `x`."
function inner_product(x, a, b; tau)
    d = dimension(x, a, b)
    return output(out -> cpgd_geometry_inner_product(tau, d, doubles(x), doubles(a), doubles(b), out), Cdouble)
end

"Gamma^t_tu, Gamma^u_tt and Gamma^u_uu, on an axis whose standard deviation is `u`."
christoffel(u; tau) = outputs(out -> cpgd_geometry_christoffel(tau, u, out), 3)

"The Fisher-Rao distance."
function distance(x, y; tau)
    return output(out -> cpgd_geometry_distance(tau, dimension(x, y), doubles(x), doubles(y), out), Cdouble)
end

"The semi-distance sqrt(-2 ln K)."
function semi_distance(x, y; tau)
    return output(out -> cpgd_geometry_semi_distance(tau, dimension(x, y), doubles(x), doubles(y), out), Cdouble)
end

"The end of the geodesic that leaves `x` with `velocity`."
function exp_map(x, velocity; tau)
    d = dimension(x, velocity)
    return outputs(out -> cpgd_geometry_exp(tau, d, doubles(x), doubles(velocity), out), 2 * d)
end

"As `exp_map`, or `nothing` if the geodesic leaves `domain`."
function exp_within(domain::Domain, x, velocity; tau)
    d, box = dimension(x, velocity, domain.lower), c_domain(domain)
    try
        return outputs(out -> cpgd_geometry_exp_within(tau, box, doubles(x), doubles(velocity), out), 2 * d)
    catch thrown
        thrown isa CPGDError && thrown.code == CPGD_ERROR_LEAVES_DOMAIN && return nothing
        rethrow()
    end
end

"The velocity at `x` that leads to `y`."
log_map(x, y; tau) = outputs(out -> cpgd_geometry_log(tau, dimension(x, y), doubles(x), doubles(y), out), length(x))

"The point of the geodesic from `x` to `y` at `time`, between 0 and 1."
function geodesic(x, y, time; tau)
    return outputs(out -> cpgd_geometry_geodesic(tau, dimension(x, y), doubles(x), doubles(y), time, out), length(x))
end

"Parallel transport of `vector` from `x` to `y`."
function transport(x, y, vector; tau)
    d = dimension(x, y, vector)
    return outputs(out -> cpgd_geometry_transport(tau, d, doubles(x), doubles(y), doubles(vector), out), 2 * d)
end
