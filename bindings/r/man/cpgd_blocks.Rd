\name{cpgd_blocks}
\alias{cpgd_blocks}
\title{Rows in Blocks, and over Ranks}
\description{
Rows for \code{\link{cpgd}} that are too many for memory, or that several processes share. The fit passes over the
blocks again and again, and holds one at a time.
}
\usage{
cpgd_blocks(block, rank = 0, sum = NULL)
}
\arguments{
  \item{block}{A \code{function(i)} that gives block \code{i}, or \code{NULL} after the last. A pass asks for 1, 2, 3
    and so on, and may end early. Every pass must give the same rows. A block is a table, or
    \code{list(x = , weights = )}. The first says what the columns are, so a rank with no rows gives an empty one.}
  \item{rank}{The place of this process, from 0. The table is the rows of rank 0, then those of rank 1, and so on.}
  \item{sum}{\code{NULL} for a process that is alone. Otherwise a \code{function(values)} that gives their sum over all
    the ranks, with the same bits on each: an all-reduce.}
}
\details{
All the ranks must call \code{cpgd} with the same settings, and all get the same mixture. If one fails, the others get
an error too. \code{prove}, \code{certify} and \code{refine = FALSE} need all the rows at once, and are refused.
}
\value{The \code{x} for \code{cpgd}. Its fit keeps no data, so \code{predict} needs \code{newdata}.}
\examples{
parts <- split(faithful, rep(1:4, each = 68))
cpgd(cpgd_blocks(function(i) if (i <= length(parts)) parts[[i]]))
}
