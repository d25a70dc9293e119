cpgd_mixture <- function(weights, means, std_devs) {
  k <- length(weights)
  means <- as_rows(means, k)
  std_devs <- as_rows(std_devs, k)
  if (ncol(means) != ncol(std_devs)) refuse("means and std_devs must have the same columns")
  parts <- native("mixture_new", weights = numbers(weights, k), means = t(means), std_devs = t(std_devs),
                  columns = colnames(means))
  with_naming(as_model(parts), given = !is.null(colnames(means)))
}

as_cpgd_mixture <- function(object) {
  if (inherits(object, "cpgd_mixture")) return(object)
  if (inherits(object, "Mclust")) return(from_mclust(object))
  if (!inherits(object, "cpgd_solution")) refuse("a model must be a fit, a mixture, a solution or an Mclust fit")
  if (!is.null(attr(object, "scaling"))) {
    refuse("a fit's solution is for scaled columns: cpgd(x, refine = FALSE) gives its mixture in the data's units")
  }
  with_naming(as_model(native("mixture_from_solution", json = solution_json(object))), given = FALSE)
}

from_mclust <- function(fit) {
  parameters <- fit$parameters
  if (!is.null(parameters$Vinv)) refuse("this Mclust fit has a noise component, which is no Gaussian")
  d <- fit$d
  k <- fit$G

  if (d == 1) {
    variances <- matrix(parameters$variance$sigmasq, k, 1)
  } else {
    covariances <- matrix(parameters$variance$sigma, d * d, k)
    on_diagonal <- as.vector(diag(d) == 1)
    if (any(covariances[!on_diagonal, ] != 0)) {
      refuse("the Mclust model ", fit$modelName, ' is not diagonal: fit one that is, such as modelNames = "VVI"')
    }
    variances <- t(covariances[on_diagonal, , drop = FALSE])
  }
  means <- matrix(parameters$mean, k, d, byrow = TRUE, dimnames = list(NULL, colnames(fit$data)))
  cpgd_mixture(parameters$pro, means, sqrt(variances))
}

as_model <- function(model) {
  colnames(model$means) <- colnames(model$std_devs) <- model$columns
  if (!is.null(model$axes)) {
    colnames(model$axes) <- model$columns
    dimnames(model$covariances) <- list(model$columns, model$columns, NULL)
  }
  if (is.null(model$path)) return(structure(model, class = "cpgd_mixture"))

  colnames(model$path) <- c("tau", "kappa", "atoms", "components", "bic", "held_out")
  model$path <- as.data.frame(model$path)
  model$counts <- as.data.frame(model$counts)
  if (!is.null(model$proof)) model$proof <- as_proof(model$proof)
  if (!is.null(model$blasso)) {
    scaling <- c(model$blasso[c("columns", "centres", "scales")],
                 list(names = model$columns, named = has_names(model)))
    model$blasso$solution <- structure(as_solution(model$blasso$solution), scaling = scaling)
  }
  structure(model, class = c("cpgd", "cpgd_mixture"))
}

# The library calls columns without names x1, x2 and so on, but so may a user.
looks_unnamed <- function(columns) identical(columns, paste0("x", seq_along(columns)))

with_naming <- function(model, given) {
  if (!looks_unnamed(model$columns)) return(model)
  attr(model, "named") <- given
  if (!is.null(model$blasso)) attr(model$blasso$solution, "scaling")$named <- given
  model
}

# NA where it is not known, as for a model from a file.
has_names <- function(model) {
  if (!looks_unnamed(model$columns)) return(TRUE)
  if (is.null(attr(model, "named"))) NA else attr(model, "named")
}

# The cells of the model's columns: by name where both sides have names, and else by position.
model_cells <- function(columns, named, data, name = deparse(substitute(data))) {
  force(name)
  given <- if (length(dim(data)) == 2) colnames(data)
  if (!is.null(given) && !identical(given, columns)) {
    if (all(columns %in% given) && !anyDuplicated(columns)) {
      data <- data[, match(columns, given), drop = FALSE]
    } else if (isTRUE(named) || (is.na(named) && any(columns %in% given))) {
      refuse(name, " needs the columns ", toString(columns))
    } else if (is.na(named)) {
      raise_warning(paste0(name, " lacks the columns ", toString(columns), ": matched by position"), "by_position")
    }
  }
  if (NCOL(data) == length(columns)) data <- blanks_as_numbers(data)
  cells <- as_cells(data)
  if (ncol(cells) != length(columns)) {
    refuse("the model has ", length(columns), " columns, and ", name, " ", ncol(cells))
  }
  cells
}

# An entry for each row, which is NA for an incomplete one unless `missing` lets the library judge it.
memberships <- function(json, cells, missing, groups = FALSE, probabilities = TRUE) {
  usable <- missing | !is.na(rowSums(cells))
  if (!all(usable)) cells <- cells[usable, , drop = FALSE]
  found <- native("predict", model = json, x = cells, groups = groups, missing = missing, probabilities = probabilities)
  if (all(usable)) return(found)

  rows <- replace(cumsum(usable), !usable, NA)
  lapply(found, function(part) if (is.matrix(part)) part[rows, , drop = FALSE] else part[rows])
}

cpgd_transport_cost <- function(model, other, ground = c("semi_distance", "fisher_rao", "euclidean")) {
  native("transport_cost", model = mixture_json(as_cpgd_mixture(model)), other = mixture_json(as_cpgd_mixture(other)),
         ground = constant(ground, c("semi_distance", "fisher_rao", "euclidean")))
}

cpgd_kl_divergence <- function(model, other, draws = 1e5, seed = 0) {
  native("kl_divergence", model = mixture_json(as_cpgd_mixture(model)), other = mixture_json(as_cpgd_mixture(other)),
         draws = number(draws, whole = TRUE, optional = FALSE), seed = number(seed, whole = TRUE, optional = FALSE))
}
