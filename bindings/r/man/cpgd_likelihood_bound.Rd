\name{cpgd_likelihood_bound}
\alias{cpgd_likelihood_bound}
\title{Bound the Likelihood on Cells}
\description{
A bound that holds for any number of components, for a search of your own beside \code{\link{cpgd_prove}}.
}
\usage{
cpgd_likelihood_bound(x, lower, upper, log_densities, weights = NULL, loss = NULL,
                      max_controls = NULL, missing = FALSE)
}
\arguments{
  \item{x, weights, missing}{As in \code{\link{cpgd}}.}
  \item{lower, upper}{The corners of the cells, one to a row: the means, then the standard deviations.}
  \item{log_densities}{A guess for each row. Any finite guess gives a true bound, and that of the best mixture on the
    cells gives the tightest.}
  \item{loss}{The nats that sampling a cell should add in each column; \code{NULL} for 0.1.}
  \item{max_controls}{The most places at which a cell is sampled, on each axis; \code{NULL} for 256.}
}
\value{
An upper bound, rounding included, on the log-likelihood of every mixture whose components lie in the cells.
}
\examples{
x <- c(-1, 0, 0.5)
cpgd_likelihood_bound(x, c(-0.5, 0.5), c(0.5, 1), dnorm(x, log = TRUE))
}
