# A real SIGINT, sent from the progress callback so that it arrives in the middle of the work.
library(cpgd)
x <- faithful$eruptions[1:60]
ctrl_c <- function(stage, done, total) {
  if (stage %in% c("refine", "certify")) tools::pskill(Sys.getpid(), tools::SIGINT)
  FALSE
}
warned <- FALSE
fit <- withCallingHandlers(cpgd(x, on_progress = ctrl_c), warning = function(w) warned <<- TRUE)
solution <- cpgd_solve(x, 0.3, 0.01)
certificate <- suppressWarnings(cpgd_certify(x, solution, on_progress = ctrl_c))
status_with <- function(f) suppressWarnings(cpgd_solve(x, 0.3, 0.01, on_progress = f))$status
stopifnot(
  "Ctrl-C is a status, with a warning" = fit$status == "interrupted" && warned,
  "the mixture so far is usable" = all.equal(sum(predict(fit, type = "log_density")), fit$log_likelihood),
  "the bounds so far are true" = certificate$status == "interrupted" && certificate$lower_bound <= solution$objective,
  "TRUE stops the work" = status_with(function(...) TRUE) == "interrupted",
  "so does an error" = status_with(function(...) stop("on purpose")) == "interrupted",
  "the next call is not interrupted" = status_with(function(...) NULL) == "converged",
  "an error after a handle is made is raised" = inherits(try(cpgd_certify(cbind(x, x), solution), TRUE), "try-error")
)
