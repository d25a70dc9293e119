"""Prints the bits of one fit, one proof and one certificate, for .ci/same_bits to compare between hosts."""

import struct
import sys

import numpy as np
from numpy.typing import ArrayLike

import cpgd


def show(name: str, values: ArrayLike) -> None:
    print(name, *(struct.pack(">d", value).hex() for value in np.ravel(values)))


def main(path: str) -> None:
    rows = np.loadtxt(path, delimiter=",", skiprows=1)

    fit = cpgd.fit(rows)
    show("fit.weights", fit.mixture.weights)
    show("fit.means", fit.mixture.means)
    show("fit.std_devs", fit.mixture.std_devs)
    show("fit.log_likelihood", fit.log_likelihood)

    widths = rows[:200, 1]
    proof = cpgd.prove(cpgd.fit(widths), widths, bic_gap=1)
    print("proof.status", proof.status)
    show("proof.bic_lower_bound", proof.bic_lower_bound)
    show("proof.log_likelihood_bounds", proof.log_likelihood_bounds)

    solution = cpgd.solve(rows, tau=0.2, kappa=0.02)
    show("solution.omega", solution.measure.omega)

    certificate = cpgd.certify(solution, rows, gap=1e-3)
    print("certificate.status", certificate.status)
    show("certificate.lower_bound", certificate.lower_bound)
    show("certificate.upper_bound", certificate.upper_bound)


if __name__ == "__main__":
    main(sys.argv[1])
