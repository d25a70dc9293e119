# Rscript mclust.R FILE D K: mclust's sweep over 1 to K diagonal components, with its defaults.
# FILE holds doubles, column by column. Prints the seconds, then the weights, means and variances.
suppressPackageStartupMessages(library(mclust))
arguments <- commandArgs(trailingOnly = TRUE)
d <- as.integer(arguments[2])
rows <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8, endian = "little"), ncol = d)
sweep <- function(rows, most) {
  Mclust(drop(rows), G = seq_len(most), modelNames = if (d == 1) "V" else "VVI", verbose = FALSE)
}

# The first call loads the package's code. Above 2,000 rows, mclust starts from a random subset.
invisible(sweep(head(rows, 100), 2))
set.seed(0)
start <- Sys.time()
fitted <- sweep(rows, as.integer(arguments[3]))$parameters
seconds <- as.numeric(Sys.time() - start, units = "secs")

variances <- if (d == 1) fitted$variance$sigmasq else apply(fitted$variance$sigma, 3, diag)
cat(sprintf("%.17g", c(seconds, fitted$pro, fitted$mean, variances)), "\n")
