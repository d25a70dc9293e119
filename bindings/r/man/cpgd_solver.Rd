\name{cpgd_solver}
\alias{cpgd_solver}
\alias{cpgd_step}
\alias{cpgd_run}
\alias{cpgd_restart}
\alias{cpgd_cesaro_average}
\alias{print.cpgd_solver}
\title{A Solver, One Step at a Time}
\description{
The default solver, or one of the paper's algorithms, as a state to step and resume. Unlike other R objects, a solver
changes in place, and lasts only for its session.
}
\usage{
cpgd_solver(problem, start = NULL, algorithm = NULL, particles = NULL, alpha = NULL,
            beta = NULL, inner_domain = NULL, epsilon = NULL, tolerance = NULL,
            max_iterations = NULL, seed = 0)
cpgd_step(solver)
cpgd_run(solver, certify = FALSE, gap = NULL, max_boxes = NULL, threads = 1,
         time_limit = NULL, on_progress = NULL)
cpgd_restart(solver, measure)
cpgd_cesaro_average(iterates)
}
\arguments{
  \item{problem}{A \code{\link{cpgd_problem}}.}
  \item{start, measure}{A measure. The default solver needs none, and takes only its points. An algorithm needs one,
    and restarts only from as many particles.}
  \item{algorithm, certify, gap, max_boxes}{As in \code{\link{cpgd_solve}}. Only the default solver certifies.}
  \item{particles}{The default solver's room; \code{NULL} for 256.}
  \item{alpha, beta}{An algorithm's step sizes; \code{NULL} for the step limits at each step, or 1 for AdaGrad.}
  \item{inner_domain}{The box outside which the guarded algorithms freeze a particle; \code{NULL} leaves 5\% of the
    domain on each side.}
  \item{epsilon}{AdaGrad's term for numerical stability; \code{NULL} for 1e-8.}
  \item{tolerance}{When to stop, as a fraction of \code{kappa}; \code{NULL} for 1e-7, or 1e-6 for an algorithm.}
  \item{max_iterations}{The most steps in one run; \code{NULL} for 100000, or 5000 for an algorithm.}
  \item{seed}{The seed of the default solver's searches.}
  \item{solver}{A solver.}
  \item{iterates}{A list of measures, such as those that \code{cpgd_step} gave.}
  \item{threads, time_limit, on_progress}{As in \code{\link{cpgd}}.}
}
\value{
\code{cpgd_step}, \code{cpgd_run} and \code{cpgd_restart} give where the solver then stands, as a measure:
\code{omega} and \code{points}, with \code{iterations}
and a \code{status}, which is \code{"running"} while more steps would help. The default solver adds
\code{relative_objective} and any \code{certificate}. An algorithm adds the \code{alpha}, \code{beta} and
\code{guaranteed_decrease} of its last step.

\code{cpgd_cesaro_average} gives the mean of the iterates. Those whose particles stand still share their atoms.
}
\examples{
solver <- cpgd_solver(cpgd_problem(faithful$eruptions, tau = 0.3, kappa = 0.01))
cpgd_step(solver)$points
cpgd_run(solver, gap = 1e-4)$certificate
}
