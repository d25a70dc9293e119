\name{cpgd_kernel}
\alias{cpgd_kernel}
\alias{cpgd_kernel_gradient}
\alias{cpgd_kernel_hessian}
\alias{cpgd_kernel_mixed}
\alias{cpgd_kernel_bound}
\alias{cpgd_feature}
\alias{cpgd_normalisation}
\title{The Kernel}
\description{The normalised kernel K between two smoothed Gaussians, and its derivatives.}
\usage{
cpgd_kernel(x, y, tau)
cpgd_kernel_gradient(x, y, tau)
cpgd_kernel_hessian(x, y, tau)
cpgd_kernel_mixed(x, y, tau)
cpgd_kernel_bound(dimension, i, j)
cpgd_feature(x, location, tau)
cpgd_normalisation(x, tau)
}
\arguments{
  \item{x, y}{Points: the means, then as many standard deviations.}
  \item{tau}{The smoothing, which is positive.}
  \item{dimension}{The number of axes.}
  \item{i, j}{The orders of the derivative in the two points, each at most 2.}
  \item{location}{A place in the space of the data.}
}
\value{
  \item{cpgd_kernel}{K(x, y).}
  \item{cpgd_kernel_gradient, cpgd_kernel_hessian}{Its partial derivatives in \code{x}.}
  \item{cpgd_kernel_mixed}{The matrix whose entry (i, j) is the derivative in \code{x[i]} and \code{y[j]}.}
  \item{cpgd_kernel_bound}{The paper's bound on a covariant derivative of K, for every \code{tau}.}
  \item{cpgd_feature}{The feature of \code{x} at \code{location}.}
  \item{cpgd_normalisation}{The factor W from a probability to a BLASSO weight.}
}
\examples{
cpgd_kernel_gradient(c(0, 1), c(2, 0.5), tau = 0.5)
}
