\name{cpgd_problem}
\alias{cpgd_problem}
\alias{cpgd_objective}
\alias{cpgd_first_variation}
\alias{cpgd_dual_certificate}
\alias{cpgd_gradient}
\alias{cpgd_hessian}
\alias{cpgd_step_limits}
\alias{cpgd_domain_step_limit}
\alias{print.cpgd_problem}
\title{A Problem, Its Derivatives and Its Guards}
\description{
The BLASSO minimises \eqn{J(\mu) = |\Psi \mu - y|^2 / 2 + \kappa |\mu|} over the positive measures on a domain. A
measure is optimal exactly when the first variation J' is 0 at its atoms, and nowhere negative.
}
\usage{
cpgd_problem(x, tau, kappa, domain = NULL, weights = NULL, compress = FALSE,
             norm = TRUE, threads = 1)
cpgd_objective(problem, measure, relative = FALSE)
cpgd_first_variation(problem, measure, points = NULL)
cpgd_dual_certificate(problem, measure, points = NULL)
cpgd_gradient(problem, measure, points = NULL, metric = c("riemannian", "euclidean"))
cpgd_hessian(problem, measure, points = NULL, metric = c("riemannian", "euclidean"))
cpgd_step_limits(problem, measure, a_priori = FALSE)
cpgd_domain_step_limit(problem, inner_domain, gradient_norm)
}
\arguments{
  \item{x}{Rows, as for \code{\link{cpgd_solve}}, a \code{\link{cpgd_mixture}} that is seen without noise, or a
    \code{\link{cpgd_observation}}.}
  \item{tau, kappa}{The smoothing and the penalty.}
  \item{domain, inner_domain}{A list of \code{t_min}, \code{t_max}, \code{u_min} and \code{u_max}, with a value for
    each column. \code{NULL} gives the domain of \code{cpgd_solve}.}
  \item{weights}{\code{NULL}, or the weight of each row.}
  \item{compress}{Whether to spread the rows, of up to 3 columns, onto a grid. The cost of J' then does not grow with
    them, and certificates still refer to the rows.}
  \item{norm}{Whether to compute \eqn{|y|^2} once, now. Without \code{compress}, that takes time quadratic in the rows.
    With \code{FALSE}, J and the proofs compute it on each call, and the step limits are smaller.}
  \item{threads}{The most threads for those two.}
  \item{problem}{A problem.}
  \item{measure}{A list of the weights \code{omega} and the matrix \code{points}, or a \code{\link{cpgd_solution}}.}
  \item{relative}{Whether to give \eqn{J(\mu) - J(0)}, which needs no \eqn{|y|^2}.}
  \item{points}{A point, or a matrix with one in each row: the means, then the standard deviations. \code{NULL} for
    the measure's atoms.}
  \item{metric}{The Fisher-Rao gradient and covariant Hessian, or the plain partial derivatives.}
  \item{a_priori}{Whether to give the paper's limits, which hold for every step from \code{measure} on. They are often
    tiny or 0.}
  \item{gradient_norm}{A bound on the norm of the gradient of J'.}
}
\details{
Multiply each weight by \eqn{\exp(-\alpha J')}{exp(-alpha J')}, and move any of the points by \code{\link{cpgd_exp}} of
\code{-beta} times the gradient. Within the step limits, J falls by at least half the sum of
\eqn{\omega (\alpha J'^2 + \beta |\nabla J'|^2)}{omega (alpha J'^2 + beta |grad J'|^2)}, the second term over the
points that move.
}
\value{
  \item{cpgd_problem}{A list of its arguments. It survives \code{\link{saveRDS}}, and follows edits to its fields.}
  \item{cpgd_objective}{J.}
  \item{cpgd_first_variation, cpgd_dual_certificate}{J', and \eqn{1 - J' / \kappa}, at each point.}
  \item{cpgd_gradient}{The gradient of J', with a row for each point.}
  \item{cpgd_hessian}{An array whose slice \code{[, , j]} is the Hessian of J' at point j.}
  \item{cpgd_step_limits}{The limits \code{alpha} and \code{beta} for the next step, and a \code{gradient_bound} that
    holds everywhere. They need \code{kappa <= 1}.}
  \item{cpgd_domain_step_limit}{The largest \code{beta} with which no particle in \code{inner_domain} can leave the
    domain.}
}
\examples{
problem <- cpgd_problem(faithful$eruptions, tau = 0.3, kappa = 0.01)
measure <- cpgd_grid(problem$domain, c(4, 1))
cpgd_objective(problem, measure)
cpgd_gradient(problem, measure)
}
