# The kernel, a problem and the solvers, against Gaussian integrals and finite differences.
source("common/helpers.R")
tau <- 0.5
kappa <- 0.01
near <- function(a, b) all.equal(a, b, tolerance = 1e-7, check.attributes = FALSE)

# Column i holds the derivative in x[i].
slopes <- function(f, x, h = 1e-5) {
  sapply(seq_along(x), function(i) (f(replace(x, i, x[i] + h)) - f(replace(x, i, x[i] - h))) / (2 * h))
}

a <- c(0, 1, 1, 0.7)
b <- c(0.5, 0.2, 0.6, 1.1)
box <- list(t_min = c(-1, -1), t_max = c(1, 2), u_min = c(0.5, 0.5), u_max = c(2, 2))
left <- tryCatch(cpgd_exp(a, c(3, 0, 0, 0), tau, box), cpgd_leaves_domain = identity)
metric_slope <- slopes(function(x) cpgd_metric(x, tau), c(0, 1))[, 2]
g <- cpgd_metric(c(0, 1), tau)
stopifnot(
  "K has its gradient" = near(cpgd_kernel_gradient(a, b, tau), slopes(function(x) cpgd_kernel(x, b, tau), a)),
  "and its Hessian" = near(cpgd_kernel_hessian(a, b, tau), slopes(function(x) cpgd_kernel_gradient(x, b, tau), a)),
  "and mixed derivatives" = near(cpgd_kernel_mixed(a, b, tau), slopes(function(y) cpgd_kernel_gradient(a, y, tau), b)),
  "which give the metric" = near(cpgd_kernel_mixed(a, a, tau), diag(cpgd_metric(a, tau))),
  "K is at most 1" = near(cpgd_kernel_bound(2, 0, 0), 1),
  "a feature is a smoothed density" = near(cpgd_feature(c(0, 1), 0.3, tau) * cpgd_normalisation(c(0, 1), tau),
                                           dnorm(0.3, 0, sqrt(1 + tau^2))),
  "the inner product is the metric's" = near(cpgd_inner_product(a, 1:4, b, tau), sum(cpgd_metric(a, tau) * 1:4 * b)),
  "so are the symbols" = near(cpgd_christoffel(1, tau), c(1, -1, 1) * metric_slope[c(1, 1, 2)] / (2 * g[c(1, 2, 2)])),
  "a geodesic that leaves tells how far it got" = left$fraction > 0 && left$fraction < 1,
  "and that part ends on a face" =
    near(min(abs(cpgd_exp(a, left$fraction * c(3, 0, 0, 0), tau)[c(1, 3)] - c(1, 0.5))) + 1, 1),
  "a point has coordinates" = fails(cpgd_project(numeric(), box), "must be a point"),
  "Euclidean projection clamps" = identical(cpgd_project(c(5, 0, 0.1, 1), box), c(1, 0, 0.5, 1)),
  "Fisher-Rao projection is nearer" = cpgd_distance(c(5, 0, 1, 1), cpgd_project(c(5, 0, 1, 1), box, tau), tau) <
    cpgd_distance(c(5, 0, 1, 1), c(1, 0, 1, 1), tau)
)

