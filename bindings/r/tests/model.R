library(cpgd)
fails <- function(expression, words) grepl(words, tryCatch({ expression; "" }, error = conditionMessage), fixed = TRUE)
fit <- cpgd(faithful)
k <- length(fit$weights)

joint <- sapply(seq_len(k), function(j) {
  fit$weights[j] * dnorm(faithful[[1]], fit$means[j, 1], fit$std_devs[j, 1]) *
    dnorm(faithful[[2]], fit$means[j, 2], fit$std_devs[j, 2])
})
stopifnot(
  "the log-likelihood is that of dnorm" = all.equal(c(logLik(fit)), sum(log(rowSums(joint))), tolerance = 1e-12),
  "BIC and AIC of stats are the library's" = all.equal(c(BIC(fit), AIC(fit)), c(fit$bic, fit$aic), tolerance = 1e-14),
  "labels count from 1" = identical(predict(fit), max.col(joint, "first")),
  "memberships follow Bayes' rule" = all.equal(predict(fit, type = "probabilities"), joint / rowSums(joint)),
  "columns are matched by name" = identical(predict(fit, cbind(note = "a", faithful[2:1])), predict(fit)),
  "a missing column is named" = fails(predict(fit, faithful[1]), "eruptions, waiting"),
  "no rows give no labels" = identical(predict(fit, faithful[0, ]), integer()),
  "coef has a row for each component" = identical(unname(coef(fit)[, "mean.waiting"]), fit$means[, "waiting"]),
  "a matrix on threads gives the same bits" = identical(cpgd(as.matrix(faithful), threads = 2)$json, fit$json),
  "integers are numbers" = identical(cpgd(as.integer(faithful$waiting))$json, cpgd(faithful$waiting)$json),
  "the model file keeps every bit" = identical(coef(cpgd_from_json(cpgd_to_json(fit))), coef(fit)),
  "the summary shows the BIC" = any(grepl(sprintf("BIC %.2f", fit$bic), capture.output(summary(fit))))
)

path <- tempfile()
saveRDS(fit, path)
script <- sprintf("library(cpgd); cat(predict(readRDS('%s')))", path)
elsewhere <- system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(script)), stdout = TRUE, env = "R_TESTS=")
stopifnot("a saved model predicts in another process" = identical(elsewhere, paste(predict(fit), collapse = " ")))

counts <- table(faithful$waiting)
weighted <- cpgd(as.numeric(names(counts)), weights = as.vector(counts))
holed <- faithful
holed[3, 1] <- NA
gappy <- suppressWarnings(cpgd(holed))
stopifnot(
  "weights count copies" = all.equal(BIC(weighted), BIC(cpgd(faithful$waiting)), tolerance = 1e-6),
  "an incomplete row is left out" = identical(gappy$json, cpgd(faithful[-3, ])$json),
  "and counted" = any(grepl("missing values: 1", tryCatch(cpgd(holed), warning = conditionMessage))),
  "and keeps its place in predictions" = identical(which(is.na(predict(gappy))), 3L),
  "a factor is left out by name" = grepl("Species", tryCatch(cpgd(iris), message = conditionMessage)),
  "a matrix column gets names" = identical(cpgd(data.frame(m = I(unname(as.matrix(faithful)))))$columns, c("m.1", "m.2")),
  "a bad cell is named from 1" = fails(cpgd(cbind(1:3, c(1, 2, Inf))), "row 3, column 2"),
  "a bad weight is named from 1" = fails(cpgd(1:3, weights = c(1, -1, 1)), "weights[2]"),
  "-1 is no default" = fails(cpgd(faithful, tau = -1), "tau must"),
  "the library's errors arrive" = fails(cpgd(faithful, max_components = 0), "max_components"),
  "text is refused" = fails(cpgd(letters), "numeric")
)

truth <- cpgd_mixture(c(0.3, 0.7), cbind("gr\u00f6\u00dfe" = c(-2, 3)), c(0.5, 1))
draws <- simulate(truth, 5000, seed = 1)
cdf <- function(q) 0.3 * pnorm(q, -2, 0.5) + 0.7 * pnorm(q, 3, 1)
seeded <- function() { set.seed(1); simulate(truth, 3) }
stopifnot(
  "draws follow the mixture" = ks.test(draws[[1]], cdf)$p.value > 0.001,
  "labels name the components" = abs(mean(draws[attr(draws, "labels") == 1, 1]) + 2) < 0.05,
  "set.seed repeats them" = identical(seeded(), seeded()),
  "names stay text" = identical(truth$columns, "gr\u00f6\u00dfe")
)

tilted <- '{"format": 2, "columns": ["x", "y"], "weights": [1], "means": [[0, 0]], "std_devs": [[3, 5]],
  "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}}'
stopifnot(
  "learned axes are refused" = fails(cpgd_from_json(tilted, "mixture"), "learned axes"),
  "a file keeps the keys that R has no field for" = identical(cpgd_from_json(fit$json)$json, fit$json)
)

pdf(NULL)
covers <- function(values) par("usr")[1] <= min(values) && max(values) <= par("usr")[2]
plot(gappy, main = "Old Faithful")
stopifnot("the scatter plot covers the rows" = covers(faithful$eruptions))
plot(weighted, xlab = "minutes")
stopifnot("the density plot covers the rows" = covers(faithful$waiting))
