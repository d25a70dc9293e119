\name{cpgd_prove}
\alias{cpgd_prove}
\alias{print.cpgd_proof}
\title{Prove a Mixture Globally Best}
\description{
Proves that no Gaussian mixture with diagonal covariances, of any number of components and with standard deviations
above a floor, has a BIC more than a small gap below a model's. The time grows steeply with the columns and the
overlap, so give a time limit: a proof that is cut short has wider bounds, which are still true.
}
\usage{
cpgd_prove(model, x = NULL, weights = NULL, bic_gap = NULL, min_std_devs = NULL,
           same_count = FALSE, sampling_weights = NULL, missing = NULL,
           max_nodes = NULL, open_nodes = NULL, threads = 1, time_limit = NULL,
           on_progress = NULL, evidence = FALSE)
}
\arguments{
  \item{model}{A fit, a mixture, or an \code{Mclust} fit with diagonal covariances. Its BIC counts a variance for each
    component and column, even if mclust tied them, and has R's sign.}
  \item{x, weights}{The rows and their weights; \code{NULL} for those that the model keeps.}
  \item{bic_gap}{The gap to prove; \code{NULL} for 0.1.}
  \item{min_std_devs}{The floor, for all the columns or for each, in order or by name; \code{NULL} for the fit's
    own, or else half the model's narrowest.}
  \item{same_count}{Whether to judge the model only against its own number of components.}
  \item{sampling_weights, missing}{As in \code{\link{cpgd}}; \code{NULL} to follow the fit.}
  \item{max_nodes, open_nodes}{The most nodes to examine (1e7), and to hold at once (2^18).}
  \item{evidence}{Whether to keep what a checker needs, as the JSON text \code{$evidence}.}
  \item{threads, time_limit, on_progress}{As in \code{\link{cpgd}}.}
}
\value{
A list of class \code{"cpgd_proof"}. Its bounds are true whatever the status, rounding included.
  \item{status}{\code{"certified"}, \code{"refuted"}, or the limit that was reached.}
  \item{better}{If refuted, the best mixture that was found.}
  \item{below_floor, below_floor_log_likelihood}{A mixture that beats the model but is too narrow for the floor, if one
    was found.}
  \item{warnings, warning_codes}{The warnings that were raised, if any were.}
  \item{bic_gap, bic_lower_bound}{No rival beats the model by more than the first, and no mixture has a BIC below the
    second.}
  \item{possible_components}{The counts that are not ruled out. 10000 stands for any larger one too.}
  \item{log_likelihood_bounds}{Upper bounds for 1, 2 and more components. The last holds for any number.}
  \item{least_bics}{Lower bounds on the BIC for as many counts.}
  \item{best_log_likelihoods}{The best that were found, or \code{NA}. They are no part of the proof.}
  \item{min_std_devs, same_count, learned_axes}{What the proof covers. With learned axes, its rivals and floors are
    along those axes.}
  \item{components, log_likelihood, bic, total_weight, nodes}{The model's count and scores, the n of the BIC, and the
    nodes examined.}
}
\examples{
fit <- cpgd(faithful$waiting)
cpgd_prove(fit, bic_gap = 1, time_limit = 2)
}