rows <- cbind(c(-1, -0.8, 0.9, 1, 0.7), c(0, 0.3, 1.5, 1.2, 2))
problem <- cpgd_problem(rows, tau, kappa, box)
mu <- list(omega = c(0.1, 0.2), points = rbind(a, b))
data_term <- function(x) mean(apply(rows, 1, function(row) cpgd_feature(x, row, tau)))
variation <- function(x) sum(mu$omega * apply(mu$points, 1, cpgd_kernel, x, tau)) - data_term(x) + kappa
constant <- mean(exp(-as.matrix(dist(rows))^2 / (2 * tau^2))) / (2 * pi * tau^2) / 2
relative <- sum(mu$omega * (apply(mu$points, 1, variation) - apply(mu$points, 1, data_term) + kappa)) / 2
euclidean <- function(x) c(cpgd_gradient(problem, mu, x, "euclidean"))
along <- function(time) variation(cpgd_exp(a, time * c(1, -1, 0.5, 0.2), tau))
inside <- function(value, lower, upper) all(lower - 1e-15 <= value & value <= upper + 1e-15 & upper - lower < 1e-9)
jet <- cpgd_enclose_first_variation(problem, mu, a)
enclosed <- cpgd_enclose(problem, mu)$objective
stopifnot(
  "J has its closed form" = near(cpgd_objective(problem, mu), relative + constant),
  "also without its constant" = near(cpgd_objective(problem, mu, relative = TRUE), relative),
  "J' is taken at the atoms" = near(cpgd_first_variation(problem, mu), c(variation(a), variation(b))),
  "or anywhere" = near(cpgd_dual_certificate(problem, mu, a + b), 1 - variation(a + b) / kappa),
  "the gradient is its slope" = near(euclidean(a), slopes(variation, a)),
  "over the metric, by default" = near(cpgd_gradient(problem, mu)[2, ], euclidean(b) / cpgd_metric(b, tau)),
  "the Hessian is the gradient's slope" =
    near(cpgd_hessian(problem, mu, metric = "euclidean")[, , 2], slopes(euclidean, b)),
  "or the curvature along geodesics" = all.equal(
    c(c(1, -1, 0.5, 0.2) %*% cpgd_hessian(problem, mu)[, , 1] %*% c(1, -1, 0.5, 0.2)),
    (along(1e-3) - 2 * along(0) + along(-1e-3)) / 1e-6, tolerance = 1e-4
  ),
  "J is enclosed" = inside(relative + constant, enclosed[1], enclosed[2]),
  "so is J'" =
    inside(variation(a), jet$value[1], jet$value[2]) && inside(euclidean(a), jet$gradient[, 1], jet$gradient[, 2]),
  "and its Hessian" = inside(cpgd_hessian(problem, mu, a, "euclidean")[, , 1], jet$hessian[, , 1], jet$hessian[, , 2]),
  "compression keeps J" =
    near(cpgd_objective(cpgd_problem(rows, tau, kappa, box, compress = TRUE), mu), relative + constant),
  "weights count copies" = near(cpgd_objective(cpgd_problem(rows, tau, kappa, box, weights = c(2, 1, 1, 1, 0)), mu),
                                cpgd_objective(cpgd_problem(rows[c(1, 1:4), ], tau, kappa, box), mu)),
  "a measure of another dimension is refused" =
    fails(cpgd_objective(problem, list(omega = 1, points = 0:1)), "2 means"),
  "and one with too few weights" = fails(cpgd_objective(problem, list(omega = 1, points = mu$points)), "omega")
)

dearer <- problem
dearer$kappa <- 2 * kappa
truth <- list(omega = cpgd_normalisation(a, tau), points = a)
exact <- cpgd_problem(cpgd_mixture(1, a[1:2], a[3:4]), tau, kappa, box)
stopifnot(
  "an edited problem is solved as it is" = near(cpgd_first_variation(dearer, mu, a), variation(a) + kappa),
  "and the first is unchanged" = near(cpgd_first_variation(problem, mu, a), variation(a)),
  "the truth leaves only the penalty" = near(cpgd_objective(exact, truth), kappa * truth$omega)
)

x <- c(-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4)
wide <- list(t_min = -3, t_max = 3, u_min = 0.1, u_max = 2)
problem <- cpgd_problem(x, tau, kappa, wide)
start <- cpgd_grid(wide, c(4, 1))
limits <- cpgd_step_limits(problem, start)
inner <- list(t_min = -2.7, t_max = 2.7, u_min = 0.2, u_max = 1.9)

