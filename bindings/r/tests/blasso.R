library(cpgd)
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
