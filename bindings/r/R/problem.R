# A BLASSO problem: J, its derivatives, the guards, and what can be proved of a measure.

cpgd_problem <- function(x, tau, kappa, domain = NULL, weights = NULL, compress = FALSE, norm = TRUE, threads = 1) {
  tau <- number(tau, optional = FALSE)
  if (inherits(x, c("cpgd_mixture", "cpgd_observation"))) {
    if (!is.null(weights) || flag(compress)) refuse("weights and compress are for rows, and x has none")
    if (is.null(domain)) refuse("x has no rows, and so no bounding box: give a domain")
    observation <- if (inherits(x, "cpgd_mixture")) list(truth = atoms_of(x, tau)) else list(callbacks = x)
  } else {
    table <- as_table(as_cells(x), weights)
    if (is.null(domain)) domain <- default_domain(table, tau)
    observation <- list(data = table$x, weights = table$weights)
  }

  fields <- list(tau = tau, kappa = kappa, domain = domain, compress = compress, norm = norm, threads = threads)
  problem <- structure(c(fields, observation), cache = new.env(parent = emptyenv()), class = "cpgd_problem")
  built(problem)
  problem
}

# The measure whose image is the mixture.
atoms_of <- function(mixture, tau) {
  mixture <- cpgd_from_json(mixture_json(mixture), "mixture")
  if (!is.null(mixture$axes)) refuse("a mixture with learned axes is not diagonal in its columns")
  points <- unname(cbind(mixture$means, mixture$std_devs))
  list(omega = mixture$weights * apply(points, 1, cpgd_normalisation, tau), points = points)
}

# That of cpgd_solve.
default_domain <- function(table, tau) {
  rows <- if (is.null(table$weights)) table$x else table$x[table$weights > 0, , drop = FALSE]
  if (length(rows) == 0) refuse("the data have no row of positive weight")
  box <- unname(apply(rows, 2, range))
  list(t_min = box[1, ], t_max = box[2, ], u_min = rep(tau, ncol(box)), u_max = pmax(tau, (box[2, ] - box[1, ]) / 2))
}

# The library's handles for the problem and its observation, and its dimension. They are built again if a field has been
# edited, or if the problem comes from another session.
built <- function(problem) {
  if (!inherits(problem, "cpgd_problem")) refuse("problem must be a cpgd_problem")
  cache <- attr(problem, "cache")
  fields <- c(unclass(problem))
  if (!identical(cache$fields, fields) || !native("is_live", handle = cache$built$handle)) {
    cache$built <- build_problem(fields)
    cache$fields <- fields
  }
  cache$built
}

build_problem <- function(fields) {
  norm <- flag(fields$norm, "norm")
  if (!is.null(fields$callbacks)) {
    observation <- list(callbacks = checked_callbacks(fields$callbacks))
    d <- observation$callbacks$dimension
    norm <- norm && !is.null(observation$callbacks$norm_squared)
  } else if (is.null(fields$truth)) {
    observation <- as_table(as_cells(fields$data), fields$weights)
    d <- ncol(observation$x)
  } else {
    d <- NCOL(fields$truth$points) %/% 2
    observation <- list(truth = as_measure(fields$truth, d, "truth"))
  }
  args <- list(tau = number(fields$tau, optional = FALSE, name = "tau"),
               kappa = number(fields$kappa, optional = FALSE, name = "kappa"),
               domain = as_domain(fields$domain, d, "domain"), compress = flag(fields$compress, "compress"),
               norm = norm)
  c(watched("problem", c(args, observation), control(fields$threads, NULL, NULL)), d = d)
}

print.cpgd_problem <- function(x, ...) {
  observation <- if (!is.null(x$data)) paste(nrow(x$data), "rows") else if (is.null(x$truth)) "your functions"
                 else "an exact mixture"
  cat(sprintf("BLASSO problem for tau %g and kappa %g, on %s. Its domain:\n", x$tau, x$kappa, observation))
  print(as.data.frame(x$domain), ...)
  invisible(x)
}

