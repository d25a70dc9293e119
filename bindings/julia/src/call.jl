# The errors, the outputs and the settings of the C functions.

"A failure in the library. Positions in `message` count from 0."
struct CPGDError <: Exception
    code::Int
    message::String
end

Base.showerror(io::IO, e::CPGDError) = print(io, "CPGDError: ", e.message)

"Calls `f` with a place for an error, and throws the error if `f` returns a failure."
function checked(f)
    err = Ref{cpgd_error}()
    code = with_callbacks(() -> f(err))
    code == CPGD_OK && return nothing

    bytes = UInt8[byte % UInt8 for byte in Iterators.takewhile(!iszero, err[].message)]
    throw(CPGDError(code, String(bytes)))
end

"The `T` that `f(out)` writes."
function output(f, ::Type{T}) where {T}
    out = Ref{T}()
    f(out)
    return out[]
end

"The array of this shape that `f(out)` writes."
function outputs(f, shape...)
    out = zeros(shape...)
    f(out)
    return out
end

"A place for a result whose first field is its size."
function sized(::Type{T}) where {T}
    out = Ref{T}()
    GC.@preserve out unsafe_store!(Ptr{Csize_t}(Base.unsafe_convert(Ptr{T}, out)), sizeof(T))
    return out
end

"As `output`, for a result whose first field is its size."
function report(f, ::Type{T}) where {T}
    out = sized(T)
    f(out)
    return out[]
end

"The string that `f(out)` allocates."
function take_string(f)
    text = output(f, Ptr{Cchar})
    try
        return text == C_NULL ? nothing : unsafe_string(text)
    finally
        cpgd_string_free(text)
    end
end

status_name(status) = Symbol(unsafe_string(cpgd_status_name(status)))

"The fields of a report that holds no pointer, as a named tuple without its size."
function plain_fields(raw)
    names = Base.tail(fieldnames(typeof(raw)))
    return NamedTuple{names}(map(name -> name == :status ? status_name(raw.status) : plain(getfield(raw, name)), names))
end

plain(value::Float64) = value
plain(value::Integer) = Int(value)
plain(value::cpgd_interval) = (value.lower, value.upper)

copied(start::Ptr{T}, len) where {T} = T[unsafe_load(start, i) for i in 1:Int(len)]
counted(start::Ptr, len) = Int.(copied(start, len))
strings(start::Ptr, len) = String[unsafe_string(text) for text in copied(start, len)]
fields_unless_null(raw::Ptr) = raw == C_NULL ? nothing : plain_fields(unsafe_load(raw))

"A matrix from the C array that holds its rows one after another."
from_rows(cells::Vector, rows, columns) = permutedims(reshape(cells, Int(columns), Int(rows)))

setting(::Nothing) = CPGD_DEFAULT
setting(value::Real) = value >= 0 ? value : throw(ArgumentError("a setting is $value, but must be at least 0"))

function choice(options::NamedTuple, name::Symbol)
    haskey(options, name) || throw(ArgumentError("$name is none of $(keys(options))"))
    return options[name]
end

"The inverse of `choice`. A later library may have codes that this package has no name for."
name_of(options::NamedTuple, code) = something(findfirst(known -> known == code, options), :other)

require(holds::Bool, message) = holds || throw(DimensionMismatch(message))
