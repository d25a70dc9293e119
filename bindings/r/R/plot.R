# `col` is an argument so that R does not take it for the start of `columns`.
plot.cpgd_mixture <- function(x, columns = NULL, ...,
                              what = c("mixture", "pairs", "classification", "uncertainty", "BIC"),
                              col = NULL, pch = 20, cex = 0.6) {
  what <- match.arg(what)
  if (what == "BIC") {
    plot_bic(x, col = if (is.null(col)) "black" else col, pch = pch, ...)
    return(invisible(x))
  }

  all_pairs <- what %in% c("pairs", "classification")
  if (is.null(columns)) columns <- seq_len(if (all_pairs) length(x$columns) else min(2, length(x$columns)))
  axes <- if (is.character(columns)) match(columns, x$columns) else columns
  if (length(axes) == 0 || !all(axes %in% seq_along(x$columns))) refuse("columns must name columns of the model")
  if (length(axes) > 2 && !all_pairs) refuse('columns must name one or two columns, unless what = "pairs"')

  k <- length(x$weights)
  colours <- if (is.null(col)) grDevices::hcl.colors(k, "Dark 3") else rep_len(col, k)
  style <- list(colours = colours, pch = pch, cex = cex)
  if (!is.null(x[["data"]])) {
    labels <- predict(x)
    style$row_colours <- if (length(col) == length(labels)) col else style$colours[labels]
  }

  if (what == "uncertainty") plot_uncertainty(x, axes, style, ...)
  else if (length(axes) == 1) plot_density(x, axes, style, ...)
  else if (all_pairs) plot_pairs(x, axes, style, ...)
  else plot_scatter(x, axes, style, ...)
  invisible(x)
}

# An empty plot, in which the user's graphical parameters win over the defaults. Here and below, the dots in the
# names of arguments keep R from matching them to those parameters.
new_frame <- function(.defaults, ...) {
  given <- list(...)
  do.call(graphics::plot, c(list(NA), given, .defaults[setdiff(names(.defaults), names(given))]), quote = TRUE)
}

# The range that holds the rows and the bulk of each component.
axis_limits <- function(model, axis) {
  reach <- 3 * model$std_devs[, axis]
  range(model$means[, axis] - reach, model$means[, axis] + reach, model[["data"]][, axis], na.rm = TRUE)
}

plot_density <- function(.model, .axis, .style, ...) {
  means <- .model$means[, .axis]
  std_devs <- .model$std_devs[, .axis]
  limits <- axis_limits(.model, .axis)

  # Points around each mean, so that a narrow component keeps its peak.
  at <- sort(c(seq(limits[1], limits[2], length.out = 400), outer(std_devs, seq(-3, 3, 0.25)) + means))
  parts <- vapply(seq_along(means), function(j) .model$weights[j] * stats::dnorm(at, means[j], std_devs[j]), at)
  bars <- if (!is.null(.model[["data"]])) histogram(.model$data[, .axis], .model$data_weights)

  height <- max(rowSums(parts), bars$density)
  new_frame(list(xlim = limits, ylim = c(0, height), xlab = .model$columns[.axis], ylab = "density"), ...)
  if (!is.null(bars)) graphics::rect(bars$left, 0, bars$right, bars$density, col = "grey90", border = "white")
  graphics::matlines(at, parts, col = .style$colours, lty = 2)
  graphics::lines(at, rowSums(parts), lwd = 2)
}

plot_scatter <- function(.model, .axes, .style, ...) {
  new_frame(list(xlim = axis_limits(.model, .axes[1]), ylim = axis_limits(.model, .axes[2]),
                 xlab = .model$columns[.axes[1]], ylab = .model$columns[.axes[2]]), ...)
  draw_components(.model, .axes, .style)
}

plot_pairs <- function(.model, .axes, .style, ...) {
  # pairs() hands a panel two columns and not their numbers, so a mark between each one's limits tells them apart.
  limits <- vapply(.axes, function(axis) axis_limits(.model, axis), c(0, 0))
  marks <- limits[1, ] + (limits[2, ] - limits[1, ]) * seq_along(.axes) / (length(.axes) + 1)
  corners <- rbind(marks, limits)
  axis_of <- function(column) .axes[which(colSums(corners == column) == nrow(corners))[1]]

  panel <- function(x, y, ...) draw_components(.model, c(axis_of(x), axis_of(y)), .style)
  given <- list(...)
  if (is.null(given$labels)) given$labels <- .model$columns[.axes]
  do.call(graphics::pairs, c(list(corners, panel = panel), given), quote = TRUE)
}

# The rows, and each component's ellipse at two standard deviations.
draw_components <- function(model, axes, style) {
  if (!is.null(model[["data"]])) {
    graphics::points(model$data[, axes, drop = FALSE], col = style$row_colours, pch = style$pch, cex = style$cex)
  }
  angle <- seq(0, 2 * pi, length.out = 101)
  for (j in seq_along(model$weights)) {
    centre <- model$means[j, axes]
    spread <- model$std_devs[j, axes]
    correlation <- if (is.null(model$covariances)) 0 else model$covariances[axes[1], axes[2], j] / prod(spread)
    lag <- acos(max(-1, min(1, correlation)))
    graphics::lines(centre[1] + 2 * spread[1] * cos(angle), centre[2] + 2 * spread[2] * cos(angle - lag),
                    col = style$colours[j], lwd = 2)
  }
  graphics::points(model$means[, axes, drop = FALSE], pch = 3)
}

# A row's uncertainty is 1 less its greatest membership. It is the height of a line, or the size of a point.
plot_uncertainty <- function(.model, .axes, .style, ...) {
  if (is.null(.model[["data"]])) refuse("this model keeps no data, so it has no uncertainty to plot")
  uncertainty <- 1 - apply(predict(.model, type = "probabilities"), 1, max)
  if (length(.axes) == 2) {
    .style$cex <- .style$cex * (0.5 + 8 * uncertainty)
    return(plot_scatter(.model, .axes, .style, ...))
  }
  new_frame(list(xlim = axis_limits(.model, .axes), ylim = c(0, max(0.5, uncertainty, na.rm = TRUE)),
                 xlab = .model$columns[.axes], ylab = "uncertainty"), ...)
  graphics::points(.model$data[, .axes], uncertainty, type = "h", col = .style$row_colours)
}

plot_bic <- function(.model, ..., col, pch) {
  counts <- .model[["counts"]]
  if (NROW(counts) == 0) refuse("this model has no BIC by count: fit with components = 1:9, say")
  if (nrow(counts) == 1) message("Only one count was scored. Fit with components = 1:9, say, to compare more.")

  new_frame(list(xlim = range(counts$components), ylim = range(counts$bic), xaxt = "n", xlab = "components",
                 ylab = "BIC (lower is better)"), ...)
  graphics::axis(1, counts$components)
  graphics::lines(counts$components, counts$bic, type = "b", col = col, pch = pch)
  graphics::abline(v = length(.model$weights), lty = 3)
}

histogram <- function(values, weights) {
  weights <- (if (is.null(weights)) rep(1, length(values)) else weights)[!is.na(values)]
  values <- values[!is.na(values)]
  breaks <- pretty(range(values), min(100, 5 + ceiling(sqrt(length(values)))), min.n = 1)
  bin <- factor(findInterval(values, breaks, all.inside = TRUE), seq_along(breaks[-1]))
  mass <- as.vector(tapply(weights, bin, sum, default = 0))
  list(left = breaks[-length(breaks)], right = breaks[-1], density = mass / sum(mass) / diff(breaks))
}
