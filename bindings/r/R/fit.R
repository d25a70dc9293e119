cpgd <- function(x, weights = NULL, max_components = NULL, seed = 0, tau = NULL, kappa = NULL,
                 selection = c("bic", "held_out"), refine = TRUE, scale_columns = TRUE, certify = FALSE,
                 gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL, on_progress = NULL) {
  selection <- match.arg(selection)
  settings <- c(
    list(max_components = number(max_components, whole = TRUE), seed = number(seed, whole = TRUE, optional = FALSE),
         tau = number(tau), kappa = number(kappa), selection = match(selection, c("bic", "held_out")) - 1,
         refine = flag(refine), scale_columns = flag(scale_columns), certify = flag(certify) || !is.null(gap)),
    control(gap, max_boxes, threads, time_limit, on_progress)
  )
  table <- as_table(x, weights)
  fit <- as_model(.Call(C_fit, table$cells, table$weights, colnames(table$cells), settings))
  # With its incomplete rows, so that predict(fit) lines up with x.
  fit$data <- table$cells[ifelse(table$complete, cumsum(table$complete), NA), , drop = FALSE]
  fit$data_weights <- weights
  for (text in fit$warnings) warning(text, call. = FALSE)
  if (length(fit$warnings) == 0) warn_if_interrupted(fit)
  fit
}

cpgd_mixture <- function(weights, means, std_devs) {
  k <- length(weights)
  means <- as_rows(means, k)
  std_devs <- as_rows(std_devs, k)
  if (ncol(means) != ncol(std_devs)) refuse("means and std_devs must have the same columns")
  parts <- list(weights = numbers(weights, k), means = t(means), std_devs = t(std_devs), columns = colnames(means))
  as_model(.Call(C_mixture_new, parts))
}

as_model <- function(model) {
  colnames(model$means) <- colnames(model$std_devs) <- model$columns
  if (is.null(model$path)) return(structure(model, class = "cpgd_mixture"))
  colnames(model$path) <- c("tau", "kappa", "atoms", "components", "bic", "held_out")
  model$path <- as.data.frame(model$path)
  if (!is.null(model$blasso)) model$blasso$solution <- as_solution(model$blasso$solution)
  structure(model, class = c("cpgd", "cpgd_mixture"))
}

# From the object's fields, so that a user's change to one is not ignored.
mixture_json <- function(model) {
  cpgd_mixture(model$weights, model$means, model$std_devs)$json
}

cpgd_to_json <- function(object) {
  if (!inherits(object, c("cpgd_mixture", "cpgd_solution"))) refuse("object must be a fit, a mixture or a solution")
  object$json
}

cpgd_from_json <- function(json, kind = c("fit", "mixture", "solution")) {
  kind <- match.arg(kind)
  if (!is.character(json) || anyNA(json)) refuse("json must be text")
  parts <- .Call(C_from_json, paste(json, collapse = "\n"), kind)
  if (kind == "solution") as_solution(parts) else as_model(parts)
}
