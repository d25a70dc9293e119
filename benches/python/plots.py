"""The figures of docs/experiments.md."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from model import Array, Mixture

COLOURS = {"AdaGrad": "#0072b2", "EM": "#d55e00", "fit": "#009e73"}


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    partial = path.with_suffix(".partial")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(partial, "PNG", optimize=True)
    partial.replace(path)


def two_bumps(path: Path, steps: Any, excess: Array, truth: Mixture, ends: dict[str, list[Mixture]]) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    loss, *panels = figure.subplots(1, 1 + len(ends))
    loss.loglog(steps, excess, color=COLOURS["AdaGrad"])
    loss.set(title="AdaGrad on the first sample", xlabel="iteration", ylabel="J above the optimum")
    for panel, (name, mixtures) in zip(panels, ends.items(), strict=True):
        for mixture in mixtures:
            size = 70 * mixture.weights
            panel.scatter(mixture.means, mixture.std_devs, size, color=COLOURS[name], alpha=0.5, linewidths=0)
        panel.scatter(truth.means, truth.std_devs, 120, color="black", marker="+", label="truth")
        panel.set(title=f"{name}, {len(mixtures)} samples", xlabel="mean", ylabel="standard deviation")
        panel.set(xlim=(-4, 4), ylim=(0, 2))
        if hidden := sum(((abs(one.means) > 4) | (one.std_devs > 2)).sum() for one in mixtures):
            panel.text(-3.8, 1.85, f"{hidden} out of view")
    panels[1].legend(frameon=False)
    save(figure, path)


def cross(path: Path, particles: Sequence[int], names: Sequence[str], curves: dict[str, list[Array]]) -> None:
    figure = Figure(figsize=(10, 3), layout="constrained")
    for index, panel in enumerate(figure.subplots(1, len(names))):
        for name, curve in curves.items():
            quartiles = [
                np.quantile(v[:, index], [0.25, 0.5, 0.75]) if len(v) else [np.nan] * 3 for v in curve
            ]
            low, middle, high = np.array(quartiles).T
            panel.plot(particles, middle, "--" if name == "fit" else ".-", color=COLOURS[name], label=name)
            panel.fill_between(particles, low, high, color=COLOURS[name], alpha=0.15, linewidth=0)
        panel.set(title=names[index], xlabel="particles p", xticks=[3, 10, 20], ylim=(0, None))
    figure.axes[-1].legend(frameon=False)
    save(figure, path)


def separation(
    path: Path, widths: Sequence[float], sizes: Sequence[int], names: Sequence[str], curves: dict[str, Array]
) -> None:
    figure = Figure(figsize=(10, 5.2), layout="constrained")
    grid = figure.subplots(len(curves), len(names), sharex=True, sharey=True)
    for panels, (method, values) in zip(grid, curves.items(), strict=True):
        panels[0].set(ylabel=method)
        for index, panel in enumerate(panels):
            for width, curve, marker in zip(widths, values, "os^D", strict=True):
                panel.loglog(sizes, curve[:, index], marker=marker, markersize=4, label=f"u = {width}")
            grid[0, index].set(title=names[index])
            grid[-1, index].set(xlabel="rows n")
    grid[0, 0].legend(frameon=False)
    save(figure, path)