# The arguments of an entry that asks about a measure.
question <- function(problem, measure, ...) {
  problem <- built(problem)
  list(problem = problem$handle, measure = as_measure(measure, problem$d), ...)
}

ask <- function(.entry, .problem, .measure, ...) .Call(C_native, .entry, question(.problem, .measure, ...))

cpgd_objective <- function(problem, measure, relative = FALSE) {
  ask("objective", problem, measure, relative = flag(relative))
}

# A matrix with the results for each point in a column.
at_points <- function(op, problem, measure, points, metric = NULL) {
  args <- question(problem, measure, op = op, metric = metric)
  width <- nrow(args$measure$points)
  args$points <- if (is.null(points)) args$measure$points else as_points(points, width / 2)
  each <- switch(op, gradient = width, hessian = width^2, 1)
  matrix(.Call(C_native, "first_variation", args), each)
}

# The library's constant is the other way round: CPGD_METRIC_EUCLIDEAN is 0.
metric_constant <- function(metric) 1 - constant(metric, c("riemannian", "euclidean"))

cpgd_first_variation <- function(problem, measure, points = NULL) c(at_points("value", problem, measure, points))

cpgd_dual_certificate <- function(problem, measure, points = NULL) c(at_points("dual", problem, measure, points))

cpgd_gradient <- function(problem, measure, points = NULL, metric = c("riemannian", "euclidean")) {
  t(at_points("gradient", problem, measure, points, metric_constant(metric)))
}

cpgd_hessian <- function(problem, measure, points = NULL, metric = c("riemannian", "euclidean")) {
  entries <- at_points("hessian", problem, measure, points, metric_constant(metric))
  width <- sqrt(nrow(entries))
  aperm(array(entries, c(width, width, ncol(entries))), c(2, 1, 3))
}

cpgd_step_limits <- function(problem, measure, a_priori = FALSE) {
  ask("step_limits", problem, measure, a_priori = flag(a_priori))
}

cpgd_domain_step_limit <- function(problem, inner_domain, gradient_norm) {
  problem <- built(problem)
  native("domain_step_limit", problem = problem$handle, inner = as_domain(inner_domain, problem$d),
         gradient_norm = number(gradient_norm, optional = FALSE))
}

cpgd_enclose <- function(problem, measure) ask("enclose", problem, measure)

cpgd_enclose_first_variation <- function(problem, measure, point) {
  width <- 2 * built(problem)$d
  jet <- ask("enclose_first_variation", problem, measure, point = numbers(point, width))
  first <- 1 + seq_len(width)
  list(value = jet[1, ], gradient = jet[first, ], hessian = array(jet[-c(1, first), ], c(width, width, 2)))
}

cpgd_duality_gap <- function(problem, measure, lower_bound = NULL, alpha = NULL) {
  if (!is.null(lower_bound) && !is.null(alpha)) refuse("give lower_bound or alpha, not both")
  if (!is.null(lower_bound)) lower_bound <- numbers(lower_bound, 1)
  ask("duality_gap", problem, measure, lower_bound = lower_bound, alpha = number(alpha))
}

cpgd_diagnostics <- function(problem, measure) ask("diagnostics", problem, measure)

cpgd_polish <- function(problem, measure, threads = 1, time_limit = NULL, on_progress = NULL) {
  warn_if_interrupted(watched("polish", question(problem, measure), control(threads, time_limit, on_progress)))
}

# cpgd_certify for a problem. The two proofs share the time limit.
certify_measure <- function(problem, measure, settings, control) {
  args <- question(problem, measure, gap = settings$gap, max_boxes = settings$max_boxes)
  began <- proc.time()[["elapsed"]]
  certificate <- watched("problem_certify", args, control, as_certificate)
  if (!settings$unique || certificate$status == "interrupted") return(certificate)

  spent <- proc.time()[["elapsed"]] - began
  if (!is.null(control$time_limit)) control$time_limit <- max(0, control$time_limit - spent)
  finish <- function(uniqueness) as_certificate(c(unclass(certificate), list(uniqueness = uniqueness)))
  watched("problem_certify", c(args, list(unique = TRUE)), control, finish)
}
