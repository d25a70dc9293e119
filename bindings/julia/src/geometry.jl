# A point is the means, then as many standard deviations. These names are not exported.

function dimension(x, others...)
    iseven(length(x)) && all(other -> length(other) == length(x), others) ||
        throw(DimensionMismatch("points need the same even length"))
    return div(length(x), 2)
end

"The normalised kernel K."
function kernel(x, y; tau)
    d, out = dimension(x, y), Ref{Cdouble}()
    checked() do err
        ccall((:cpgd_kernel_value, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), doubles(y), out, err)
    end
    return out[]
end

"The factor W from a probability to a weight omega."
function normalisation(x; tau)
    d, out = dimension(x), Ref{Cdouble}()
    checked() do err
        ccall((:cpgd_kernel_normalisation, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), out, err)
    end
    return out[]
end

"The Fisher-Rao distance."
function distance(x, y; tau)
    d, out = dimension(x, y), Ref{Cdouble}()
    checked() do err
        ccall((:cpgd_geometry_distance, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), doubles(y), out, err)
    end
    return out[]
end

"The end of the geodesic that leaves `x` with `velocity`."
function exp_map(x, velocity; tau)
    d, out = dimension(x, velocity), zeros(length(x))
    checked() do err
        ccall((:cpgd_geometry_exp, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), doubles(velocity), out, err)
    end
    return out
end

"The velocity at `x` that leads to `y`."
function log_map(x, y; tau)
    d, out = dimension(x, y), zeros(length(x))
    checked() do err
        ccall((:cpgd_geometry_log, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), doubles(y), out, err)
    end
    return out
end

"Parallel transport of `vector` from `x` to `y`."
function transport(x, y, vector; tau)
    d, out = dimension(x, y, vector), zeros(length(x))
    checked() do err
        ccall((:cpgd_geometry_transport, LIB), Int32,
              (Cdouble, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}, Ref{cpgd_error}),
              tau, d, doubles(x), doubles(y), doubles(vector), out, err)
    end
    return out
end
