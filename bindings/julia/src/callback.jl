# Calls from the library back into Julia. No exception may unwind through the library's frames.

const CALLBACK_SUCCESS = Int32(0)
const CALLBACK_FAILURE = Int32(1)

"The key under which a task keeps what the callbacks of its present call have thrown."
const THROWN = :cpgd_thrown_by_callbacks

"Calls `f()`, which enters the library, and then throws the first exception that a callback met."
function with_callbacks(f)
    thrown = Any[]

    # A callback may yield. The library's frames are then on the task's stack, so it must keep its thread.
    task = current_task()
    was_sticky = task.sticky
    task.sticky = true

    # Ctrl-C could otherwise be thrown on the way into a callback, before its `try`.
    result = try
        task_local_storage(() -> disable_sigint(f), THROWN, thrown)
    finally
        task.sticky = was_sticky
    end

    isempty(thrown) || throw(first(thrown))
    return result
end

"The body of every callback. `f` takes the object at `user`, and returns whether it has succeeded."
function guarded(f, user)
    try
        return f(unsafe_pointer_to_objref(user)) ? CALLBACK_SUCCESS : CALLBACK_FAILURE
    catch thrown
        push!(task_local_storage(THROWN), thrown)
        return CALLBACK_FAILURE
    end
end

"Writes `numbers` to a C array, which the caller knows to be long enough."
function store!(start::Ptr{Cdouble}, numbers)
    for (i, number) in enumerate(numbers)
        unsafe_store!(start, number, i)
    end
end
