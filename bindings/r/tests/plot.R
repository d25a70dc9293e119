source("common/helpers.R")
fit <- suppressWarnings(cpgd(rbind(NA, iris[1:3]), components = 3, counts = 1:4))
single <- cpgd(faithful$waiting, components = 2)

# The arguments of each call of one of R's drawing primitives.
drawn <- function(primitive, expression) {
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  force(expression)
  calls <- lapply(recordPlot()[[1]], function(item) item[[2]])
  lapply(Filter(function(call) identical(call[[1]]$name, primitive), calls), function(call) call[-1])
}

# The layers of `count` points, each with the coordinates and style that plot.xy was given.
layers <- function(count, expression) {
  calls <- Filter(function(call) length(call[[1]]$x) == count, drawn("C_plotXY", expression))
  lapply(calls, function(call) list(x = call[[1]]$x, y = call[[1]]$y, col = call[[5]], cex = call[[7]]))
}

rows <- nrow(fit$data)
black <- layers(rows, plot(fit, col = "black", main = "Iris"))[[1]]
panels <- layers(rows, plot(fit, what = "pairs"))
column_of <- function(values) which(apply(fit$data, 2, identical, values))
pairs_drawn <- vapply(panels, function(panel) paste(column_of(panel$x), column_of(panel$y)), "")
sized <- layers(rows, plot(fit, what = "uncertainty"))[[1]]
covers <- function(limits, values) limits[1] <= min(values, na.rm = TRUE) && max(values, na.rm = TRUE) <= limits[2]
stopifnot(
  "col is a colour, and not the columns" = all(black$col[-1] == "black"),
  "the scatter plot covers the rows" = covers(drawn("C_plot_window", plot(fit, 2:3))[[1]][[1]], fit$data[, 2]),
  "so does the density plot" = covers(drawn("C_plot_window", plot(single, xlab = "min"))[[1]][[1]], single$data),
  "pairs has each pair" = setequal(pairs_drawn, c("1 2", "1 3", "2 1", "2 3", "3 1", "3 2")),
  "uncertain rows are larger" = all.equal(cor(sized$cex, fit$uncertainty, use = "complete.obs"), 1),
  "or taller" = all.equal(layers(272, plot(single, what = "uncertainty"))[[1]]$y, single$uncertainty),
  "the BIC is drawn by count" = identical(layers(4, plot(fit, what = "BIC"))[[1]]$y, fit$counts$bic),
  "a mixture has no BIC" = fails(plot(cpgd_mixture(1, 0, 1), what = "BIC"), "no BIC by count")
)

tilted <- cpgd_from_json(kind = "mixture", '{"format": 2, "columns": ["x", "y"], "weights": [1], "means": [[0, 0]],
  "std_devs": [[3, 5]],
  "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}}')
ellipse <- layers(101, plot(tilted))[[1]]
stopifnot(
  "an ellipse follows learned axes" = all.equal((ellipse$x / 3)^2 + ((ellipse$y - ellipse$x) / 4)^2, rep(4, 101))
)
