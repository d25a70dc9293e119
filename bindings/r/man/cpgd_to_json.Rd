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
  \item{object}{A fit, a mixture or a solution.}
  \item{json}{The text of a file, whole or as lines.}
  \item{kind}{What to read. \code{"mixture"} also reads the mixture of a fit.}
}
\value{\code{cpgd_to_json} gives one string, for the object as it was made: later changes to its fields do not
show. \code{cpgd_from_json} gives the object, without the data. It refuses a model with learned axes
(format 2).}
\examples{
cpgd_from_json(cpgd_to_json(cpgd(faithful$waiting)))
}
