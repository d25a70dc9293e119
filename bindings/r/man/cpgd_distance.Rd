\name{cpgd_distance}
\alias{cpgd_kernel}
\alias{cpgd_normalisation}
\alias{cpgd_metric}
\alias{cpgd_distance}
\alias{cpgd_semi_distance}
\alias{cpgd_exp}
\alias{cpgd_log}
\alias{cpgd_geodesic}
\alias{cpgd_transport}
\title{The Kernel and the Fisher-Rao Geometry}
\description{The geometry of Gaussians with diagonal covariances, under a smoothing.}
\usage{
cpgd_kernel(x, y, tau)
cpgd_normalisation(x, tau)
cpgd_metric(x, tau)
cpgd_distance(x, y, tau)
cpgd_semi_distance(x, y, tau)
cpgd_exp(x, velocity, tau)
cpgd_log(x, y, tau)
cpgd_geodesic(x, y, time, tau)
cpgd_transport(x, y, vector, tau)
}
\arguments{
  \item{x, y}{Points: the means, then as many standard deviations.}
  \item{tau}{The smoothing. It may be 0, except in the first two functions.}
  \item{velocity, vector}{Tangent vectors at \code{x}.}
  \item{time}{From 0, at \code{x}, to 1, at \code{y}.}
}
\value{
In order: the kernel K; the factor W from a probability to a BLASSO weight; the diagonal of the metric; the
Fisher-Rao distance; \code{sqrt(-2 * log(K))}; the end of a geodesic, or an error if it reaches a standard
deviation of 0; the velocity that leads to \code{y}; a point on the way; and the vector, transported to \code{y}.
}
\examples{
velocity <- cpgd_log(c(0, 1), c(2, 0.5), tau = 0.5)
cpgd_exp(c(0, 1), velocity, tau = 0.5)
}
