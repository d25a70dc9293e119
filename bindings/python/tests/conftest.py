"""Seeded data with two clusters far apart, so that no test depends on the details of the search."""

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def rows() -> np.ndarray:
    random = np.random.default_rng(1)
    return np.vstack([random.normal([-5, 0], [1, 0.5], (100, 2)), random.normal([5, 8], [0.7, 2], (150, 2))])


@pytest.fixture
def values(rows: np.ndarray) -> np.ndarray:
    return rows[:, 0].copy()


@pytest.fixture
def frame(rows: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["length", "width"])
