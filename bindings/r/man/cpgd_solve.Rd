\name{cpgd_solve}
\alias{cpgd_solve}
\alias{cpgd_solution}
\alias{cpgd_certify}
\alias{print.cpgd_solution}
\alias{print.cpgd_certificate}
\alias{print.cpgd_uniqueness}
\title{Solve and Certify the Beurling-LASSO}
\description{
\code{cpgd_solve} solves one BLASSO problem in the data's own units, with the means in their bounding box.
\code{cpgd_certify} proves how far a solution is from the global optimum, rounding included.
\code{cpgd_solution} wraps a measure from any other solver.
}
\usage{
cpgd_solve(x, tau, kappa, weights = NULL, u_min = NULL, u_max = NULL,
           algorithm = NULL, particles = NULL, alpha = NULL, beta = NULL,
           max_iterations = NULL, seed = 0, certify = FALSE, gap = NULL,
           max_boxes = NULL, threads = 1, time_limit = NULL, on_progress = NULL,
           unique = FALSE, t_min = NULL, t_max = NULL)
cpgd_certify(x, solution, weights = NULL, gap = NULL, max_boxes = NULL, threads = 1,
             time_limit = NULL, on_progress = NULL, unique = FALSE)
cpgd_solution(tau, kappa, domain, omega, means, std_devs)
}
\arguments{
  \item{x}{A data frame, a numeric matrix or a numeric vector, with one row per observation. Columns that are
    not numeric are left out with a message, and rows with a missing value with a warning. \code{cpgd_certify}
    also takes a \code{\link{cpgd_problem}}.}
  \item{weights}{\code{NULL}, or the number of copies of each row.}
  \item{tau, kappa}{The smoothing and the penalty.}
  \item{t_min, t_max}{Bounds on the means, in every column; \code{NULL} for each column's range.}
  \item{u_min, u_max}{Bounds on the standard deviations; \code{NULL} for \code{tau} and half of each range.}
  \item{algorithm}{\code{NULL} for the default solver, or \code{"euclidean"}, \code{"natural"},
    \code{"riemannian"}, \code{"log_scale"}, \code{"guarded"}, \code{"backtracking"} or \code{"adagrad"}.}
  \item{particles}{The particles of such an algorithm (20), or the default solver's room (256).}
  \item{alpha, beta}{The step sizes of such an algorithm, for the weights and the positions.}
  \item{max_iterations}{The most steps.}
  \item{seed}{The seed of the starting points.}
  \item{certify}{Whether to go on until the gap is proved.}
  \item{gap}{The relative gap to prove; \code{NULL} for 1e-6. Giving it asks for a certificate.}
  \item{max_boxes}{The most boxes that the proof may bound; \code{NULL} for 1e8.}
  \item{threads}{The most threads. The result does not depend on it.}
  \item{time_limit}{Seconds, or \code{NULL} for no limit.}
  \item{on_progress}{\code{NULL}, or a \code{function(stage, done, total)} that is called between units of
    work. See \code{\link{cpgd_partial}} for how it stops the work.}
  \item{unique}{Whether also to prove that the optimum is unique. \code{cpgd_solve} then returns that optimum, to
    within rounding.}
  \item{solution}{A solution. Only the six fields that \code{cpgd_solution} takes are read. For a problem,
    any measure, whose atoms must lie in the domain.}
  \item{domain}{A list of \code{t_min}, \code{t_max}, \code{u_min} and \code{u_max}, with a value for each column.}
  \item{omega}{The weights of the atoms: probabilities times \code{\link{cpgd_normalisation}}.}
  \item{means, std_devs}{Matrices with one row per atom, or vectors in one dimension.}
}
\details{
The \code{blasso$solution} of a fit is for centred and scaled columns. Give \code{cpgd_certify} the rows that were
fitted, and it scales them as the fit did. Rows whose bounding box is already that of the solution's domain are taken
as scaled. A file of that solution alone does not keep the scaling.
}
\value{
A solution is a list of the arguments of \code{cpgd_solution}, with \code{objective}, \code{status} and, if one was
asked for, \code{certificate}.

A certificate is a list of \code{lower_bound} (on the optimum), \code{upper_bound} (on this measure's objective),
\code{gap}, \code{relative_gap}, \code{least_first_variation}, \code{boxes} and \code{status}. Its bounds are true
whatever the status. They speak of the BLASSO objective on the domain, not of the likelihood or of the true number
of components. For a problem, \code{best_point} is where the least J' was found: a particle should be born there if
J' is negative.

With \code{unique}, either has \code{uniqueness}. If its \code{status} is \code{"proved"}, the problem has one
optimum, with exactly \code{atoms} atoms, each within \code{radius} of the solution's. It also has
\code{atoms_on_boundary}, \code{boxes}, and lower bounds on the \code{least_curvature} and the
\code{least_gram_eigenvalue}. Any other status claims nothing.
}
\examples{
solution <- cpgd_solve(faithful$eruptions, tau = 0.2, kappa = 0.01)
solution
cpgd_certify(faithful$eruptions, solution, gap = 1e-4)
}
