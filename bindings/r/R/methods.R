coef.cpgd_mixture <- function(object, ...) {
  table <- cbind(object$weights, object$means, object$std_devs)
  names <- c("weight", paste0("mean.", object$columns), paste0("std_dev.", object$columns))
  dimnames(table) <- list(seq_along(object$weights), names)
  table
}

logLik.cpgd_mixture <- function(object, newdata = NULL, weights = NULL, missing = isTRUE(object[["missing"]]), ...) {
  if (is.null(newdata)) refuse("this model keeps no data: give newdata")
  json <- mixture_json(object)
  table <- as_table(model_cells(object$columns, has_names(object), newdata), weights, flag(missing))
  value <- native("log_likelihood", model = json, x = table$x, weights = table$weights, missing = missing)
  total_weight <- sum(if (is.null(weights)) as.double(nrow(table$x)) else table$weights)
  structure(value, df = native("mixture_from_json", json = json)$parameters, nobs = total_weight, class = "logLik")
}

logLik.cpgd <- function(object, newdata = NULL, ...) {
  if (!is.null(newdata)) return(logLik.cpgd_mixture(object, newdata, ...))
  structure(object$log_likelihood, df = object$parameters, nobs = object$total_weight, class = "logLik")
}

nobs.cpgd <- function(object, ...) object$total_weight

print.cpgd_mixture <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  k <- length(x$weights)
  cat("Gaussian mixture with ", k, if (k == 1) " component" else " components", sep = "")
  if (inherits(x, "cpgd")) cat(", fitted to ", format(x$rows, scientific = FALSE), " rows (", x$status, ")", sep = "")
  cat("\n\n")
  print(coef(x), digits = digits)
  if (!is.null(x$axes)) cat("\nThe components are diagonal along learned axes: see $axes and $covariances.\n")
  if (anyDuplicated(x$groups)) cat("\nGroups of overlapping components:", x$groups, "\n")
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
  if (NROW(fit$counts) > 1) print(fit$counts, row.names = FALSE)
  if (!is.null(fit$proof)) print(fit$proof)
  for (text in warning_texts(fit)) writeLines(strwrap(paste("Warning:", text), exdent = 2))
  invisible(x)
}

predict.cpgd_mixture <- function(object, newdata = object[["data"]],
                                 type = c("labels", "probabilities", "log_density"), groups = FALSE,
                                 missing = isTRUE(object[["missing"]]), ...) {
  chkDots(...)
  type <- match.arg(type)
  if (is.null(newdata)) refuse("this model keeps no data: give newdata")
  # The fit's own rows are in its order of columns, whatever those are called now.
  own <- identical(newdata, object[["data"]]) && ncol(newdata) == length(object$columns)
  cells <- if (own) as_cells(newdata) else model_cells(object$columns, has_names(object), newdata)
  memberships(mixture_json(object), cells, flag(missing), flag(groups), type == "probabilities")[[type]]
}

fitted.cpgd <- function(object, method = c("centers", "classes"), ...) {
  labels <- predict(object)
  if (match.arg(method) == "classes") labels else object$means[labels, , drop = FALSE]
}

simulate.cpgd_mixture <- function(object, nsim = 1, seed = NULL, ...) {
  if (number(nsim, whole = TRUE, optional = FALSE) > .Machine$integer.max) refuse("nsim must be below 2^31")
  seed <- if (is.null(seed)) sample.int(.Machine$integer.max, 1) else number(seed, whole = TRUE)
  draws <- native("sample", model = mixture_json(object), count = nsim, seed = seed)
  structure(as.data.frame(draws$rows), names = object$columns, labels = draws$labels, seed = seed)
}
