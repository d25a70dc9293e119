# In the order of CPGD_ALGORITHM_*.
algorithms <- c("euclidean", "natural", "riemannian", "log_scale", "guarded", "backtracking", "adagrad")

cpgd_solve <- function(x, tau, kappa, weights = NULL, u_min = NULL, u_max = NULL, algorithm = NULL,
                       particles = NULL, alpha = NULL, beta = NULL, max_iterations = NULL, seed = 0,
                       certify = FALSE, gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL,
                       on_progress = NULL) {
  settings <- c(
    list(tau = number(tau, optional = FALSE), kappa = number(kappa, optional = FALSE),
         u_min = number(u_min), u_max = number(u_max),
         algorithm = if (!is.null(algorithm)) match(match.arg(algorithm, algorithms), algorithms) - 1,
         particles = number(particles, whole = TRUE), alpha = number(alpha), beta = number(beta),
         max_iterations = number(max_iterations, whole = TRUE), seed = number(seed, whole = TRUE, optional = FALSE),
         certify = flag(certify) || !is.null(gap)),
    control(gap, max_boxes, threads, time_limit, on_progress)
  )
  if (is.null(alpha) != is.null(beta)) refuse("give both alpha and beta, or neither")
  table <- as_table(x, weights)
  warn_if_interrupted(as_solution(.Call(C_solve, table$cells, table$weights, settings)))
}

cpgd_solution <- function(tau, kappa, domain, omega, means, std_devs) {
  means <- as_rows(means, length(omega))
  std_devs <- as_rows(std_devs, length(omega))
  d <- ncol(means)
  if (ncol(std_devs) != d) refuse("means and std_devs must have the same columns")
  if (!is.list(domain)) refuse("domain must be a list of t_min, t_max, u_min and u_max")
  bound <- function(name) numbers(domain[[name]], d, paste0("domain$", name))
  as_solution(.Call(C_solution_new, list(
    tau = number(tau, optional = FALSE), kappa = number(kappa, optional = FALSE),
    lower = c(bound("t_min"), bound("u_min")), upper = c(bound("t_max"), bound("u_max")),
    omega = numbers(omega, length(omega)), points = t(cbind(means, std_devs))
  )))
}

cpgd_certify <- function(x, solution, weights = NULL, gap = NULL, max_boxes = NULL, threads = 1,
                         time_limit = NULL, on_progress = NULL) {
  if (!inherits(solution, "cpgd_solution")) refuse("solution must be a cpgd_solution")
  settings <- control(gap, max_boxes, threads, time_limit, on_progress)
  table <- as_table(x, weights)
  # From the fields, so that the certificate is for the measure that the user sees.
  json <- do.call(cpgd_solution, unclass(solution)[names(formals(cpgd_solution))])$json
  certificate <- .Call(C_certify, table$cells, table$weights, json, settings)
  warn_if_interrupted(structure(certificate, class = "cpgd_certificate"))
}

as_solution <- function(solution) {
  if (!is.null(solution$certificate)) class(solution$certificate) <- "cpgd_certificate"
  structure(solution, class = "cpgd_solution")
}

print.cpgd_solution <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  cat(sprintf("BLASSO solution for tau %g and kappa %g (%s): objective %.10g\n\n",
              x$tau, x$kappa, x$status, x$objective))
  print(data.frame(omega = x$omega, mean = x$means, std_dev = x$std_devs), digits = digits)
  if (!is.null(x$certificate)) print(x$certificate)
  invisible(x)
}

print.cpgd_certificate <- function(x, ...) {
  cat(sprintf("Certificate (%s): %.17g <= optimum <= objective <= %.17g\n", x$status, x$lower_bound, x$upper_bound))
  cat(sprintf("Relative gap about %.2g\n", x$relative_gap))
  invisible(x)
}
