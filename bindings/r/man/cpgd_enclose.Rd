\name{cpgd_enclose}
\alias{cpgd_enclose}
\alias{cpgd_enclose_first_variation}
\alias{cpgd_duality_gap}
\alias{cpgd_diagnostics}
\alias{cpgd_polish}
\title{Enclosures, Gaps and Diagnostics of a Measure}
\description{
The parts of a proof about a measure. \code{\link{cpgd_certify}} makes a whole one.
}
\usage{
cpgd_enclose(problem, measure)
cpgd_enclose_first_variation(problem, measure, point)
cpgd_duality_gap(problem, measure, lower_bound = NULL, alpha = NULL)
cpgd_diagnostics(problem, measure)
cpgd_polish(problem, measure, threads = 1, time_limit = NULL, on_progress = NULL)
}
\arguments{
  \item{problem}{A \code{\link{cpgd_problem}}.}
  \item{measure}{A list of the weights \code{omega} and the matrix \code{points}, or a \code{\link{cpgd_solution}}.}
  \item{point}{The means, then as many standard deviations.}
  \item{lower_bound}{A lower bound on J' over the domain. The result holds if that does.}
  \item{alpha}{A number from 0 to 1. The result holds if \eqn{\alpha J' \ge (\alpha - 1) \kappa} over the domain. With
    neither, the result always holds, and is loose.}
  \item{threads, time_limit, on_progress}{As in \code{\link{cpgd}}.}
}
\value{
An enclosure is a lower and an upper end, between which the true value lies, rounding included.
  \item{cpgd_enclose}{Enclosures of the \code{objective}, \code{observation_norm}, \code{residual_norm}, \code{mass}
    and \code{slackness}.}
  \item{cpgd_enclose_first_variation}{Those of the \code{value} of J', and of its Euclidean \code{gradient} and
    \code{hessian}. The last index chooses the end.}
  \item{cpgd_duality_gap}{The \code{lower_bound}, \code{upper_bound}, \code{gap} and \code{relative_gap} of a
    certificate, without a search.}
  \item{cpgd_diagnostics}{Estimates for the paper's non-degeneracy assumption: \code{curvatures},
    \code{least_curvature}, \code{least_gram_eigenvalue}, \code{separation}, \code{required_separation} and
    \code{atoms_on_boundary}. One that does not apply is \code{NA}.}
  \item{cpgd_polish}{The stationary measure near this one, for which the least radius of uniqueness can be proved.
    Unless its \code{status} is \code{"converged"}, it is \code{measure} itself.}
}
\examples{
problem <- cpgd_problem(faithful$eruptions, tau = 0.3, kappa = 0.01)
measure <- cpgd_polish(problem, cpgd_run(cpgd_solver(problem)))
cpgd_enclose(problem, measure)$objective
cpgd_certify(problem, measure, unique = TRUE)
}
