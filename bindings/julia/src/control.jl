# Threads, time limits, progress and Ctrl-C.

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
    raw = cpgd_control(; on_progress=callback, user=pointer_from_objref(watcher), threads=setting(threads),
                       time_limit=setting(time_limit))
    control = boxed(raw, watcher)

    result = disable_sigint(() -> f(control))
    watcher.thrown === nothing || throw(watcher.thrown)
    return result
end
