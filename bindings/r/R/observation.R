# An observation of the user's own, and what any observation can be asked.

cpgd_observation <- function(dimension, data_term, norm_squared = NULL, suggest_mean = NULL) {
  fields <- list(dimension = dimension, data_term = data_term, norm_squared = norm_squared, suggest_mean = suggest_mean)
  checked_callbacks(fields)
  structure(fields, class = "cpgd_observation")
}

# The functions as observation.c calls them. Each takes some values and a number, and gives doubles of the right length.
checked_callbacks <- function(observation) {
  d <- number(observation$dimension, whole = TRUE, optional = FALSE, name = "dimension")
  if (!is.function(observation$data_term)) refuse("data_term must be a function")
  callbacks <- list(dimension = d, data_term = function(x, order) as_jet(observation$data_term(x, order), d, order))

  if (!is.null(optional_function(observation$norm_squared, "norm_squared"))) {
    callbacks$norm_squared <- function(...) numbers(observation$norm_squared(), 2, "the result of norm_squared")
  }
  if (!is.null(optional_function(observation$suggest_mean, "suggest_mean"))) {
    callbacks$suggest_mean <- function(values, fraction) {
      mean <- observation$suggest_mean(fraction)
      if (!is.null(mean)) numbers(mean, d, "the result of suggest_mean")
    }
  }
  callbacks
}

# The library's jet, followed by the bounds on its errors.
as_jet <- function(term, d, order) {
  if (!is.list(term)) refuse("data_term must give a list of value, gradient, hessian and errors")
  part <- function(name, len) numbers(term[[name]], len, paste("the", name, "from data_term"))

  errors <- if (is.null(term[["errors"]])) rep(Inf, 3) else part("errors", 3)
  if (!isTRUE(all(errors >= 0))) refuse("the errors from data_term must be at least 0")
  c(part("value", 1), if (order >= 1) part("gradient", 2 * d), if (order >= 2) part("hessian", 4 * d^2), errors)
}

cpgd_data_term <- function(problem, point, order = 0) {
  problem <- built(problem)
  width <- 2 * problem$d
  if (!number(order, optional = FALSE) %in% 0:2) refuse("order must be 0, 1 or 2")
  found <- native("data_term", observation = problem$observation, point = numbers(point, width), order = order)

  first <- 1 + seq_len(width)
  term <- list(value = found$jet[1])
  if (order >= 1) term$gradient <- found$jet[first]
  if (order >= 2) term$hessian <- matrix(found$jet[-c(1, first)], width)
  term$errors <- ifelse(0:2 <= order, found$errors, Inf)
  term
}

cpgd_norm_squared <- function(problem, threads = 1) {
  watched("norm_squared", list(observation = built(problem)$observation), control(threads, NULL, NULL))
}
