# Fitting a mixture to rows that come in blocks, alone or as one of several ranks.

"What the callbacks of one `fit_stream` share."
mutable struct Stream
    start_pass::Any
    sum::Any
    dimension::Int
    # The blocks of the present pass.
    blocks::Any
    # What `iterate` takes after them: nothing at first, and then its state.
    position::Tuple
    # The arrays of the present block, which the library reads until it asks for the next.
    roots::Vector{Any}
end

"The next rows of the pass and their weights, or `nothing` at its end."
function next_block!(stream::Stream)
    while true
        next = iterate(stream.blocks, stream.position...)
        next === nothing && return nothing

        block, iteration_state = next
        stream.position = (iteration_state,)
        rows, weights = block isa Tuple ? block : (block, nothing)

        # The library would take an empty block for the end.
        size(rows, 1) > 0 && return (rows, weights)
    end
end

"Points the C `block` and `weights` at the next rows. At the end of a pass they stay empty, as they came."
function give_block!(stream::Stream, index, block, weights)
    if index == 0
        stream.blocks = stream.start_pass()
        stream.position = ()
    end

    next = next_block!(stream)
    next === nothing && return nothing
    rows, copies = next
    require(size(rows, 2) == stream.dimension, "each block needs `dimension` columns")

    # The library is told that NaN is a missing cell, since any later block may have one.
    refuse_nan(rows)
    stream.roots = Any[]
    cells = cells_of(rows)
    n, d = size(cells)
    unsafe_store!(block, cpgd_matrix(pin!(stream.roots, cells), n, d, 1, n))
    if copies !== nothing
        unsafe_store!(weights, pin!(stream.roots, c_weights(copies, rows)))
    end
    return nothing
end

function block_callback(user, index, block, weights)
    return guarded(user) do stream
        give_block!(stream, index, block, weights)
        return true
    end
end

function sum_callback(user, values, len)
    return guarded(user) do stream
        totals = copied(values, len)
        stream.sum(totals)
        require(length(totals) == len, "`sum` must keep the length of its argument")
        store!(values, totals)
        return true
    end
end

"""
    fit_stream(blocks; dimension, rank=0, sum=nothing, ...)

As `fit`, for rows of `dimension` columns that are too many for memory. `blocks` can be iterated many times, or is a
function that starts a pass. Each block is some rows, or a tuple `(rows, weights)`. Every pass must give the same rows
in the same order.

Processes that share a fit each give their `rank`, from 0, and a `sum(values)` that replaces each of the values by its
sum over them all.
"""
function fit_stream(blocks; dimension::Integer, rank::Integer=0, sum=nothing, options...)
    blocks isa Cells && throw(ArgumentError("fit_stream takes blocks of rows: for one table, use fit"))
    settings, control = fit_arguments(dimension, true; options...)

    start_pass = blocks isa Function ? blocks : Returns(blocks)
    stream = Stream(start_pass, sum, dimension, (), (), Any[])
    on_block = @cfunction(block_callback, Int32, (Ptr{Cvoid}, Csize_t, Ptr{cpgd_matrix}, Ptr{Ptr{Cdouble}}))
    on_sum = @cfunction(sum_callback, Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t))
    raw = cpgd_source(; user=pointer_from_objref(stream), columns=dimension, block=on_block,
                      sum=(sum === nothing ? C_NULL : on_sum), rank=rank)
    source = boxed(raw, stream)

    return read_fit(owned(out -> cpgd_fit_stream(source, settings, control, out), cpgd_fit_free))
end
