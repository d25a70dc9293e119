# Model and solution files, which keep every bit.

function to_json(value::Fit)
    return take_string() do json, err
        ccall((:cpgd_fit_to_json, LIB), Int32, (Ptr{Cvoid}, Ref{Ptr{Cchar}}, Ref{cpgd_error}),
              value.handle, json, err)
    end
end

function from_json(::Type{Fit}, json::String)
    handle = take_handle(free_fit) do out, err
        ccall((:cpgd_fit_from_json, LIB), Int32, (Ptr{Cchar}, Csize_t, Ref{Ptr{Cvoid}}, Ref{cpgd_error}),
              json, sizeof(json), out, err)
    end
    return Fit(handle)
end

function to_json(value::Mixture)
    return take_string() do json, err
        ccall((:cpgd_mixture_to_json, LIB), Int32, (Ptr{Cvoid}, Ref{Ptr{Cchar}}, Ref{cpgd_error}),
              value.handle, json, err)
    end
end

function from_json(::Type{Mixture}, json::String)
    handle = take_handle(free_mixture) do out, err
        ccall((:cpgd_mixture_from_json, LIB), Int32, (Ptr{Cchar}, Csize_t, Ref{Ptr{Cvoid}}, Ref{cpgd_error}),
              json, sizeof(json), out, err)
    end
    return Mixture(handle)
end

function to_json(value::Solution)
    return take_string() do json, err
        ccall((:cpgd_solution_to_json, LIB), Int32, (Ptr{Cvoid}, Ref{Ptr{Cchar}}, Ref{cpgd_error}),
              value.handle, json, err)
    end
end

function from_json(::Type{Solution}, json::String)
    handle = take_handle(free_solution) do out, err
        ccall((:cpgd_solution_from_json, LIB), Int32, (Ptr{Cchar}, Csize_t, Ref{Ptr{Cvoid}}, Ref{cpgd_error}),
              json, sizeof(json), out, err)
    end
    return Solution(handle)
end
