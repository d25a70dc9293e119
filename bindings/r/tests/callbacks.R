# An observation of the user's own, and rows in blocks. .ci/hosts also runs this under valgrind.
source("common/helpers.R")
caught <- function(expression) tryCatch(expression, error = identity, interrupt = identity)
on_purpose <- function(...) stop(errorCondition("on purpose", class = "own"))

x <- c(-2.3, -2, -1.9, -1.6, 1.7, 2, 2.1, 2.4)
tau <- 0.5
rows <- cpgd_problem(x, tau, 0.01)
wrapped <- function(point, order) cpgd_data_term(rows, point, order)
own <- function(data_term = wrapped, ...) cpgd_problem(cpgd_observation(1, data_term, ...), tau, 0.01, rows$domain)
solved <- function(problem, ...) cpgd_run(cpgd_solver(problem, particles = 8), ...)

# The data term by its definition, at a shift from the point (1.2, 0.7) in the local frame.
v <- sqrt(0.7^2 + tau^2 / 2)
defined <- function(shift) {
  width <- v * exp(shift[2])
  mean(dnorm(x, 1.2 + v * shift[1], sqrt(width^2 + tau^2 / 2))) * (4 * pi * width^2)^0.25
}
term <- cpgd_data_term(rows, c(1.2, 0.7), 2)
norm <- cpgd_norm_squared(rows)
stopifnot(
  "the data term is its definition" = all.equal(term$value, defined(c(0, 0)), tolerance = 1e-13),
  "with its slopes" = all.equal(term$gradient, apply(diag(1e-5, 2), 1, function(h) defined(h) - defined(-h)) / 2e-5),
  "and curvatures" = all.equal(term$hessian, stats::optimHess(c(0, 0), defined), tolerance = 1e-5),
  "the norm is enclosed" = findInterval(mean(dnorm(outer(x, x, "-"), 0, tau)), norm) == 1 && diff(norm) < 1e-11
)

expected <- solved(rows)
optimum <- cpgd_objective(rows, expected)
certificate <- cpgd_certify(own(norm_squared = function() norm), expected, gap = 1e-2, threads = 4)
unbounded <- own(function(...) wrapped(...)[c("value", "gradient", "hessian")], function() norm,
                 function(fraction) x[1 + floor(8 * fraction)])
stopifnot(
  "callbacks with bounds are certified" = certificate$status == "certified" && certificate$lower_bound <= optimum,
  "without them the solver works" = all.equal(solved(unbounded)$relative_objective, expected$relative_objective),
  "and the certificate refuses" = fails(cpgd_certify(unbounded, expected), "no error bounds"),
  "as it does without the norm" = fails(cpgd_certify(own(), expected), "no error bounds"),
  "a data term's error keeps its class" = inherits(caught(cpgd_first_variation(own(on_purpose), expected)), "own"),
  "as does an error in the norm" = inherits(caught(own(norm_squared = on_purpose)), "own"),
  "and one in a suggestion" = inherits(caught(solved(own(suggest_mean = on_purpose))), "own"),
  "and one in an observation inside another" =
    inherits(caught(solved(own(function(...) cpgd_data_term(own(on_purpose), ...)))), "own"),
  "handlers further out are reached" = tryCatch(solved(own(function(...) warning("w"))), warning = function(w) 7) == 7,
  "the next call is sound" = all.equal(cpgd_first_variation(own(), expected), cpgd_first_variation(rows, expected)),
  "a missing gradient is named" = fails(solved(own(function(...) list(value = 1))), "the gradient from data_term"),
  "a wrong mean is named" = fails(solved(own(suggest_mean = function(fraction) 1:2)), "result of suggest_mean")
)

in_blocks <- function(...) {
  parts <- list(...)
  cpgd_blocks(function(i) if (i <= length(parts)) parts[[i]])
}
passes <- 0
breaks_later <- function(i) {
  if (i == 1) passes <<- passes + 1
  if (passes > 2) on_purpose()
  if (i == 1) x
}
stopifnot(
  "blocks give the fit in memory" = identical(cpgd(in_blocks(x[1:3], numeric(), x[4:8]))$json, cpgd(x)$json),
  "an error in a block keeps its class" = inherits(caught(cpgd(cpgd_blocks(breaks_later))), "own"),
  "as does one in the sum" = inherits(caught(cpgd(cpgd_blocks(function(i) if (i == 1) x, sum = on_purpose))), "own")
)
