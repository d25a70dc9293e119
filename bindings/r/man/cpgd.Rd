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
     on_progress = NULL)
}
\arguments{
  \item{x}{A data frame, a numeric matrix or a numeric vector, with one row per observation. Columns that are
    not numeric are left out with a message, and rows with a missing value with a warning.}
  \item{weights}{\code{NULL}, or the number of copies of each row.}
  \item{max_components}{The most components; \code{NULL} for 100.}
  \item{seed}{The seed of the searches. The fit does not use R's random numbers.}
  \item{tau, kappa}{The smoothing and the penalty, for the scaled columns; \code{NULL} to choose them.}
  \item{selection}{How to choose them: by BIC, or by the likelihood of held-out rows.}
  \item{refine}{With \code{FALSE}, the result is the normalised BLASSO solution.}
  \item{scale_columns}{With \code{FALSE}, the BLASSO sees the columns centred but in their own units.}
  \item{certify}{Whether to certify the chosen BLASSO solution. Nothing is proved of the refined mixture.}
  \item{gap}{The relative gap to prove; \code{NULL} for 1e-6. Giving it asks for a certificate.}
  \item{max_boxes}{The most boxes that the proof may bound; \code{NULL} for 1e8.}
  \item{threads}{The most threads. The result does not depend on it.}
  \item{time_limit}{Seconds, or \code{NULL} for no limit.}
  \item{on_progress}{\code{NULL}, or a \code{function(stage, done, total)} that is called between units of
    work. Returning \code{TRUE}, or raising an error, stops the work as Ctrl-C does.}
}
\value{
A list of class \code{"cpgd"}, which survives \code{\link{saveRDS}}.
  \item{weights, means, std_devs, columns}{The mixture, with one row per component.}
  \item{rows, total_weight, parameters, log_likelihood, bic, aic}{Its scores. A lower BIC is better.}
  \item{status}{\code{"converged"}, or why the fit stopped. After Ctrl-C it is \code{"interrupted"}, and the
    mixture is the best so far.}
  \item{warnings}{The warnings that were raised.}
  \item{path}{A data frame of the BLASSO problems that were tried.}
  \item{blasso}{The chosen \code{solution}, with the \code{columns}, \code{centres} and \code{scales} that it
    refers to.}
  \item{data, data_weights}{The rows and their weights, for \code{predict} and \code{plot}.}
}
\seealso{\code{\link{cpgd_mixture}} for the methods, and \code{\link{cpgd_solve}}.}
\examples{
fit <- cpgd(faithful)
summary(fit)
BIC(fit)
}
