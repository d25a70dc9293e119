# Rscript mclust_labels.R FILE D K: mclust's choice among all its models and 1 to K components.
# FILE holds doubles, column by column. Prints the label of each row.
suppressPackageStartupMessages(library(mclust))
arguments <- commandArgs(trailingOnly = TRUE)
d <- as.integer(arguments[2])
rows <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8, endian = "little"), ncol = d)

set.seed(0)
cat(Mclust(drop(rows), G = seq_len(as.integer(arguments[3])), verbose = FALSE)$classification, "\n")
