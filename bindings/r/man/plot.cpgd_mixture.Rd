\name{plot.cpgd_mixture}
\alias{plot.cpgd_mixture}
\title{Plot a Mixture}
\description{Draws a mixture, with the rows if it keeps them.}
\usage{
\method{plot}{cpgd_mixture}(x, columns = NULL, ...,
     what = c("mixture", "pairs", "classification", "uncertainty", "BIC"),
     col = NULL, pch = 20, cex = 0.6)
}
\arguments{
  \item{x}{A mixture or a fit.}
  \item{columns}{Names or numbers; \code{NULL} for the first two, or for all in a plot of pairs.}
  \item{\dots}{Graphical parameters for the frame.}
  \item{what}{\code{"mixture"} is a density for one column, and ellipses at two standard deviations for two.
    \code{"pairs"}, or \code{"classification"}, has those for each pair of columns. \code{"uncertainty"} draws the
    doubtful rows larger. \code{"BIC"} has each count that was scored: fit with \code{components = 1:9}, say.}
  \item{col}{The colours of the components, or one for each row.}
  \item{pch, cex}{The symbol and the size of the rows.}
}
\value{\code{x}, invisibly.}
\examples{
fit <- cpgd(faithful, components = 1:5)
plot(fit, what = "uncertainty")
plot(fit, what = "BIC")
}
