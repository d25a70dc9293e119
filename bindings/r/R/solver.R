# The default solver and the paper's descents, one step at a time.

cpgd_solver <- function(problem, start = NULL, algorithm = NULL, particles = NULL, alpha = NULL, beta = NULL,
                        inner_domain = NULL, epsilon = NULL, tolerance = NULL, max_iterations = NULL, seed = 0) {
  problem <- built(problem)
  args <- list(problem = problem$handle, tolerance = number(tolerance),
               max_iterations = number(max_iterations, whole = TRUE))

  if (is.null(algorithm)) {
    if (!is.null(c(alpha, beta, inner_domain, epsilon))) {
      refuse("alpha, beta, inner_domain and epsilon are for one of the paper's algorithms: name one")
    }
    args$particles <- number(particles, whole = TRUE)
    args$seed <- number(seed, whole = TRUE, optional = FALSE)
    handle <- .Call(C_native, "solver", args)
  } else {
    algorithm <- match.arg(algorithm, algorithms)
    if (is.null(start)) refuse("an algorithm needs a start, such as one from cpgd_grid")
    if (!is.null(particles)) refuse("an algorithm has the particles of its start")
    args <- c(args, step_sizes(alpha, beta), list(
      algorithm = constant(algorithm, algorithms), measure = as_measure(start, problem$d), epsilon = number(epsilon),
      inner = if (!is.null(inner_domain)) as_domain(inner_domain, problem$d)
    ))
    handle <- .Call(C_native, "descent", args)
  }

  # A locked environment, since a solver changes in place and its parts must stay together.
  solver <- list2env(list(handle = handle, problem = problem, algorithm = algorithm), parent = emptyenv())
  lockEnvironment(solver, bindings = TRUE)
  class(solver) <- "cpgd_solver"
  if (is.null(algorithm) && !is.null(start)) cpgd_restart(solver, start)
  solver
}

solver_entry <- function(solver) {
  if (!inherits(solver, "cpgd_solver")) refuse("solver must be a cpgd_solver")
  if (is.null(solver$algorithm)) "solver_do" else "descent_do"
}

cpgd_step <- function(solver) native(solver_entry(solver), solver = solver$handle, op = "step")

cpgd_restart <- function(solver, measure) {
  entry <- solver_entry(solver)
  invisible(native(entry, solver = solver$handle, op = "restart", measure = as_measure(measure, solver$problem$d)))
}

cpgd_run <- function(solver, certify = FALSE, gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL,
                     on_progress = NULL) {
  entry <- solver_entry(solver)
  certify <- flag(certify) || !is.null(gap)
  if (certify && !is.null(solver$algorithm)) {
    refuse("only the default solver can go on until a gap is proved: give this one's result to cpgd_certify")
  }

  args <- c(list(solver = solver$handle, problem = solver$problem$handle, op = if (certify) "certify" else "run"),
            certify_settings(gap, max_boxes))
  finish <- function(state) {
    if (certify) state$certificate <- as_certificate(state$certificate)
    state
  }
  warn_if_interrupted(watched(entry, args, control(threads, time_limit, on_progress), finish))
}

cpgd_cesaro_average <- function(iterates) {
  first <- if (is.list(iterates) && length(iterates) > 0) iterates[[1]]
  if (!is.list(first) || is.null(first[["points"]])) refuse("iterates must be a list of measures")

  d <- NCOL(rbind(first[["points"]])) %/% 2
  iterates <- lapply(iterates, as_measure, d, "each iterate")
  atoms <- sum(vapply(iterates, function(iterate) length(iterate$omega), 0))
  native("cesaro_average", iterates = iterates, dimension = d, atoms = atoms)
}

print.cpgd_solver <- function(x, ...) {
  name <- if (is.null(x$algorithm)) "default" else x$algorithm
  if (native("is_live", handle = x$handle)) {
    state <- native(solver_entry(x), solver = x$handle, op = "inspect")
    cat(sprintf("BLASSO solver (%s): %d particles after %.0f steps\n", name, length(state$omega), state$iterations))
  } else {
    cat("BLASSO solver (", name, ") of another session\n", sep = "")
  }
  invisible(x)
}
