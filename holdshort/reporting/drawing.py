"""The figures' common look, and their SVG. Nothing here needs pyplot or a display."""

import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.ticker import MaxNLocator
from scipy.special import stdtrit

from holdshort.reporting.wording import short
from holdshort_base.arrays import Floats

WIDTH_IN = 7.0  # Two columns of most journals.
# Okabe and Ito's colours, which stay apart under colour-vision deficiency.
BLUE, RED, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#8c8c8c", "#1a1a1a"
_MARKS = {"easy": (BLUE, "o"), "difficult": (RED, "s"), "rest": ("#555555", "D")}
_STYLE: dict[str, Any] = {
    "font.size": 8,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "figure.constrained_layout.wspace": 0.07,
    "legend.frameon": False,
    "text.parse_math": False,  # A subject's ID may hold dollar signs.
    "svg.fonttype": "none",
    "svg.hashsalt": "holdshort",
}


class Panel(NamedTuple):
    heading: str
    segments: Sequence[str]
    rows: Sequence[Sequence[float]]  # One a subject. Only a lone subject may lack a segment, as NaN.
    limits: tuple[float, float] | None = None


@contextmanager
def house_style() -> Iterator[None]:
    """The same figures whatever the user's matplotlibrc says, which is back in force afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # Text stays text, and the viewer finds a font.
        yield


def panels(count: int, height_in: float = 2.1, most_across: int = 3) -> tuple[Figure, list[Axes]]:
    down = math.ceil(count / most_across)
    across = math.ceil(count / down)
    figure = Figure(figsize=(WIDTH_IN, down * height_in))
    # A lone panel keeps the shape of one of two, in the middle.
    if count == 1 and most_across > 1:
        return figure, [figure.add_subplot(figure.add_gridspec(1, 3, width_ratios=(1, 2, 1))[1])]
    found = [figure.add_subplot(down, across, at + 1) for at in range(count)]
    for at, axes in enumerate(found if count > 1 else ()):
        axes.set_title(chr(ord("a") + at))
    return figure, found


def svg_of(figure: Figure, stamp: str, plain_grid: bool = False) -> str:
    """A plain grid, with no legend outside its panels, can be laid out in half the time."""
    if stamp:
        figure.suptitle(stamp, x=0.995, ha="right", size=7, style="italic", color="#555555")
    engine = TightLayoutEngine(pad=0.4, w_pad=1.4, h_pad=1.0) if plain_grid else ConstrainedLayoutEngine()
    engine.execute(figure)  # Left to `savefig`, the layout costs a second drawing.
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": "Holdshort", "Description": stamp or None})
    return text.getvalue()


def by_segment(content: Sequence[Panel], labels: Mapping[str, str], stamp: str) -> str:
    """Each subject as a thin line, under the mean with its 95% interval. A lone subject has bars."""
    names = [short(name, 18) for name in content[0].segments]
    count, letters = len(names), max(map(len, names))
    across = 1 if count > 12 else 2 if count > 6 else 4 if len(content) == 4 and count <= 4 else 3
    crowded = (letters + 1) * count > 100 / min(across, max(2, len(content))) - 9
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    figure, found = panels(len(content), 2.15 + 0.04 * letters * crowded, across)
    for axes, (heading, segments, rows, limits) in zip(found, content, strict=True):
        values, marks = np.array(rows, dtype=float), [mark_of(labels[segment]) for segment in segments]
        if len(values) == 1:
            axes.bar(range(count), values[0], 0.6, color=[colour for colour, _ in marks])
            for at in np.flatnonzero(np.isnan(values[0])).tolist():  # No bar would pass for zero.
                axes.text(at, 0.02, "n/a", ha="center", va="bottom", transform=axes.get_xaxis_transform())
        else:
            _lines_and_means(axes, values, marks)
        axes.set_xticks(range(count), names, **slant)
        axes.set(xlim=(-0.5, count - 0.5), ylabel=heading)
        known = values[np.isfinite(values)]
        whole = bool((known == known.round()).all())
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
        if limits:
            margin = 0.0 if len(values) == 1 else 0.03 * (limits[1] - limits[0])
            low, high = axes.dataLim.intervaly  # An interval may pass the ends of the scale.
            axes.set_ylim(min(low, limits[0]) - margin, max(high, limits[1]) + margin)
        elif not known.any():
            axes.set_ylim(0 if len(values) == 1 else -0.05, 1)
    return svg_of(figure, stamp, plain_grid=True)


def mark_of(label: str) -> tuple[str, str]:
    """A level's colour and marker."""
    return _MARKS.get(label, (GREEN, "^"))


def _lines_and_means(axes: Axes, values: Floats, marks: Sequence[tuple[str, str]]) -> None:
    lines, n = [np.column_stack([np.arange(len(row)), row]) for row in values], len(values)
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=0.45 if n > 8 else 0.8))
    for at, (column, (colour, marker)) in enumerate(zip(values.T, marks, strict=True)):
        margin = stdtrit(n - 1, 0.975) * column.std(ddof=1) / n**0.5 if n > 2 else None
        axes.errorbar(at, column.mean(), margin, fmt=marker, color=colour, ms=4.5, lw=1.2, capsize=2.5, zorder=3)
