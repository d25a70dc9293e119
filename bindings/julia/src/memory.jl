# Pointers, and what must stay alive while they are in use. No result holds one.

"A pointer with the objects that it points into. `ccall` keeps them alive while it uses the pointer."
mutable struct Rooted{T}
    address::Ptr{T}
    roots::Vector{Any}
end

function Base.unsafe_convert(::Type{Ptr{T}}, rooted::Rooted{T}) where {T}
    if rooted.address == C_NULL
        throw(ArgumentError("a problem or a solver cannot be copied or serialized: build it again"))
    end
    return rooted.address
end

# A copy would point into the original's memory, and not keep it alive. `serialize` also gives NULL.
Base.deepcopy_internal(::Rooted{T}, ::IdDict) where {T} = Rooted(Ptr{T}(C_NULL), Any[])

"A pointer to a copy of the C struct `raw`, whose own pointers lead into `roots`."
function boxed(raw, roots)
    box = [raw]
    return Rooted(pointer(box), Any[box, roots])
end

"A pointer for the field of a C struct. It is valid for as long as `roots` lives."
function pin!(roots, array::Array)
    push!(roots, array)
    return pointer(array)
end

function pin!(roots, rooted::Rooted)
    push!(roots, rooted)
    return rooted.address
end

pin!(roots, ::Nothing) = C_NULL

"The names as an array of C strings, which are valid for as long as `roots` lives."
function pin_names!(roots, names)
    texts = String[String(name) for name in names]
    push!(roots, texts)
    return pin!(roots, Ptr{Cchar}[pointer(Base.unsafe_convert(Cstring, text)) for text in texts])
end

pin_names!(roots, ::Nothing) = C_NULL

"As many doubles as `f(len)` asks for."
workspace(f) = Vector{Float64}(undef, output(f, Csize_t))

"The handle of the core that `f(memory, out)` builds in `memory`. It keeps alive what it has `borrowed`."
function built(f, memory, borrowed...)
    return Rooted(output(out -> f(memory, out), Ptr{Cvoid}), Any[memory, borrowed])
end

"The handle that `f(out)` allocates, which a finalizer releases."
function owned(f, release)
    # The finalizer comes first, since `f` may write the handle and then throw for a callback. NULL may be released.
    out = Ref{Ptr{Cvoid}}(C_NULL)
    finalizer(place -> release(place[]), out)

    f(out)
    return Rooted(out[], Any[out])
end
