\name{cpgd}
\alias{cpgd}
\title{Fit a Gaussian Mixture}
\description{
Fits a Gaussian mixture with diagonal covariances, and finds its number of components. A path of
Beurling-LASSO (BLASSO) solutions proposes components, which are refined by likelihood and selected by BIC.
}
\usage{
cpgd(x, weights = NULL, max_components = NULL, seed = 0, tau = NULL, kappa = NULL,
     selection = c("bic", "held_out"), refine = TRUE, scale_columns = TRUE,
     certify = FALSE, gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL,
     on_progress = NULL, components = NULL, counts = NULL, start = NULL,
     min_std_devs = NULL, decorrelate = FALSE, sampling_weights = FALSE,
     intervals = FALSE, missing = FALSE, prove = FALSE, bic_gap = NULL,
     max_nodes = NULL, evidence = FALSE)
}
\arguments{
  \item{x}{A data frame, a numeric matrix or a numeric vector, with one row per observation. Columns that are
    not numeric are left out with a message, and rows with a missing value with a warning, unless \code{missing}.
    \code{\link{cpgd_blocks}} brings rows that are too many for memory.}
  \item{weights}{\code{NULL}, or the number of copies of each row.}
  \item{max_components}{The most components; \code{NULL} for 100.}
  \item{seed}{The seed of the searches. The fit does not use R's random numbers.}
  \item{tau, kappa}{The smoothing and the penalty, for the scaled columns; \code{NULL} to choose them.}
  \item{selection}{How to choose them: by BIC, or by the likelihood of held-out rows.}
  \item{refine}{With \code{FALSE}, the result is the normalised BLASSO solution.}
  \item{scale_columns}{With \code{FALSE}, the BLASSO sees the columns centred but in their own units.}
  \item{certify}{Whether to certify the chosen BLASSO solution. For the refined mixture, there is \code{prove}.}
  \item{gap}{The relative gap to prove; \code{NULL} for 1e-6. Giving it asks for a certificate.}
  \item{max_boxes}{The most boxes that the certificate may bound; \code{NULL} for 1e8.}
  \item{threads}{The most threads. The result does not depend on it.}
  \item{time_limit}{Seconds, or \code{NULL} for no limit.}
  \item{on_progress}{\code{NULL}, or a \code{function(stage, done, total)} that is called between units of
    work. See \code{\link{cpgd_partial}} for how it stops the work.}
  \item{components}{Exactly this many components, or a range such as \code{1:9}, of which the best is chosen.}
  \item{counts}{A range of counts to score, whichever \code{components} asks for.}
  \item{start}{A model to start from, in place of the BLASSO's path: anything that \code{\link{as_cpgd_mixture}}
    takes. The search may still change its number of components, unless that is given too.}
  \item{min_std_devs}{The least standard deviation, for all the columns or for each, in order or by name;
    \code{NULL} for half the step between a column's values.}
  \item{decorrelate}{Whether to learn axes for tilted clusters. They are kept only if they lower the BIC.}
  \item{sampling_weights}{Whether the weights are shares of a population, and count no copies.}
  \item{intervals}{Whether the two columns of \code{x} are the low and the high end of an interval for one variable.
    Equal ends are an exact value, and an end that is \code{NA} or infinite is open. Such a fit keeps no data.}
  \item{missing}{Whether to use what is known of the rows with missing cells.}
  \item{prove}{Whether to prove the mixture globally best, as \code{\link{cpgd_prove}} does. The fit may adopt a
    better mixture that the proof finds.}
  \item{bic_gap}{The gap in BIC to prove; \code{NULL} for 0.1. Giving it asks for a proof.}
  \item{max_nodes}{The most nodes that the proof may examine; \code{NULL} for 1e7.}
  \item{evidence}{Whether to keep what a checker needs, as the JSON text \code{$evidence}. It asks for a proof.}
}
\value{
A list of class \code{"cpgd"}, which survives \code{\link{saveRDS}}.
  \item{weights, means, std_devs, columns}{The mixture, with one row per component.}
  \item{groups}{The group of each component. A group joins components that overlap into a cluster of any shape.}
  \item{axes, covariances}{Only with learned axes: the matrix \eqn{A} such that each component is diagonal in
    \eqn{A x}, and the d by d by k covariances. The means and standard deviations are then only marginals.}
  \item{classification, z, uncertainty}{For each row, as fitted: its most probable component, its membership
    probabilities, and 1 less the greatest of those. They are \code{NA} for a row that was left out.}
  \item{rows, total_weight, parameters, log_likelihood, bic, aic}{Its scores. A lower BIC is better.}
  \item{status}{\code{"converged"}, or why the fit stopped. The mixture is then the best so far.}
  \item{warnings, warning_codes}{The library's warnings, and a stable code for each. One with the code
    \code{"correlated"} is raised with the classes \code{"cpgd_correlated"} and \code{"cpgd_warning"}.}
  \item{counts}{A data frame of the best log-likelihood and BIC for each count that was scored.}
  \item{proof}{If one was asked for: see \code{\link{cpgd_prove}}.}
  \item{path}{A data frame of the BLASSO problems that were tried.}
  \item{blasso}{The chosen \code{solution}, with the \code{columns}, \code{centres} and \code{scales} that it
    refers to.}
  \item{data, data_weights}{The rows and their weights, for \code{predict} and \code{plot}.}
  \item{sampling_weights, missing, min_std_devs}{The arguments, for \code{predict} and \code{cpgd_prove}.}
  \item{call}{The call, for \code{\link{update}}.}
}
\seealso{\code{\link{cpgd_mixture}} for the methods, and \code{\link{cpgd_solve}}.}
\examples{
fit <- cpgd(faithful)
summary(fit)
BIC(fit)
table(update(fit, components = 2)$classification)
}
