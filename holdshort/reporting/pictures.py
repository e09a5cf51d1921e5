"""Pictures of what a classifier sees and does: the features' distributions, the decision tree, and Grad-CAM."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from holdshort.analysis.fits import Distribution, Node
from holdshort.reporting.drawing import BLUE, GREEN, GREY, INK, RED, WIDTH_IN, house_style, panels
from holdshort_base.arrays import Floats, Ints
from holdshort_base.storage import replacing

Drawing = Callable[[], Figure]
_COLOURS = (BLUE, RED, GREEN, "#cc79a7", "#e69f00", GREY)


def save_pictures(folder: Path, pictures: Mapping[str, Drawing], stamp: str) -> list[str]:
    """Each as PNG and SVG. `stamp` says on each picture that its data are simulated."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    with house_style():
        for name, draw in pictures.items():
            figure = draw()
            if stamp:
                figure.supxlabel(stamp, x=0.995, ha="right", size=7, style="italic", color="#555555")
            for kind in ("png", "svg"):
                with replacing(path := folder / f"{name}.{kind}") as file:
                    figure.savefig(file, format=kind, dpi=160, metadata={"Date": None} if kind == "svg" else None)
                written.append(str(path))
    return written


def distributions(found: Sequence[Distribution], labels: Sequence[str], units: str) -> Figure:
    """Each class's histogram, under its fits."""
    figure, every = panels(max(len(found), 1))
    figure.set_layout_engine("constrained")
    figure.supylabel(f"Density. Features are {units}", size=9)
    for axes, (name, edges, at, fits) in zip(every, found, strict=False):
        axes.set(xlabel=name, yticks=[])
        for index, fit in fits.items():
            colour = _COLOURS[index % len(_COLOURS)]
            axes.stairs(fit.heights, edges, fill=True, color=colour, alpha=0.3, label=labels[index])
            axes.plot(at, fit.normal, "--", color=colour, lw=0.9)
            axes.plot(at, fit.kernel, color=colour)
    every[0].plot([], [], "--", color=INK, lw=0.9, label="Normal fit")
    every[0].plot([], [], color=INK, label="Kernel density")
    entries = {name: mark for axes in every for mark, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=min(len(entries), 5))
    return figure


def tree(root: Node, labels: Sequence[str], units: str, weighted: bool = True) -> Figure:
    figure = Figure(figsize=(12, 5), layout="constrained")
    axes = figure.add_subplot(xlim=(0, 1), ylim=(3.5, -0.5))
    axes.set_axis_off()
    weights = ", and the labels are weighted alike" * weighted
    axes.set_title(f"The decision tree's first levels. Go left for yes. Features are {units}{weights}")

    def draw(node: Node, x: float, depth: int) -> None:
        words = [f"{node.question}?" if node.branches else "splits further" if node.question else "leaf"]
        words += [f"{node.share:.0%} of rows", f"{node.purity:.0%} {labels[node.guess]}"]
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": _COLOURS[node.guess % len(_COLOURS)], "lw": 1.5}
        axes.text(x, depth, "\n".join(words), ha="center", va="center", size=8, bbox=box)
        for side, below in zip((-1, 1), node.branches, strict=False):
            axes.plot([x, x + side / 2 ** (depth + 2)], [depth, depth + 1], color=GREY)
            draw(below, x + side / 2 ** (depth + 2), depth + 1)

    draw(root, 0.5, 0)
    return figure


def grad_cam(
    channels: Mapping[str, Floats],
    maps: Mapping[str, Floats],
    y: Ints,
    right: Ints,
    labels: Sequence[str],
    window_s: float,
) -> Figure:
    """For each class, the held-out window with the strongest map among those guessed `right`; below, the mean map."""
    figure = Figure(figsize=(max(WIDTH_IN, 3.0 * len(labels)), 0.6 + 1.05 * (len(channels) + 1)), layout="constrained")
    grid = figure.subplots(len(channels) + 1, len(labels), sharex=True, sharey="row", squeeze=False)
    total = np.sum(list(maps.values()), axis=0)
    for index, (label, column) in enumerate(zip(labels, grid.T, strict=True)):
        own = np.flatnonzero(y == index)
        candidates = np.intersect1d(own, right) if np.isin(own, right).any() else own
        row = candidates[np.ptp(total[candidates], axis=1).argmax()]
        strongest = max(float(heat[row].max()) for heat in maps.values()) or 1.0
        for axes, (name, values) in zip(column, channels.items(), strict=False):
            axes.plot(np.linspace(0, window_s, values.shape[1], endpoint=False), values[row], color=INK, lw=0.6)
            edges_s = np.linspace(0, window_s, total.shape[1] + 1)
            axes.pcolormesh(
                edges_s, [0, 1], maps[name][row][None], transform=axes.get_xaxis_transform(), cmap="Oranges", vmin=0,
                vmax=1.3 * strongest, zorder=0, rasterized=True,
            )  # fmt: skip
            axes.set_ylabel("" if index else name.replace(" ", "\n", 1))
        column[0].set_title(label if row in right else f"{label}, never guessed right")
        column[-1].stairs(total[own].mean(axis=0) / (total.mean() or 1.0), edges_s, fill=True, color=RED, alpha=0.6)
        column[-1].set(
            xlim=(0, window_s), xlabel="Time in the window (s)", ylabel="" if index else "mean map of\nall windows"
        )
    figure.suptitle("Grad-CAM: the darker, the more that moment spoke for the class", size=9)
    return figure
