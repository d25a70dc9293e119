source("common/helpers.R")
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
elsewhere <- in_another_process(sprintf("cat(predict(readRDS(%s)))", deparse(path)))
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
  "a matrix column gets names" =
    identical(cpgd(data.frame(m = I(unname(as.matrix(faithful)))))$columns, c("m.1", "m.2")),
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

stopifnot("a file keeps the keys that R has no field for" = identical(cpgd_from_json(fit$json)$json, fit$json))

# Edits.
moved <- fit
moved$means[1, 1] <- 1.25
renamed <- fit
renamed$columns <- c("a", "b")
fewer <- fit
fewer[c("weights", "means", "std_devs")] <- list(1, fit$means[1, , drop = FALSE], fit$std_devs[1, , drop = FALSE])
joined <- truth
joined$groups <- c(1, 1)
flattered <- fit
flattered$bic <- 0
reread <- function(model) cpgd_from_json(cpgd_to_json(model), "mixture")
stopifnot(
  "an edited mean reaches the file" = identical(reread(moved)$means, moved$means),
  "without the scores that it outdates" = !grepl("log_likelihood", cpgd_to_json(moved)),
  "and with the groups" = identical(reread(moved)$groups, fit$groups),
  "so do new names" = identical(reread(renamed)$columns, c("a", "b")),
  "and new groups" = identical(reread(joined)$groups, c(1L, 1L)),
  "components may be dropped" = all(predict(fewer) == 1),
  "an edited score is refused" = fails(cpgd_to_json(flattered), "bic was changed")
)

# Names.
named <- cpgd(setNames(faithful, c("x1", "x2")), components = 2)
unnamed <- cpgd(unname(as.matrix(faithful)), components = 2)
from_file <- cpgd_from_json(cpgd_to_json(named))
stopifnot(
  "x1 and x2 are names like any other" = fails(predict(named, faithful), "needs the columns x1, x2"),
  "a model without names matches by position" = identical(predict(unnamed, faithful), predict(named)),
  "a file may be either, so it warns" = "by_position" %in% warning_codes(predict(from_file, faithful)),
  "or refuses half a match" = fails(predict(from_file, setNames(faithful, c("x2", "y"))), "needs the columns")
)

# What a user of mclust expects.
stopifnot(
  "$z has the memberships" = all.equal(fit$z, joint / rowSums(joint)),
  "$classification has the labels" = identical(fit$classification, max.col(joint, "first")),
  "$uncertainty is what they leave" = all.equal(fit$uncertainty, 1 - apply(joint, 1, max) / rowSums(joint)),
  "they line up with the rows" = identical(which(is.na(gappy$classification)), 3L),
  "fitted gives each row's mean" = identical(fitted(fit), fit$means[fit$classification, ]),
  "update fits again" = identical(update(fit, components = 2)$weights, named$weights)
)

# Scores of a mixture.
unit <- cpgd_mixture(1, 0, 1)
stopifnot(
  "any mixture has a BIC on new rows" =
    all.equal(BIC(logLik(unit, 1:3)), -2 * sum(dnorm(1:3, log = TRUE)) + 2 * log(3)),
  "a fit's is its own on its rows" = all.equal(logLik(fit, faithful), logLik(fit)),
  "transport moves a mean" = all.equal(cpgd_transport_cost(unit, cpgd_mixture(1, 3, 5), "euclidean"), 5),
  "KL has its closed form" = abs(cpgd_kl_divergence(unit, cpgd_mixture(1, 1, 1)) - 0.5) < 5 / sqrt(1e5)
)
