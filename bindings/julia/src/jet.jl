# Jets: a value, then its first derivatives, then its second ones row by row. `width` is 2d, and `order` a C constant.

const ORDERS = (value=CPGD_ORDER_VALUE, gradient=CPGD_ORDER_GRADIENT, hessian=CPGD_ORDER_HESSIAN)

jet_length(width, order) = sum(width^power for power in 0:order)

"The `value`, `gradient` and `hessian` in a jet, with `nothing` for those past `order`."
function jet_parts(jet, width, order)
    slopes = order >= CPGD_ORDER_GRADIENT ? jet[2:(1 + width)] : nothing
    curvatures = order >= CPGD_ORDER_HESSIAN ? from_rows(jet[(2 + width):end], width, width) : nothing
    return (value=jet[1], gradient=slopes, hessian=curvatures)
end

"The inverse of `jet_parts`. What is past `order` is not read."
function flat_jet(parts, width, order)
    jet = Float64[parts.value]
    if order >= CPGD_ORDER_GRADIENT
        require(length(parts.gradient) == width, "the gradient needs 2d values")
        append!(jet, parts.gradient)
    end
    if order >= CPGD_ORDER_HESSIAN
        require(size(parts.hessian) == (width, width), "the Hessian needs 2d by 2d values")
        append!(jet, vec(permutedims(parts.hessian)))
    end
    return jet
end
