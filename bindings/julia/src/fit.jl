"A fitted mixture. `certificate` is that of the chosen BLASSO solution, and says nothing of the mixture."
struct Fit
    handle::Handle
    mixture::Mixture
    rows::Int
    total_weight::Float64
    log_likelihood::Float64
    bic::Float64
    aic::Float64
    status::Symbol
    warnings::Vector{String}
    certificate::Union{Nothing,NamedTuple}
end

free_fit(p) = ccall((:cpgd_fit_free, LIB), Cvoid, (Ptr{Cvoid},), p)

function Fit(handle::Handle)
    info = sized(cpgd_fit_info)
    checked() do err
        ccall((:cpgd_fit_inspect, LIB), Int32, (Ptr{Cvoid}, Ref{cpgd_fit_info}, Ref{cpgd_error}), handle, info, err)
    end
    f = info[]
    GC.@preserve handle begin
        # The parts belong to the fit, and the mixture may outlive it, so it is copied.
        mixture = from_json(Mixture, to_json(Mixture(Handle(identity, Ref(f.mixture)))))
        certificate = f.blasso == C_NULL ? nothing : Solution(Handle(identity, Ref(f.blasso))).certificate
        Fit(handle, mixture, f.rows, f.total_weight, f.log_likelihood, f.bic, f.aic, status_name(f.status),
            strings(f.warnings, f.warnings_len), certificate)
    end
end

const SELECTIONS = (bic=CPGD_SELECTION_BIC, held_out=CPGD_SELECTION_HELD_OUT)

"""
Fits a mixture to the rows of `data`, and finds its number of components. It also takes `threads`,
`time_limit` and `on_progress(stage, done, total)`, which stops the work by returning `true`.
"""
function fit(data; weights=nothing, columns=nothing, max_components=nothing, seed=0, tau=nothing, kappa=nothing,
             selection=:bic, refine::Bool=true, scale_columns::Bool=true, certify=false, gap=nothing,
             max_boxes=nothing, options...)
    columns === nothing || length(columns) == size(data, 2) || throw(DimensionMismatch("each column needs a name"))
    proof = [proof_settings(gap, max_boxes)]
    texts = columns === nothing ? String[] : String[String(name) for name in columns]
    handle = GC.@preserve proof texts begin
        pointers = Ptr{Cchar}[pointer(Base.unsafe_convert(Cstring, text)) for text in texts]
        GC.@preserve pointers begin
            wanted = certify || gap !== nothing ? pointer(proof) : C_NULL
            settings = cpgd_fit_settings(sizeof(cpgd_fit_settings), setting(max_components), seed, setting(tau),
                                         setting(kappa), choice(SELECTIONS, selection), refine, scale_columns,
                                         wanted, columns === nothing ? C_NULL : pointer(pointers), C_NULL, C_NULL, 0,
                                         CPGD_DEFAULT, CPGD_DEFAULT, CPGD_DEFAULT, C_NULL,
                                         CPGD_DEFAULT, CPGD_DEFAULT, CPGD_DEFAULT, CPGD_DEFAULT)
            with_table(data, weights) do matrix, copies
                with_control(; options...) do control
                    take_handle(free_fit) do out, err
                        ccall((:cpgd_fit_new, LIB), Int32,
                              (Ref{cpgd_matrix}, Ptr{Cdouble}, Ref{cpgd_fit_settings}, Ref{cpgd_control},
                               Ref{Ptr{Cvoid}}, Ref{cpgd_error}),
                              matrix, copies, settings, control, out, err)
                    end
                end
            end
        end
    end
    return Fit(handle)
end

predict(fitted::Fit, data) = predict(fitted.mixture, data)
