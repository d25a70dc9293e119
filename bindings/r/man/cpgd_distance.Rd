\name{cpgd_distance}
\alias{cpgd_metric}
\alias{cpgd_inner_product}
\alias{cpgd_christoffel}
\alias{cpgd_distance}
\alias{cpgd_semi_distance}
\alias{cpgd_exp}
\alias{cpgd_log}
\alias{cpgd_geodesic}
\alias{cpgd_transport}
\alias{cpgd_project}
\alias{cpgd_grid}
\title{The Fisher-Rao Geometry}
\description{The geometry of Gaussians with diagonal covariances, under a smoothing.}
\usage{
cpgd_metric(x, tau)
cpgd_inner_product(x, a, b, tau)
cpgd_christoffel(u, tau)
cpgd_distance(x, y, tau)
cpgd_semi_distance(x, y, tau)
cpgd_exp(x, velocity, tau, domain = NULL)
cpgd_log(x, y, tau)
cpgd_geodesic(x, y, time, tau)
cpgd_transport(x, y, vector, tau)
cpgd_project(x, domain, tau = NULL)
cpgd_grid(domain, counts)
}
\arguments{
  \item{x, y}{Points: the means, then as many standard deviations.}
  \item{tau}{The smoothing, which may be 0.}
  \item{a, b, velocity, vector}{Tangent vectors at \code{x}.}
  \item{u}{The standard deviation on one axis.}
  \item{time}{From 0, at \code{x}, to 1, at \code{y}.}
  \item{domain}{A list of \code{t_min}, \code{t_max}, \code{u_min} and \code{u_max}, with a value for each axis.}
  \item{counts}{The number of cells along each coordinate of a point.}
}
\value{
  \item{cpgd_metric}{The diagonal of the metric.}
  \item{cpgd_inner_product}{That of \code{a} and \code{b}.}
  \item{cpgd_christoffel}{The three symbols that are not 0 on an axis. A name gives the upper index first.}
  \item{cpgd_distance, cpgd_semi_distance}{The Fisher-Rao distance, and \code{sqrt(-2 * log(K))}.}
  \item{cpgd_exp}{The end of a geodesic. One that leaves \code{domain}, or reaches a standard deviation of 0, is an
    error of class \code{"cpgd_leaves_domain"}, whose \code{fraction} is the part of the velocity that stays inside.}
  \item{cpgd_log}{The velocity that leads to \code{y}.}
  \item{cpgd_geodesic}{A point on the way.}
  \item{cpgd_transport}{The vector, transported to \code{y}.}
  \item{cpgd_project}{The nearest point of the domain: by the Fisher-Rao distance if \code{tau} is given, and else by
    the Euclidean.}
  \item{cpgd_grid}{The paper's initial measure: equal weights \code{omega} at the \code{points} of a grid, which is
    even in the means and in the logarithms of the standard deviations.}
}
\examples{
velocity <- cpgd_log(c(0, 1), c(2, 0.5), tau = 0.5)
cpgd_exp(c(0, 1), velocity, tau = 0.5)
}
