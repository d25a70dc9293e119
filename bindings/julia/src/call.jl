"A failure in the library. Positions in `message` count from 0."
struct CPGDError <: Exception
    code::Int
    message::String
end

Base.showerror(io::IO, e::CPGDError) = print(io, "CPGDError: ", e.message)

"Calls `f` with a place for an error, and throws the error if `f` returns a failure."
function checked(f)
    err = Ref{cpgd_error}()
    code = f(err)
    code == CPGD_OK && return nothing
    bytes = UInt8[byte % UInt8 for byte in Iterators.takewhile(!iszero, err[].message)]
    throw(CPGDError(code, String(bytes)))
end

"A place for a result whose first field is its size."
function sized(::Type{T}) where {T}
    ref = Ref{T}()
    GC.@preserve ref unsafe_store!(Ptr{Csize_t}(Base.unsafe_convert(Ptr{T}, ref)), sizeof(T))
    return ref
end

"A pointer that a finalizer releases. `ccall` keeps a `Handle` alive while it uses the pointer."
mutable struct Handle
    pointer::Ptr{Cvoid}
    Handle(release, ref::Ref{Ptr{Cvoid}}) = finalizer(handle -> release(handle.pointer), new(ref[]))
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer

setting(::Nothing) = CPGD_DEFAULT
setting(value::Real) = value >= 0 ? value : throw(ArgumentError("a setting is $value, but must be at least 0"))

function choice(options::NamedTuple, name::Symbol)
    haskey(options, name) || throw(ArgumentError("$name is none of $(keys(options))"))
    return options[name]
end

doubles(values) = convert(Vector{Float64}, vec(values))
cells_of(data::AbstractVector{<:Real}) = cells_of(reshape(data, :, 1))
cells_of(data::AbstractMatrix{<:Real}) = convert(Matrix{Float64}, data)
copied(values::Ptr, len) = [unsafe_load(values, i) for i in 1:Int(len)]
strings(values::Ptr, len) = String[unsafe_string(text) for text in copied(values, len)]

"A matrix from the C array that holds its rows one after another."
from_rows(values::Vector{Float64}, rows, columns) = permutedims(reshape(values, Int(columns), Int(rows)))

"Calls `f(matrix, weights)` with C views, which are valid only during the call."
function with_table(f, data, weights)
    cells = cells_of(data)
    n, d = size(cells)
    copies = weights === nothing ? Float64[] : doubles(weights)
    weights === nothing || length(copies) == n || throw(DimensionMismatch("weights needs one value for each row"))
    GC.@preserve cells copies begin
        f(cpgd_matrix(pointer(cells), n, d, 1, n), weights === nothing ? Ptr{Cdouble}(C_NULL) : pointer(copies))
    end
end

mutable struct Watcher
    on_progress::Any
    thrown::Any
end

const STAGES = (:compress, :norm, :solve, :certify, :refine, :prove)

# No exception may cross the library's frames, so a pending Ctrl-C is taken here and nowhere else.
function progress(user::Ptr{Cvoid}, stage::Int32, done::UInt64, total::UInt64)::Int32
    watcher = unsafe_pointer_to_objref(user)::Watcher
    try
        stop = reenable_sigint() do
            watcher.on_progress !== nothing && watcher.on_progress(get(STAGES, stage + 1, :other), done, total) === true
        end
        return Int32(stop)
    catch thrown
        thrown isa InterruptException || (watcher.thrown = thrown)
        return Int32(1)
    end
end

"Calls `f(control)`, which must put what it allocates under a finalizer before it returns."
function with_control(f; threads=1, time_limit=nothing, on_progress=nothing)
    watcher = Watcher(on_progress, nothing)
    callback = @cfunction(progress, Int32, (Ptr{Cvoid}, Int32, UInt64, UInt64))
    result = GC.@preserve watcher begin
        user = pointer_from_objref(watcher)
        control = cpgd_control(sizeof(cpgd_control), callback, user, setting(threads), setting(time_limit))
        disable_sigint(() -> f(control))
    end
    watcher.thrown === nothing || throw(watcher.thrown)
    return result
end

proof_settings(gap, max_boxes) =
    cpgd_certify_settings(sizeof(cpgd_certify_settings), setting(gap), setting(max_boxes), CPGD_DEFAULT)

status_name(status) = Symbol(unsafe_string(ccall((:cpgd_status_name, LIB), Ptr{Cchar}, (Int32,), status)))

"The string that `f(json, err)` allocates."
function take_string(f)
    json = Ref{Ptr{Cchar}}()
    checked(err -> f(json, err))
    try
        return unsafe_string(json[])
    finally
        ccall((:cpgd_string_free, LIB), Cvoid, (Ptr{Cchar},), json[])
    end
end

"The handle that `f(out, err)` allocates."
function take_handle(f, release)
    out = Ref{Ptr{Cvoid}}()
    checked(err -> f(out, err))
    return Handle(release, out)
end
