# In the order of CPGD_ALGORITHM_*.
algorithms <- c("euclidean", "natural", "riemannian", "log_scale", "guarded", "backtracking", "adagrad")

cpgd_solve <- function(x, tau, kappa, weights = NULL, u_min = NULL, u_max = NULL, algorithm = NULL,
                       particles = NULL, alpha = NULL, beta = NULL, max_iterations = NULL, seed = 0,
                       certify = FALSE, gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL,
                       on_progress = NULL, unique = FALSE, t_min = NULL, t_max = NULL) {
  args <- c(
    list(tau = number(tau, optional = FALSE), kappa = number(kappa, optional = FALSE),
         u_min = number(u_min), u_max = number(u_max),
         t_min = if (!is.null(t_min)) numbers(t_min, 1), t_max = if (!is.null(t_max)) numbers(t_max, 1),
         algorithm = if (!is.null(algorithm)) constant(algorithm, algorithms),
         particles = number(particles, whole = TRUE), max_iterations = number(max_iterations, whole = TRUE),
         seed = number(seed, whole = TRUE, optional = FALSE), unique = flag(unique),
         certify = flag(certify) || !is.null(gap) || unique),
    step_sizes(alpha, beta),
    certify_settings(gap, max_boxes),
    as_table(as_cells(x), weights)
  )
  warn_if_interrupted(watched("solve", args, control(threads, time_limit, on_progress), as_solution))
}

step_sizes <- function(alpha, beta) {
  if (is.null(alpha) != is.null(beta)) refuse("give both alpha and beta, or neither")
  list(alpha = number(alpha), beta = number(beta))
}

cpgd_solution <- function(tau, kappa, domain, omega, means, std_devs) {
  means <- as_rows(means, length(omega))
  std_devs <- as_rows(std_devs, length(omega))
  if (ncol(std_devs) != ncol(means)) refuse("means and std_devs must have the same columns")
  measure <- list(omega = numbers(omega, length(omega)), points = t(cbind(means, std_devs)))
  as_solution(native("solution_new", tau = number(tau, optional = FALSE), kappa = number(kappa, optional = FALSE),
                     domain = as_domain(domain, ncol(means)), measure = measure))
}

cpgd_certify <- function(x, solution, weights = NULL, gap = NULL, max_boxes = NULL, threads = 1,
                         time_limit = NULL, on_progress = NULL, unique = FALSE) {
  settings <- c(certify_settings(gap, max_boxes), list(unique = flag(unique)))
  control <- control(threads, time_limit, on_progress)
  if (inherits(x, "cpgd_problem")) {
    if (!is.null(weights)) refuse("a problem has its own weights")
    return(warn_if_interrupted(certify_measure(x, solution, settings, control)))
  }

  if (!inherits(solution, "cpgd_solution")) refuse("solution must be a cpgd_solution")
  table <- answered_table(x, weights, solution)
  # From the fields, so that the certificate is for the measure that the user sees.
  args <- c(settings, table, list(json = solution_json(solution)))
  warn_if_interrupted(watched("certify", args, control, as_certificate))
}

# The table that a solution answers. For a fit's, that is some columns of the data, scaled to the fit's own bits.
answered_table <- function(x, weights, solution) {
  scaling <- attr(solution, "scaling")
  if (is.null(scaling) || is_scaled_already(x, weights, solution)) return(as_table(as_cells(x), weights))

  table <- as_table(model_cells(scaling$names, scaling$named, x), weights)
  table$x <- t((t(table$x[, scaling$columns, drop = FALSE]) - scaling$centres) / scaling$scales)
  # A row of no weight took no part in choosing the scale, and might leave the range of a cell.
  table$x[table$weights == 0, ] <- 0
  table
}

# A fit's domain is the bounding box of its scaled rows. So a table with just that box has been scaled by the user.
is_scaled_already <- function(x, weights, solution) {
  cells <- suppressMessages(as_cells(x))
  box <- rbind(solution$domain$t_min, solution$domain$t_max)
  if (ncol(cells) != ncol(box)) return(FALSE)

  table <- suppressWarnings(as_table(cells, weights))
  if (!is.null(weights)) table$x <- table$x[table$weights > 0, , drop = FALSE]
  nrow(table$x) > 0 && isTRUE(all.equal(c(box), c(apply(table$x, 2, range)), tolerance = scaling_tolerance))
}

# Room for scaling by other operations than the library's.
scaling_tolerance <- 1e-12

as_certificate <- function(certificate) {
  if (!is.null(certificate$uniqueness)) class(certificate$uniqueness) <- "cpgd_uniqueness"
  structure(certificate, class = "cpgd_certificate")
}

as_solution <- function(solution) {
  if (!is.null(solution$certificate)) solution$certificate <- as_certificate(solution$certificate)
  if (!is.null(solution$uniqueness)) class(solution$uniqueness) <- "cpgd_uniqueness"
  structure(solution, class = "cpgd_solution")
}

print.cpgd_solution <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  cat(sprintf("BLASSO solution for tau %g and kappa %g (%s): objective %.10g\n\n",
              x$tau, x$kappa, x$status, x$objective))
  if (!is.null(attr(x, "scaling"))) cat("For the columns as the fit centred and scaled them:\n")
  print(data.frame(omega = x$omega, mean = x$means, std_dev = x$std_devs), digits = digits)
  if (!is.null(x$certificate)) print(x$certificate)
  if (!is.null(x$uniqueness)) print(x$uniqueness)
  invisible(x)
}

print.cpgd_certificate <- function(x, ...) {
  cat(sprintf("Certificate (%s): %.17g <= optimum <= objective <= %.17g\n", x$status, x$lower_bound, x$upper_bound))
  cat(sprintf("Relative gap about %.2g\n", x$relative_gap))
  if (!is.null(x$uniqueness)) print(x$uniqueness)
  invisible(x)
}

print.cpgd_uniqueness <- function(x, ...) {
  claim <- "nothing is claimed"
  if (x$status == "proved") claim <- sprintf("one optimum, of %d atoms, within %.17g of these", x$atoms, x$radius)
  cat("Uniqueness (", x$status, "): ", claim, "\n", sep = "")
  invisible(x)
}
