"""The BLASSO problems that are measured, and the paper's starts."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from model import Array, Mixture, Table
from tools import ROOT, Json, NotRun


@dataclass(frozen=True)
class Problem:
    """The means range over the bounding box of the rows."""

    tau: float
    kappa: float
    u_min: float
    u_max: float

    def fields(self, table: Table) -> Json:
        return table.fields() | {
            "tau": self.tau,
            "kappa": self.kappa,
            "lower": [*table.rows.min(axis=0), *[self.u_min] * table.d],
            "upper": [*table.rows.max(axis=0), *[self.u_max] * table.d],
        }


def normalisation(std_devs: Array, tau: float) -> Array:
    """The paper's W, for each row of `std_devs`."""
    return np.asarray(np.prod((4 * np.pi * (std_devs**2 + tau**2 / 2)) ** -0.25, axis=1))


def atoms_of(mixture: Mixture, tau: float) -> Json:
    return {
        "omega": (mixture.weights * normalisation(mixture.std_devs, tau)).tolist(),
        "points": np.hstack([mixture.means, mixture.std_devs]).ravel().tolist(),
    }


def mixture_of(atoms: Json, tau: float) -> Mixture:
    means, std_devs = np.hsplit(np.reshape(atoms["points"], (len(atoms["omega"]), -1)), 2)
    return Mixture.of(atoms["omega"] / normalisation(std_devs, tau), means, std_devs)


def bumps(std_dev: float) -> Mixture:
    return Mixture.of([1, 1], [-1, 1], [std_dev] * 2)


def circle(p: int) -> Mixture:
    angles = 2 * np.pi * np.arange(p) / p
    return Mixture.of(np.ones(p), np.column_stack([np.cos(angles), np.sin(angles)]), np.ones((p, 2)))


@dataclass(frozen=True)
class Example:
    """One of the paper's two. AdaGrad ignores the problem's domain."""

    file: str
    truth: Mixture
    n: int
    problem: Problem
    start: Mixture
    iterations: int


# The paper does not print its start for the two bumps.
TWO_BUMPS = Example(
    file="two_bumps.csv",
    truth=bumps(1.0),
    n=5000,
    problem=Problem(0.2, 1e-5, 0.2, 4),
    start=Mixture.of([1, 1, 1], [-2, 0.3, 2], [0.7] * 3),
    iterations=5000,
)
CROSS = Example(
    file="cross.csv",
    truth=Mixture.of([1, 1, 1], np.zeros((3, 2)), [[0.5, 2], [2, 0.5], [np.hypot(0.5, 2)] * 2]),
    n=1000,
    problem=Problem(0.7, 1e-2, 0.3, 4),
    start=circle(3),
    iterations=3000,
)
PAIR = Problem(0.7, 1e-2, 0.5, 4)
R15 = Problem(0.3, 1e-2, 0.15, 3)

# Each with the boxes that a scalar prototype, which ignored rounding, took to a gap of 1e-6.
CERTIFIED = [
    ("two_bumps.csv", Problem(0.2, 1e-2, 0.2, 4), 607),
    ("two_bumps.csv", TWO_BUMPS.problem, 7_250),
    ("stamps.csv", Problem(0.002, 0.1, 0.001, 0.05), 1_160),
    ("cross.csv", CROSS.problem, 46_200),
    ("r15.csv", R15, 526_000),
    ("pair_3d.csv", PAIR, 1_330_000),
]
PUBLIC_COLUMNS = {
    "acidity.csv": [0],
    "d31.csv": [0, 1],
    "enzyme.csv": [0],
    "faithful.csv": [0, 1],
    "galaxies.csv": [0],
    "iris.csv": [0, 1, 2, 3],
    "mk1.csv": [0, 1],
    "pearson_crabs.csv": [0],
    "penguins_raw.csv": [9, 10, 11, 12],
    "r15.csv": [0, 1],
    "stamps.csv": [0],
    "tetra.csv": [0, 1, 2],
    "x1.csv": [0, 1],
}


def locate(file: str) -> Path:
    if file not in PUBLIC_COLUMNS:
        return ROOT / "tests/fixtures" / file
    folder = os.environ.get("CPGD_DATA")
    if not folder or not (Path(folder) / file).is_file():
        raise NotRun(f"set CPGD_DATA to a folder that holds {file}")
    return Path(folder) / file


def load(file: str) -> Table:
    """The rows that have no cell missing."""
    rows = np.loadtxt(
        locate(file),
        delimiter=",",
        quotechar='"',
        skiprows=1,
        usecols=PUBLIC_COLUMNS.get(file),
        converters=lambda cell: np.nan if cell == "NA" else float(cell),
        ndmin=2,
    )
    return Table(rows[~np.isnan(rows).any(axis=1)])
