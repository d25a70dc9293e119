cpgd_prove <- function(model, x = NULL, weights = NULL, bic_gap = NULL, min_std_devs = NULL, same_count = FALSE,
                       sampling_weights = NULL, missing = NULL, max_nodes = NULL, open_nodes = NULL, threads = 1,
                       time_limit = NULL, on_progress = NULL, evidence = FALSE) {
  mixture <- as_cpgd_mixture(model)
  if (is.null(missing)) missing <- isTRUE(model[["missing"]])
  if (is.null(sampling_weights)) sampling_weights <- isTRUE(model[["sampling_weights"]])
  if (is.null(min_std_devs)) min_std_devs <- model[["min_std_devs"]]
  min_std_devs <- by_column(min_std_devs, if (!isFALSE(has_names(mixture))) mixture$columns)

  fitted_weight <- if (inherits(model, "cpgd")) model$total_weight
  if (is.null(x)) {
    x <- model[["data"]]
    if (is.null(x)) refuse("this model keeps no data: give x")
    if (is.null(weights)) weights <- model[["data_weights"]]
  } else if (is.null(weights) && inherits(model, "cpgd") && model$total_weight != model$rows) {
    raise_warning("the fit had weights and this proof has none, so it judges another table", "weights_left_out")
    fitted_weight <- NULL
  }

  args <- c(
    list(model = mixture_json(mixture), bic_gap = number(bic_gap), min_std_devs = some_numbers(min_std_devs),
         same_count = flag(same_count), sampling_weights = flag(sampling_weights), missing = flag(missing),
         max_nodes = number(max_nodes, whole = TRUE), open_nodes = number(open_nodes, whole = TRUE),
         fitted_weight = number(fitted_weight), evidence = flag(evidence)),
    as_table(model_cells(mixture$columns, has_names(mixture), x), weights, missing)
  )
  finish <- function(found) as_proof(found, named = has_names(mixture))
  proof <- watched("prove", args, control(threads, time_limit, on_progress), finish)
  raise_warnings(proof)
  warn_if_interrupted(proof)
}

as_proof <- function(proof, named = NA) {
  for (rival in intersect(c("better", "below_floor"), names(proof))) {
    proof[[rival]] <- with_naming(as_model(proof[[rival]]), named)
  }
  structure(proof, proved = proof, class = "cpgd_proof")
}

# Bounds are printed whole, since a rounded one might be false.
print.cpgd_proof <- function(x, ...) {
  rivals <- if (x$same_count) paste("mixture of", x$components, "components") else "mixture"
  cat(sprintf("Proof (%s): no %s has a BIC more than %.17g below the model's %.2f\n", x$status, rivals, x$bic_gap,
              x$bic))
  cat("It covers diagonal covariances", if (x$learned_axes) " along the model's axes",
      ", with standard deviations of at least ", toString(sprintf("%.17g", x$min_std_devs)), "\n", sep = "")
  if (!x$same_count) cat("Counts that are not ruled out: ", count_runs(x$possible_components), "\n", sep = "")
  if (!is.null(x$better)) cat("$better is a mixture of", length(x$better$weights), "components that beats it\n")
  if (!is.null(x[["below_floor"]])) {
    cat("$below_floor is a narrower mixture of", length(x$below_floor$weights), "components that beats it\n")
  }
  invisible(x)
}

# The library's largest count stands for any larger one too.
most_components <- 10000

# Such as "2, 4 to 7".
count_runs <- function(counts) {
  if (length(counts) == 0) return("none")
  runs <- split(counts, cumsum(c(1, diff(counts) != 1)))
  toString(vapply(runs, function(run) {
    if (max(run) == most_components) paste(run[1], "or more") else paste(unique(range(run)), collapse = " to ")
  }, ""))
}

cpgd_likelihood_bound <- function(x, lower, upper, log_densities, weights = NULL, loss = NULL, max_controls = NULL,
                                  missing = FALSE) {
  cells <- as_cells(x)
  table <- as_table(cells, weights, flag(missing))
  lower <- as_points(lower, ncol(cells))
  upper <- as_points(upper, ncol(cells))
  if (ncol(lower) != ncol(upper)) refuse("lower and upper must have a corner for each cell")
  native("likelihood_bound", x = table$x, weights = table$weights, cells = rbind(lower, upper),
         log_densities = numbers(log_densities, nrow(cells))[table$usable], loss = number(loss),
         max_controls = number(max_controls, whole = TRUE), missing = missing)
}
