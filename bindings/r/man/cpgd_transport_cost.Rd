\name{cpgd_transport_cost}
\alias{cpgd_transport_cost}
\alias{cpgd_kl_divergence}
\title{Compare Two Mixtures}
\description{How far one mixture is from another. Their columns are matched by position.}
\usage{
cpgd_transport_cost(model, other, ground = c("semi_distance", "fisher_rao", "euclidean"))
cpgd_kl_divergence(model, other, draws = 1e5, seed = 0)
}
\arguments{
  \item{model, other}{Anything that \code{\link{as_cpgd_mixture}} takes.}
  \item{ground}{The cost of moving one component onto another, for a smoothing of 0.}
  \item{draws, seed}{The number of rows to draw from \code{model}, and their seed.}
}
\value{
The exact cost of the optimal transport between the components, and a Monte Carlo estimate of the Kullback-Leibler
divergence of \code{model} from \code{other}.
}
\examples{
cpgd_kl_divergence(cpgd_mixture(1, 0, 1), cpgd_mixture(1, 1, 1))
}
