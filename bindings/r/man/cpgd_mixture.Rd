\name{cpgd_mixture}
\alias{cpgd_mixture}
\alias{as_cpgd_mixture}
\alias{coef.cpgd_mixture}
\alias{fitted.cpgd}
\alias{logLik.cpgd_mixture}
\alias{logLik.cpgd}
\alias{nobs.cpgd}
\alias{predict.cpgd_mixture}
\alias{print.cpgd_mixture}
\alias{print.summary.cpgd}
\alias{simulate.cpgd_mixture}
\alias{summary.cpgd}
\title{Gaussian Mixtures and Their Methods}
\description{Builds a mixture from its parameters. A fit from \code{\link{cpgd}} is a mixture too.}
\usage{
cpgd_mixture(weights, means, std_devs)
as_cpgd_mixture(object)

\method{predict}{cpgd_mixture}(object, newdata = object[["data"]],
        type = c("labels", "probabilities", "log_density"), groups = FALSE,
        missing = isTRUE(object[["missing"]]), ...)
\method{fitted}{cpgd}(object, method = c("centers", "classes"), ...)
\method{simulate}{cpgd_mixture}(object, nsim = 1, seed = NULL, ...)
\method{coef}{cpgd_mixture}(object, ...)
\method{logLik}{cpgd}(object, newdata = NULL, ...)
\method{logLik}{cpgd_mixture}(object, newdata = NULL, weights = NULL,
       missing = isTRUE(object[["missing"]]), ...)
\method{summary}{cpgd}(object, ...)
}
\arguments{
  \item{weights}{Positive probabilities that sum to 1. For \code{logLik}, the copies of each row.}
  \item{means, std_devs}{Matrices with one row per component, or vectors in one dimension.}
  \item{object}{A mixture or a fit. \code{as_cpgd_mixture} also takes an \code{Mclust} fit with diagonal
    covariances, and a \code{\link{cpgd_solution}}, of which it gives the paper's estimator.}
  \item{newdata}{Rows, whose columns are matched by name if both they and the model have names, and else by position.
    A file cannot tell the names \code{x1}, \code{x2} from none, so its model falls back on position with a warning.}
  \item{type}{The most probable component, the membership probabilities, or the log-density.}
  \item{groups}{Whether the labels and probabilities are those of the groups of components.}
  \item{missing}{Whether to judge a row with missing cells by the cells that it has.}
  \item{method}{The means of each row's most probable component, or its label.}
  \item{nsim}{The number of rows to draw.}
  \item{seed}{The library's seed, which gives the same rows in every language. \code{NULL} takes one from R's
    random numbers.}
  \item{\dots}{Ignored, with a warning in \code{predict}. \code{logLik} of a fit passes them on.}
}
\value{
\code{predict} gives a vector or a matrix with an entry for each row, which is \code{NA} if the row has a missing
value, unless \code{missing}. Labels count from 1.
\code{simulate} gives a data frame, whose attribute \code{"labels"} holds the component
of each row. \code{coef} gives a matrix with one row per component.
}
\seealso{\code{\link{plot.cpgd_mixture}}.}
\examples{
truth <- cpgd_mixture(c(0.3, 0.7), means = c(-2, 3), std_devs = c(0.5, 1))
fit <- cpgd(simulate(truth, 500, seed = 1))
coef(fit)
predict(fit, c(-2, 0, 3), type = "probabilities")
plot(fit)
}
