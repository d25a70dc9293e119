\name{cpgd_partial}
\alias{cpgd_partial}
\title{Stopping, and the Result So Far}
\description{
Ctrl-C, \code{\link{setTimeLimit}} and an error in \code{on_progress} stop the work. Once the library has returned, the
condition is signalled again, with the best result so far as its \code{partial}. So a loop of fits ends.

Reaching \code{time_limit} is no error: the result is returned, with the status \code{"time_limit"}. If
\code{on_progress} returns \code{TRUE}, it is returned with a warning and the status \code{"interrupted"}.
}
\usage{
cpgd_partial()
}
\value{The \code{partial} of the last such condition that had one, or \code{NULL}.}
\examples{
stopped <- tryCatch(cpgd(faithful, on_progress = function(...) stop("enough")),
                    error = identity)
stopped$partial$status
}
