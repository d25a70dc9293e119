plot.cpgd_mixture <- function(x, columns = seq_len(min(2, length(x$columns))), ...) {
  axes <- if (is.character(columns)) match(columns, x$columns) else columns
  if (!length(axes) %in% 1:2 || !all(axes %in% seq_along(x$columns))) refuse("columns must name one or two columns")
  means <- x$means[, axes, drop = FALSE]
  std_devs <- x$std_devs[, axes, drop = FALSE]
  data <- x[["data"]]
  cells <- if (!is.null(data)) data[, axes, drop = FALSE]
  limits <- apply(rbind(means - 3 * std_devs, means + 3 * std_devs, cells), 2, range, na.rm = TRUE)
  colours <- grDevices::hcl.colors(length(x$weights), "Dark 3")
  frame <- function(default_ylim, default_ylab) {
    defaults <- list(xlim = limits[, 1], ylim = default_ylim, xlab = x$columns[axes[1]], ylab = default_ylab)
    given <- list(...)
    do.call(graphics::plot, c(list(NA), given, defaults[setdiff(names(defaults), names(given))]))
  }

  if (length(axes) == 1) {
    # Points around each mean, so that a narrow component keeps its peak.
    at <- sort(c(seq(limits[1], limits[2], length.out = 400), outer(std_devs[, 1], seq(-3, 3, 0.25)) + means[, 1]))
    parts <- vapply(seq_along(x$weights), function(j) x$weights[j] * stats::dnorm(at, means[j], std_devs[j]), at)
    bars <- if (!is.null(cells)) histogram(cells[, 1], x$data_weights)
    frame(c(0, max(rowSums(parts), bars$density)), "density")
    if (!is.null(bars)) graphics::rect(bars$left, 0, bars$right, bars$density, col = "grey90", border = "white")
    graphics::matlines(at, parts, col = colours, lty = 2)
    graphics::lines(at, rowSums(parts), lwd = 2)
  } else {
    frame(limits[, 2], x$columns[axes[2]])
    if (!is.null(cells)) graphics::points(cells, col = colours[predict(x)], pch = 20, cex = 0.6)
    angle <- seq(0, 2 * pi, length.out = 101)
    for (j in seq_along(x$weights)) {
      graphics::lines(means[j, 1] + 2 * std_devs[j, 1] * cos(angle), means[j, 2] + 2 * std_devs[j, 2] * sin(angle),
                      col = colours[j], lwd = 2)
    }
    graphics::points(means, pch = 3)
  }
  invisible(x)
}

histogram <- function(values, weights) {
  weights <- (if (is.null(weights)) rep(1, length(values)) else weights)[!is.na(values)]
  values <- values[!is.na(values)]
  breaks <- pretty(range(values), min(100, 5 + ceiling(sqrt(length(values)))), min.n = 1)
  bin <- factor(findInterval(values, breaks, all.inside = TRUE), seq_along(breaks[-1]))
  mass <- as.vector(tapply(weights, bin, sum, default = 0))
  list(left = breaks[-length(breaks)], right = breaks[-1], density = mass / sum(mass) / diff(breaks))
}
