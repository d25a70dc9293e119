# The options of a fit, and proofs.
source("common/helpers.R")
waiting <- faithful$waiting
log_density <- function(model, x) {
  part <- function(j) model$weights[j] * dnorm(x, model$means[j], model$std_devs[j])
  log(rowSums(sapply(seq_along(model$weights), part)))
}

ranged <- cpgd(waiting, components = 1:3)
one <- sum(dnorm(waiting, mean(waiting), sqrt(mean((waiting - mean(waiting))^2)), log = TRUE))
started <- cpgd(waiting, start = cpgd_mixture(c(0.5, 0.5), c(50, 80), c(5, 5)), components = 2)
stopifnot(
  "components is exact" = length(cpgd(waiting, components = 3)$weights) == 3,
  "a range scores each count" =
    identical(ranged$counts$components, 1:3) && all.equal(ranged$counts$log_likelihood[1], one),
  "and chooses the best" = all.equal(ranged$bic, min(ranged$counts$bic)),
  "unless told" = length(cpgd(waiting, components = 1, counts = 1:2)$weights) == 1,
  "a range has no gaps" = fails(cpgd(waiting, components = c(1, 3)), "no gaps"),
  "a start takes the place of the path" = nrow(started$path) == 0 && started$log_likelihood > one,
  "its columns must match" =
    fails(cpgd(faithful[2:1], start = suppressWarnings(cpgd(faithful))), "start has the columns"),
  "a floor holds" = all(suppressWarnings(cpgd(waiting, min_std_devs = 7))$std_devs >= 7 - 1e-12),
  "a warning has its code" = "constant_column" %in% warning_codes(cpgd(cbind(waiting, 1))),
  "its cure is named in R" = grepl("decorrelate = TRUE", tryCatch(cpgd(faithful), cpgd_correlated = conditionMessage)),
  "each has its class" = isTRUE(tryCatch(cpgd(cbind(waiting, 1)), cpgd_constant_column = function(w) TRUE))
)

shares <- rep(c(1, 3), 136)
survey <- cpgd(waiting, weights = shares, sampling_weights = TRUE)
stopifnot("sampling weights count as their effective size" = all.equal(nobs(survey), sum(shares)^2 / sum(shares^2)))

edges <- c(-Inf, seq(50, 90, 5), Inf)
counts <- as.vector(table(cut(waiting, edges)))
binned <- suppressWarnings(cpgd(cbind(edges[-length(edges)], edges[-1]), weights = counts, intervals = TRUE))
cdf <- sapply(edges, function(q) sum(binned$weights * pnorm(q, binned$means, binned$std_devs)))
stopifnot("intervals have the likelihood of pnorm" = all.equal(binned$log_likelihood, sum(counts * log(diff(cdf)))))

holed <- faithful
holed[1:20, 1] <- NA
gappy <- suppressWarnings(cpgd(holed, missing = TRUE))
marginal <- cpgd_mixture(gappy$weights, gappy$means[, 2], gappy$std_devs[, 2])
stopifnot(
  "rows with missing cells are used" = gappy$rows == 272 && !anyNA(gappy$classification),
  "by their marginal" = all.equal(predict(gappy, type = "log_density")[1:20], log_density(marginal, waiting[1:20])),
  "in the likelihood too" = all.equal(logLik(gappy, holed), logLik(gappy))
)

# One tilted Gaussian, and two components that overlap.
round <- simulate(cpgd_mixture(1, c(0, 0), c(1, 0.2)), 300, seed = 1)
slanted <- cbind(a = round[[1]], b = round[[1]] + round[[2]])
tilted <- cpgd(slanted, decorrelate = TRUE, components = 1)
covariance <- tilted$covariances[, , 1]
gaussian <- -(mahalanobis(slanted, tilted$means[1, ], covariance) + log(det(2 * pi * covariance))) / 2
shifted <- tilted
shifted$means[1, 1] <- 9
grouped <- cpgd_mixture(c(0.3, 0.3, 0.4), c(0, 1, 9), c(1, 1, 1))
grouped$groups <- c(1, 1, 2)
z <- predict(grouped, c(0, 5, 9), "probabilities")
stopifnot(
  "learned axes give the covariance" = all.equal(covariance, cov(slanted) * 299 / 300, tolerance = 1e-3),
  "and its density" = all.equal(predict(tilted, type = "log_density"), gaussian),
  "and draws" = cor(simulate(tilted, 300, seed = 1))[1, 2] > 0.9,
  "format 2 is kept" = identical(cpgd_from_json(cpgd_to_json(tilted))$covariances, tilted$covariances),
  "its marginals cannot be edited" = fails(predict(shifted), "learned axes"),
  "groups add memberships" = all.equal(predict(grouped, c(0, 5, 9), "probabilities", groups = TRUE),
                                       cbind(z[, 1] + z[, 2], z[, 3]))
)

