\name{cpgd_to_json}
\alias{cpgd_to_json}
\alias{cpgd_from_json}
\title{Model and Solution Files}
\description{The JSON that the library reads and writes in every language. It keeps every bit.}
\usage{
cpgd_to_json(object)
cpgd_from_json(json, kind = c("fit", "mixture", "solution"))
}
\arguments{
  \item{object}{A fit, a mixture, a solution or a proof.}
  \item{json}{The text of a file, whole or as lines.}
  \item{kind}{What to read. \code{"mixture"} also reads the mixture of a fit.}
}
\value{\code{cpgd_to_json} gives one string. If the mixture or the measure has been edited, the file has it as it
is now, without the scores and proofs of the original. An edit to such a result alone, or to a model with learned
axes, is an error. \code{cpgd_from_json} gives the object, without the data.}
\examples{
cpgd_from_json(cpgd_to_json(cpgd(faithful$waiting)))
}
