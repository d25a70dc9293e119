"""Fitting a mixture, and proving one best."""

import warnings
from typing import TypeVar, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Doubles, Table, as_intervals, as_table, by_column, column_names
from ._errors import FitWarning
from ._models import as_fit, as_mixture, fitted_options
from ._native import Fit
from ._options import FitOptions, ProveCall
from ._records import Proof

# The library's warnings name the program's flags. These are the options for them, by the warning's code.
CURES = {
    "correlated": "decorrelate=True",
    "fractional_weights": "sampling_weights=True",
    "weights_scaled_up": "sampling_weights=True",
    "count_column": "weights",
    "bin_edges": "intervals=True",
    "unequal_bins": "intervals=True",
    "censored": "intervals=True",
    "many_zeros": "NaN, with allow_missing=True",
    "better_below_floor": "min_std_devs",
}

Warned = TypeVar("Warned", Fit, Proof)


def fit(data: Table, *, weights: ArrayLike | None = None, **options: Unpack[FitOptions]) -> Fit:
    """Fits a Gaussian mixture with diagonal covariances, and finds its number of components.

    `data` is an array, which is read in place, or a data frame. A weight counts copies of its row.
    `FitOptions` describes the options. Each of the fit's warnings is also issued as a `FitWarning`.
    """
    request = Request(data, options)
    return warn(_native.fit(request.rows(data), weights, request.options))


def prove(
    model: object, data: Table, *, weights: ArrayLike | None = None, **options: Unpack[ProveCall]
) -> Proof:
    """Proves that no diagonal Gaussian mixture, of any count, has a BIC more than a small gap below `model`.

    `model` is a `Mixture`, a `Fit`, a fitted `GaussianMixture`, or one of scikit-learn's with diagonal
    covariances. One that is beaten is "refuted", and the proof has the better mixture.

    The options are those of `ProveOptions` and `Control`, with `sampling_weights` and `allow_missing` as in
    `fit`. The time grows steeply with the columns and the overlap, so give a `time_limit`: a proof that is
    cut short has wider bounds, which are still true.

    A `GaussianMixture` supplies its own `min_std_devs`, `sampling_weights` and `allow_missing`. A `Fit` keeps
    none of its options, and neither keeps its weights: give them again.
    """
    mixture, columns = as_mixture(model)
    chosen = fitted_options(model) | {name: value for name, value in options.items() if value is not None}
    chosen["min_std_devs"] = by_column(chosen.get("min_std_devs"), columns)
    rows = as_table(data, columns, bool(chosen.get("allow_missing")))

    fitted = as_fit(model)
    if weights is None and fitted is not None and fitted.total_weight != fitted.rows:
        message = "The fit had weights and this proof has none, so it judges the model on another table."
        warnings.warn(FitWarning("weights_left_out", message), stacklevel=2)
    elif fitted is not None:
        chosen["fitted_weight"] = fitted.total_weight
    return warn(_native.prove(mixture, rows, weights, chosen))


class Request:
    """A fit's options as the native module takes them, and the way to read its tables."""

    def __init__(self, table: Table, options: FitOptions) -> None:
        self.options: dict[str, object] = dict(options)
        self.intervals = bool(options.get("intervals"))
        self.allow_missing = bool(options.get("allow_missing"))

        given = options.get("columns")
        if isinstance(given, str):
            raise TypeError("columns must be a list of names, not one string")
        self.columns = None if given is None else list(given)

        if options.get("start") is not None:
            self.options["start"], own = as_mixture(options["start"])
            if self.columns is None and not self.intervals:
                self.columns = own
        if self.columns is None:
            self.columns = column_names(table)

        if (counts := options.get("counts")) is not None:
            if not isinstance(counts, range) or counts.step != 1 or not counts:
                raise ValueError(f"counts must be a range of step 1, such as range(1, 6), not {counts!r}")
            self.options["counts"] = (counts[0], counts[-1])

        # The mixture of intervals has one column, which is neither of the table's.
        names = None if self.intervals else self.columns
        self.options["columns"] = names
        if self.intervals:
            self.options["allow_missing"] = True

        self.options["min_std_devs"] = by_column(options.get("min_std_devs"), names)
        if isinstance(aim := options.get("prove"), dict):
            self.options["prove"] = {**aim, "min_std_devs": by_column(aim.get("min_std_devs"), names)}

    def rows(self, table: Table) -> Doubles:
        if self.intervals:
            return as_intervals(table, self.columns)
        return as_table(table, self.columns, self.allow_missing)


def warn(result: Warned) -> Warned:
    """Issues the warnings of `result` at the line that asked for it."""
    for code, message in zip(result.warning_codes, result.warnings, strict=True):
        cure = f" In Python: {CURES[code]}." if code in CURES else ""
        warnings.warn(FitWarning(code, message + cure), stacklevel=3)
    return result
