coef.cpgd_mixture <- function(object, ...) {
  table <- cbind(object$weights, object$means, object$std_devs)
  names <- c("weight", paste0("mean.", object$columns), paste0("std_dev.", object$columns))
  dimnames(table) <- list(seq_along(object$weights), names)
  table
}

logLik.cpgd <- function(object, ...) {
  structure(object$log_likelihood, df = object$parameters, nobs = object$total_weight, class = "logLik")
}

nobs.cpgd <- function(object, ...) object$total_weight

print.cpgd_mixture <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  k <- length(x$weights)
  cat("Gaussian mixture with ", k, if (k == 1) " component" else " components", sep = "")
  if (inherits(x, "cpgd")) cat(", fitted to ", format(x$rows, scientific = FALSE), " rows (", x$status, ")", sep = "")
  cat("\n\n")
  print(coef(x), digits = digits)
  invisible(x)
}

summary.cpgd <- function(object, ...) structure(list(fit = object), class = "summary.cpgd")

print.summary.cpgd <- function(x, ...) {
  fit <- x$fit
  print(fit, ...)
  cat(sprintf("\nLog-likelihood %.2f with %d parameters; BIC %.2f; AIC %.2f\n", fit$log_likelihood,
              as.integer(fit$parameters), fit$bic, fit$aic))
  solution <- fit$blasso$solution
  if (!is.null(solution)) {
    cat(sprintf("Chosen BLASSO problem, of %d tried: tau %.3g, kappa %.3g, %d atoms\n", nrow(fit$path), solution$tau,
                solution$kappa, length(solution$omega)))
    if (!is.null(solution$certificate)) print(solution$certificate)
  }
  for (text in fit$warnings) writeLines(strwrap(paste("Warning:", text), exdent = 2))
  invisible(x)
}

# By name where both sides have names that tell the columns apart, and else by position.
model_columns <- function(object, newdata) {
  columns <- object$columns
  given <- if (length(dim(newdata)) == 2) colnames(newdata)
  if (!is.null(given) && !identical(given, columns)) {
    if (all(columns %in% given) && !anyDuplicated(columns)) {
      newdata <- newdata[, match(columns, given), drop = FALSE]
    } else if (!identical(columns, paste0("x", seq_along(columns)))) {
      refuse("newdata needs the columns ", toString(columns))
    }
  }
  cells <- as_cells(newdata)
  if (ncol(cells) != length(columns)) refuse("the model has ", length(columns), " columns, and newdata ", ncol(cells))
  cells
}

predict.cpgd_mixture <- function(object, newdata = object[["data"]],
                                 type = c("labels", "probabilities", "log_density"), ...) {
  type <- match.arg(type)
  if (is.null(newdata)) refuse("this model keeps no data: give newdata")
  cells <- model_columns(object, newdata)
  complete <- !is.na(rowSums(cells))
  found <- .Call(C_predict, mixture_json(object), cells[complete, , drop = FALSE])[[type]]
  rows <- replace(cumsum(complete), !complete, NA)
  if (is.matrix(found)) found[rows, , drop = FALSE] else found[rows]
}

simulate.cpgd_mixture <- function(object, nsim = 1, seed = NULL, ...) {
  if (number(nsim, whole = TRUE, optional = FALSE) > .Machine$integer.max) refuse("nsim must be below 2^31")
  seed <- if (is.null(seed)) sample.int(.Machine$integer.max, 1) else number(seed, whole = TRUE)
  draws <- .Call(C_sample, mixture_json(object), nsim, seed)
  structure(as.data.frame(draws$rows), names = object$columns, labels = draws$labels, seed = seed)
}
