source("common/helpers.R")
x <- faithful$eruptions
solution <- cpgd_solve(x, tau = 0.2, kappa = 0.01, gap = 1e-6)

# J from Gaussian integrals. A row is an atom with u = 0.
objective <- function(s) {
  at <- c(s$means, x)
  variance <- c(s$std_devs^2, 0 * x)
  signed <- c(s$omega / (2 * pi * (2 * s$std_devs^2 + s$tau^2))^-0.25, rep(-1 / length(x), length(x)))
  gram <- dnorm(outer(at, at, "-"), 0, sqrt(outer(variance, variance, "+") + s$tau^2))
  sum(signed * gram %*% signed) / 2 + s$kappa * sum(s$omega)
}
changed <- solution
changed$omega <- changed$omega / 2
worse <- cpgd_certify(x, changed)
guarded <- cpgd_solve(x, 0.2, 0.01, algorithm = "guarded", max_iterations = 5, particles = 3)
stopifnot(
  "the objective is J" = all.equal(solution$objective, objective(solution), tolerance = 1e-10),
  "the gap is proved" = solution$certificate$status == "certified" && solution$certificate$relative_gap <= 1e-6,
  "a changed measure is judged as it is" = all.equal(worse$upper_bound, objective(changed), tolerance = 1e-9),
  "and is not certified" = worse$status != "certified" && worse$lower_bound <= solution$objective,
  "an algorithm gets its settings" = guarded$status == "iteration_limit" && length(guarded$omega) == 3,
  "the file keeps every bit" = identical(cpgd_from_json(cpgd_to_json(solution), "solution"), solution),
  "a solution may have no atoms" = cpgd_certify(x, cpgd_solve(x, 0.2, 10))$status == "certified",
  "a time limit is a status" = cpgd_solve(x, 0.2, 0.01, time_limit = 0)$status == "time_limit"
)

stopifnot(
  "an edit reaches the file" = identical(cpgd_from_json(cpgd_to_json(changed), "solution")$omega, changed$omega),
  "without the certificate that it outdates" = !grepl("certificate", cpgd_to_json(changed))
)

# A fit's solution is for scaled columns, of which a constant one is left out.
raw <- data.frame(constant = 1, waiting = faithful$waiting)
fit <- suppressWarnings(cpgd(raw, gap = 1e-4))
scaled <- (raw$waiting - fit$blasso$centres) / fit$blasso$scales
plain <- do.call(cpgd_solution, unclass(fit$blasso$solution)[names(formals(cpgd_solution))])
expected <- cpgd_certify(scaled, plain, gap = 1e-3)
stopifnot(
  "it is optimal for the scaled rows" = expected$status == "certified",
  "raw rows are scaled for it" = identical(cpgd_certify(raw, fit$blasso$solution, gap = 1e-3), expected),
  "and matched by name" = identical(cpgd_certify(raw[2:1], fit$blasso$solution, gap = 1e-3), expected),
  "scaled rows are not scaled twice" = identical(cpgd_certify(scaled, fit$blasso$solution, gap = 1e-3), expected),
  "a problem does not guess its units" =
    fails(cpgd_objective(cpgd_problem(x, 0.2, 0.01), fit$blasso$solution), "scaled")
)

only <- cpgd_solve(x, 0.2, 0.01, unique = TRUE)
estimator <- as_cpgd_mixture(only)
masses <- only$omega * (2 * pi * (2 * c(only$std_devs)^2 + 0.2^2))^0.25
stopifnot(
  "the optimum is unique" = only$uniqueness$status == "proved" && only$uniqueness$atoms == length(only$omega),
  "it can be proved again" = cpgd_certify(x, only, unique = TRUE)$uniqueness$status == "proved",
  "the proof is printed" = any(grepl("Uniqueness (proved)", capture.output(only), fixed = TRUE)),
  "the estimator has the weights omega / W" = all.equal(sort(estimator$weights), sort(masses / sum(masses)))
)

a <- c(0, 1)
b <- c(2, 0.5)
norm <- function(at, v) sqrt(sum(cpgd_metric(at, 0.5) * v^2))
stopifnot(
  "the distance is that of the half-plane" = all.equal(cpgd_distance(a, b, 0), acosh(1 + 4.25) / sqrt(2)),
  "exp inverts log" = all.equal(cpgd_exp(a, cpgd_log(a, b, 0.5), 0.5), b),
  "speed is constant" = all.equal(cpgd_distance(a, cpgd_geodesic(a, b, 0.25, 0.5), 0.5), cpgd_distance(a, b, 0.5) / 4),
  "transport keeps lengths" = all.equal(norm(b, cpgd_transport(a, b, 1:2, 0.5)), norm(a, 1:2)),
  "the semi-distance comes from K" = all.equal(cpgd_semi_distance(a, b, 0.5)^2, -2 * log(cpgd_kernel(a, b, 0.5))),
  "W has its closed form" = all.equal(cpgd_normalisation(a, 0.5), (2 * pi * 2.25)^-0.25),
  "a step past u = 0 is an error" = inherits(try(cpgd_exp(a, c(0, -9), 0.5), silent = TRUE), "try-error")
)
