\name{cpgd_mixture}
\alias{cpgd_mixture}
\alias{coef.cpgd_mixture}
\alias{logLik.cpgd}
\alias{nobs.cpgd}
\alias{plot.cpgd_mixture}
\alias{predict.cpgd_mixture}
\alias{print.cpgd_mixture}
\alias{print.summary.cpgd}
\alias{simulate.cpgd_mixture}
\alias{summary.cpgd}
\title{Gaussian Mixtures and Their Methods}
\description{Builds a mixture from its parameters. A fit from \code{\link{cpgd}} is a mixture too.}
\usage{
cpgd_mixture(weights, means, std_devs)

\method{predict}{cpgd_mixture}(object, newdata = object[["data"]],
        type = c("labels", "probabilities", "log_density"), ...)
\method{simulate}{cpgd_mixture}(object, nsim = 1, seed = NULL, ...)
\method{plot}{cpgd_mixture}(x, columns = seq_len(min(2, length(x$columns))), ...)
\method{coef}{cpgd_mixture}(object, ...)
\method{logLik}{cpgd}(object, ...)
\method{summary}{cpgd}(object, ...)
}
\arguments{
  \item{weights}{Positive probabilities that sum to 1.}
  \item{means, std_devs}{Matrices with one row per component, or vectors in one dimension.}
  \item{object, x}{A mixture or a fit.}
  \item{newdata}{Rows, whose columns are matched by name if they have names and else by position.}
  \item{type}{The most probable component, the membership probabilities, or the log-density.}
  \item{nsim}{The number of rows to draw.}
  \item{seed}{The library's seed, which gives the same rows in every language. \code{NULL} takes one from R's
    random numbers.}
  \item{columns}{One column, for a density, or two, for ellipses at two standard deviations.}
  \item{\dots}{For \code{plot}, graphical parameters. Otherwise ignored.}
}
\value{
\code{predict} gives a vector or a matrix with an entry for each row, which is \code{NA} if the row has a missing
value. Labels count from 1. \code{simulate} gives a data frame, whose attribute \code{"labels"} holds the component
of each row. \code{coef} gives a matrix with one row per component.
}
\examples{
truth <- cpgd_mixture(c(0.3, 0.7), means = c(-2, 3), std_devs = c(0.5, 1))
fit <- cpgd(simulate(truth, 500, seed = 1))
coef(fit)
predict(fit, c(-2, 0, 3), type = "probabilities")
plot(fit)
}
