# Calls into the library, and what comes back as conditions.

native <- function(.entry, ...) .Call(C_native, .entry, list(...))

# The C code calls this.
raise_library_error <- function(error) {
  message <- paste0(error$message, if (error$indexed) " (positions count from 0 here)")
  if (is.null(error$fraction)) stop(errorCondition(message, class = c("cpgd_error", "simpleError")))
  stop(errorCondition(message, fraction = error$fraction, class = c("cpgd_leaves_domain", "cpgd_error", "simpleError")))
}

raise_warning <- function(message, code) {
  warning(warningCondition(message, code = code, class = c(sprintf("cpgd_%s", code), "cpgd_warning", "simpleWarning")))
}

warn_if_interrupted <- function(result) {
  if ("interrupted" %in% c(result$status, result$uniqueness$status)) {
    raise_warning("interrupted: this is the best result so far", "stopped_early")
  }
  result
}

control <- function(threads, time_limit, on_progress) {
  list(threads = number(threads, whole = TRUE), time_limit = number(time_limit),
       on_progress = optional_function(on_progress))
}

# Runs an entry that reports progress, and gives `finish` of its result.
#
# A jump out of a progress report is paused while the library stops: see watch.c. If it was for Ctrl-C or an
# error, it resumes to the handlers here, which attach the result so far and signal the condition again.
watched <- function(entry, args, control, finish = identity) {
  watch <- native("watch")
  args <- c(args, control, list(watch = watch))

  found <- NULL
  condition <- tryCatch({
    found <- .Call(C_native, entry, args)
    native("resume", watch = watch)
  }, error = identity, interrupt = identity)

  result <- if (!is.null(found)) finish(found)
  if (!is.null(condition)) signal_again(condition, result)
  result
}

stopped <- new.env(parent = emptyenv())

cpgd_partial <- function() stopped$partial

signal_again <- function(condition, partial) {
  if (!is.null(partial)) stopped$partial <- condition$partial <- partial
  if (!inherits(condition, "interrupt")) stop(condition)

  # What R does for Ctrl-C: it tells the handlers, and returns to the top level if none takes over.
  signalCondition(condition)
  if (!is.null(partial)) message("Interrupted. cpgd_partial() gives the best result so far.")
  invokeRestart("abort")
}