x <- simulate(cpgd_mixture(c(0.3, 0.7), c(-2, 3), c(1, 1)), 100, seed = 1)[[1]]
fit <- cpgd(x, bic_gap = 0.5)
proof <- cpgd_prove(fit, bic_gap = 0.5)
refuted <- cpgd_prove(cpgd_mixture(1, 1.5, 2.5), x, min_std_devs = 0.4)
forged <- proof
forged$bic_gap <- 0
stopifnot(
  "a fit can be proved as it is made" = fit$proof$status == "certified" && fit$proof$bic_gap <= 0.5,
  "or afterwards" = proof$status == "certified" && identical(proof$possible_components, length(fit$weights)),
  "the bounds hold for the fit" = proof$bic_lower_bound <= fit$bic && proof$least_bics[proof$components] <= fit$bic,
  "a poor model is refuted" = refuted$status == "refuted" && BIC(logLik(refuted$better, x)) < refuted$bic,
  "one count can be proved alone" = cpgd_prove(cpgd(x, components = 1), same_count = TRUE)$status == "certified",
  "a budget is a status" = cpgd_prove(fit, bic_gap = 1e-6, max_nodes = 1)$status == "box_limit",
  "a file keeps the proof" = identical(cpgd_from_json(cpgd_to_json(fit))$proof, fit$proof),
  "a proof has a file" = grepl("bic_lower_bound", cpgd_to_json(proof)) && fails(cpgd_to_json(forged), "was changed"),
  "the summary shows it" = any(grepl("Proof (certified)", capture.output(summary(fit)), fixed = TRUE)),
  "a proof follows a fit's weights" = all.equal(cpgd_prove(survey, max_nodes = 1)$bic, survey$bic),
  "and its missing cells" = all.equal(cpgd_prove(gappy, max_nodes = 1)$bic, gappy$bic)
)

peaked <- c(qnorm(ppoints(300)), qnorm(ppoints(30), 0.3, 0.004))
wide <- cpgd(peaked, components = 1)
narrow <- suppressWarnings(cpgd_prove(wide, evidence = TRUE))
checked <- cpgd(faithful$waiting, evidence = TRUE)
far <- cpgd_solve(c(-1, 0, 1, 12), tau = 0.3, kappa = 0.01, t_min = -1, t_max = 13, unique = TRUE)
stopifnot(
  "a peak below the floor is reported" = length(narrow$below_floor$weights) == 2,
  "with a warning" = "better_below_floor" %in% warning_codes(cpgd_prove(wide)),
  "another table is noticed" = "other_total_weight" %in% warning_codes(cpgd_prove(wide, peaked[1:300])),
  "a proof has its evidence" = grepl('"least_bic"', narrow$evidence),
  "a fit too, and can still be saved" = grepl('"planes"', checked$evidence) && cpgd_to_json(checked) == checked$json,
  "the means can have a wider range" = far$domain$t_min == -1 && far$uniqueness$status == "proved"
)

corners <- cbind(fit$means, fit$std_devs)
bound <- cpgd_likelihood_bound(x, corners - 0.01, corners + 0.01, log_density(fit, x), loss = 1e-3)
stopifnot("the bound on small cells is true and tight" = fit$log_likelihood <= bound && bound < fit$log_likelihood + 1)

if (requireNamespace("mclust", quietly = TRUE)) {
  # Mclust looks for its own functions on the search path.
  suppressPackageStartupMessages(library(mclust))
  theirs <- function(data, name) Mclust(data, G = 2, modelNames = name, verbose = FALSE)
  agrees <- function(model) {
    density <- dens(data = model$data, modelName = model$modelName, parameters = model$parameters)
    all.equal(predict(as_cpgd_mixture(model), model$data, "log_density"), log(unname(density)))
  }
  stopifnot(
    "Mclust's diagonal models convert" = c(agrees(theirs(faithful, "VVI")), agrees(theirs(faithful, "EII")),
                                           agrees(theirs(x, "E")), agrees(theirs(x, "V"))),
    "and are proved on their own data" = cpgd_prove(theirs(x, "V"), bic_gap = 0.5)$status == "certified",
    "the others are refused" = fails(cpgd_prove(theirs(faithful, "VVV")), "VVV is not diagonal")
  )
}

floors <- c(waiting = 3, eruptions = 0.1)
floored <- suppressWarnings(cpgd(faithful, min_std_devs = floors))
heavy <- cpgd(faithful$waiting, weights = 1 + (faithful$waiting > 70), components = 2)
stopifnot(
  "floors go by name" = identical(floored$json, suppressWarnings(cpgd(faithful, min_std_devs = c(0.1, 3)))$json),
  "in a proof too" = identical(cpgd_prove(floored, min_std_devs = 2 * floors, max_nodes = 0)$min_std_devs, c(0.2, 6)),
  "and none may be absent" = fails(cpgd(faithful, min_std_devs = floors[1]), "lacks the columns eruptions"),
  "a proof takes the fit's floor" = identical(cpgd_prove(floored, max_nodes = 0)$min_std_devs, c(0.1, 3)),
  "and misses its weights" = "weights_left_out" %in% warning_codes(cpgd_prove(heavy, faithful$waiting, max_nodes = 0)),
  "a column of NA is a missing value" = is.na(predict(floored, data.frame(eruptions = 2, waiting = NA))),
  "a stray argument is noticed" = inherits(tryCatch(predict(floored, data = faithful), warning = identity), "warning"),
  "and so is a table of counts" = "count_column" %in% warning_codes(cpgd(table(faithful$waiting)))
)