descent <- cpgd_solver(problem, start, "riemannian", alpha = limits$alpha, beta = limits$beta)
first <- cpgd_step(descent)
own <- t(sapply(1:4, function(j) cpgd_exp(start$points[j, ], -limits$beta * cpgd_gradient(problem, start)[j, ], tau)))
cpgd_restart(descent, start)
guarded <- cpgd_step(cpgd_solver(problem, start, "guarded", inner_domain = inner))
stopifnot(
  "a grid is even" = near(start$points[, 1], c(-2.25, -0.75, 0.75, 2.25)) && near(start$omega, rep(0.25, 4)),
  "a step follows the geodesic" = near(first$points, own),
  "and scales the weights" = near(first$omega, start$omega * exp(-limits$alpha * cpgd_first_variation(problem, start))),
  "a restart repeats it" = identical(cpgd_step(descent)$points, first$points),
  "a guarded step keeps its promise" = guarded$guaranteed_decrease > 0 &&
    cpgd_objective(problem, start) - cpgd_objective(problem, guarded) >= guarded$guaranteed_decrease,
  "and the domain's limit" = guarded$beta <= limits$beta && cpgd_domain_step_limit(problem, inner, 100) < limits$beta,
  "the paper's limits are smaller" = cpgd_step_limits(problem, start, a_priori = TRUE)$alpha < limits$alpha,
  "a run stops at its limit" = cpgd_run(cpgd_solver(problem, start, "natural", max_iterations = 3))$iterations == 3
)

solver <- cpgd_solver(problem)
repeat {
  stepped <- cpgd_step(solver)
  if (stepped$status != "running") break
}
best <- cpgd_run(cpgd_solver(problem, start), gap = 1e-6, threads = 2)
polished <- cpgd_polish(problem, best)
certificate <- cpgd_certify(problem, polished, unique = TRUE)
poor <- cpgd_certify(problem, list(omega = best$omega[1], points = best$points[1, ]))
gap <- cpgd_duality_gap(problem, polished, lower_bound = certificate$least_first_variation[1])
stopifnot(
  "steps add up to a run" = identical(stepped, cpgd_run(cpgd_solver(problem))),
  "which finds the proved optimum" = best$certificate$status == "certified" &&
    all.equal(cpgd_objective(problem, stepped), best$certificate$lower_bound, tolerance = 1e-5),
  "J' vanishes at polished atoms" = max(abs(cpgd_first_variation(problem, polished))) < 1e-12,
  "they are the only optimum" = certificate$uniqueness$status == "proved" && certificate$uniqueness$radius < 1e-8,
  "a missing atom is found" = poor$status != "certified" && poor$best_point[1] * best$points[1, 1] < 0,
  "a bound on J' beats the fallback" = gap$gap < cpgd_duality_gap(problem, polished)$gap && gap$relative_gap < 1e-5,
  "the separation is a semi-distance" = near(cpgd_diagnostics(problem, polished)$separation,
                                             cpgd_semi_distance(polished$points[1, ], polished$points[2, ], tau)),
  "the default domain is cpgd_solve's" =
    identical(cpgd_problem(x, tau, kappa)$domain, cpgd_solve(x, tau, kappa)$domain),
  "a solver says where it stands" = grepl(paste("after", stepped$iterations, "steps"), capture.output(solver))
)

iterates <- list(list(omega = c(1, 2), points = rbind(c(0, 1), c(2, 1))),
                 list(omega = c(3, 4), points = rbind(c(0, 1), c(2, 1))),
                 list(omega = c(5, 6), points = rbind(c(1, 1), c(2, 2))))
moment <- function(measure) sum(measure$omega * exp(measure$points[, 1]) * measure$points[, 2])
stopifnot(
  "the Cesaro average is the mean" = near(moment(cpgd_cesaro_average(iterates)), mean(sapply(iterates, moment))),
  "whose still particles share atoms" = near(cpgd_cesaro_average(iterates[1:2])$omega, c(2, 3)),
  "and it needs an iterate" = fails(cpgd_cesaro_average(list()), "list of measures")
)
