# Threads, time limits, progress and Ctrl-C.

const STAGES = (compress=CPGD_STAGE_COMPRESS, norm=CPGD_STAGE_NORM, solve=CPGD_STAGE_SOLVE,
                certify=CPGD_STAGE_CERTIFY, refine=CPGD_STAGE_REFINE, prove=CPGD_STAGE_PROVE)

"Whether Ctrl-C or `on_progress` asks to stop. Within a call, a pending Ctrl-C is taken here and nowhere else."
function asks_to_stop(on_progress, stage, done, total)
    try
        return reenable_sigint() do
            on_progress !== nothing && on_progress(name_of(STAGES, stage), done, total) === true
        end
    catch thrown
        thrown isa InterruptException || rethrow()
        return true
    end
end

function progress_callback(user, stage, done, total)
    return guarded(on_progress -> !asks_to_stop(on_progress[], stage, done, total), user)
end

"The keywords that every long call takes."
function c_control(; threads=1, time_limit=nothing, on_progress=nothing)
    # Only a mutable object has an address.
    holder = Ref{Any}(on_progress)
    callback = @cfunction(progress_callback, Int32, (Ptr{Cvoid}, Int32, UInt64, UInt64))
    raw = cpgd_control(; on_progress=callback, user=pointer_from_objref(holder), threads=setting(threads),
                       time_limit=setting(time_limit))
    return boxed(raw, holder)
end
