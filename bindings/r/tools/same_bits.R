# Prints the bits of one fit, one proof and one certificate, which .ci/same_bits compares with the other hosts'.
# Usage: Rscript same_bits.R examples/grains.csv
library(cpgd)

hex <- function(number) paste(writeBin(number, raw(), endian = "big"), collapse = "")
show <- function(name, values) {
  writeLines(paste(c(name, if (is.character(values)) values else vapply(values, hex, "")), collapse = " "))
}

grains <- utils::read.csv(commandArgs(TRUE)[1])
fit <- cpgd(grains)
show("fit.weights", fit$weights)
show("fit.means", t(fit$means))
show("fit.std_devs", t(fit$std_devs))
show("fit.log_likelihood", fit$log_likelihood)

widths <- grains[1:200, 2]
proof <- cpgd_prove(cpgd(widths), widths, bic_gap = 1)
show("proof.status", proof$status)
show("proof.bic_lower_bound", proof$bic_lower_bound)
show("proof.log_likelihood_bounds", proof$log_likelihood_bounds)

solution <- cpgd_solve(grains, tau = 0.2, kappa = 0.02)
certificate <- cpgd_certify(grains, solution, gap = 1e-3)
show("solution.omega", solution$omega)
show("certificate.status", certificate$status)
show("certificate.lower_bound", certificate$lower_bound)
show("certificate.upper_bound", certificate$upper_bound)
