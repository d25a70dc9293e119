# Whatever stops the work is signalled again, with the result so far. .ci/hosts also runs this under valgrind.
library(cpgd)
x <- faithful$eruptions[1:60]
solve <- function(on_progress) cpgd_solve(x, 0.3, 0.01, on_progress = on_progress)
caught <- function(expression) tryCatch(expression, error = identity, interrupt = identity)
solution <- solve(NULL)

own <- caught(solve(function(...) stop(errorCondition("on purpose", class = "own"))))
kept <- cpgd_partial()
timed <- caught(solve(function(...) {
  setTimeLimit(elapsed = 0.01, transient = TRUE)
  repeat Sys.sleep(0.01)
}))
stopifnot(
  "an error keeps its class and message" = inherits(own, "own") && conditionMessage(own) == "on purpose",
  "and has the result so far" = inherits(own$partial, "cpgd_solution") && own$partial$status == "interrupted",
  "which is also kept" = identical(kept, own$partial),
  "R's time limit is an error too" = inherits(timed, "error") && timed$partial$status == "interrupted",
  "handlers further out are reached" =
    identical(tryCatch(solve(function(...) warning("w")), warning = function(w) 7), 7),
  "TRUE stops the work with a warning" = inherits(tryCatch(solve(function(...) TRUE), warning = identity), "warning"),
  "and a status" = suppressWarnings(solve(function(...) TRUE))$status == "interrupted",
  "the next call is not interrupted" = solve(function(...) NULL)$status == "converged",
  "an error after a handle is made is raised" = inherits(caught(cpgd_certify(cbind(x, x), solution)), "cpgd_error")
)

solver <- cpgd_solver(cpgd_problem(x, 0.3, 0.01))
inside <- caught(cpgd_run(solver, on_progress = function(...) cpgd_step(solver)))
stopifnot(
  "a running solver refuses a step" = inherits(inside, "cpgd_error") && inside$partial$status == "interrupted",
  "and goes on afterwards" = cpgd_run(solver)$status == "converged"
)

# A real SIGINT, sent from the progress callback so that it arrives in the middle of the work. On Windows it would
# end the process.
if (.Platform$OS.type == "unix") {
  ctrl_c <- function(stage, done, total) {
    if (stage %in% c("refine", "certify")) tools::pskill(Sys.getpid(), tools::SIGINT)
    FALSE
  }
  stopped <- caught(for (replicate in 1:3) try(cpgd(x, on_progress = ctrl_c)))
  fit <- stopped$partial
  certificate <- caught(cpgd_certify(x, solution, on_progress = ctrl_c))$partial
  stopifnot(
    "Ctrl-C ends a loop, even through try" = inherits(stopped, "interrupt") && replicate == 1,
    "the mixture so far is usable" = all.equal(sum(predict(fit, type = "log_density")), fit$log_likelihood),
    "and says that it is cut short" = fit$status == "interrupted",
    "the bounds so far are true" = certificate$status == "interrupted" && certificate$lower_bound <= solution$objective
  )
}
