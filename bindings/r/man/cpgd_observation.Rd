\name{cpgd_observation}
\alias{cpgd_observation}
\alias{cpgd_data_term}
\alias{cpgd_norm_squared}
\title{An Observation of Your Own}
\description{
A problem needs only two things of its observation y: the data term, which is the inner product of y with the feature
of a point, and \eqn{|y|^2}. \code{cpgd_observation} makes a y of your own functions. The other two evaluate the y of
any problem.
}
\usage{
cpgd_observation(dimension, data_term, norm_squared = NULL, suggest_mean = NULL)
cpgd_data_term(problem, point, order = 0)
cpgd_norm_squared(problem, threads = 1)
}
\arguments{
  \item{dimension}{The number of axes d.}
  \item{data_term}{A \code{function(point, order)} that gives what \code{cpgd_data_term} does. Without its
    \code{errors}, the solvers work and the certificates refuse.}
  \item{norm_squared}{A \code{function()} that gives what \code{cpgd_norm_squared} does. J, the step limits and the
    certificates need it.}
  \item{suggest_mean}{A \code{function(fraction)} that gives \code{NULL}, or d coordinates near which y has mass, chosen
    by a fraction in [0, 1). The default solver starts its searches there.}
  \item{problem}{A \code{\link{cpgd_problem}}.}
  \item{point}{The means t, then the standard deviations u.}
  \item{order}{0 for the value, 1 to add the gradient, and 2 to add the Hessian too.}
  \item{threads}{The most threads.}
}
\details{
With \eqn{v^2 = u^2 + \tau^2 / 2} on each axis, the derivatives are taken in the coordinates \eqn{(t / v, \log v)},
where the divisor v is held fixed at the point.

Each function must be pure, and certificates trust the bounds that they state. They run on one thread, and their errors
are signalled as they are.
}
\value{
  \item{cpgd_observation}{The \code{x} for \code{cpgd_problem}, which then needs a \code{domain}.}
  \item{cpgd_data_term}{A list of \code{value}, \code{gradient}, \code{hessian} and \code{errors}: proved bounds on the
    absolute error of the value, of each first derivative and of each second one.}
  \item{cpgd_norm_squared}{A proved lower and upper bound on \eqn{|y|^2}.}
}
\examples{
rows <- cpgd_problem(faithful$eruptions, tau = 0.3, kappa = 0.01)
own <- cpgd_observation(1, function(point, order) cpgd_data_term(rows, point, order),
                        function() cpgd_norm_squared(rows))
cpgd_run(cpgd_solver(cpgd_problem(own, 0.3, 0.01, rows$domain)), gap = 1e-2)$certificate
}
