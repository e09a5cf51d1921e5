"""The figures' common look, and their SVG. Nothing here needs pyplot or a display."""

import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from textwrap import fill
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from holdshort.analysis.results.result_types import Described
from holdshort.reporting.wording import short

WIDTH_IN = 7.0  # Two columns of most journals.
# Okabe and Ito's colours, which stay apart under colour-vision deficiency.
BLUE, RED, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#8c8c8c", "#1a1a1a"
_MARKS = {"easy": (BLUE, "o"), "difficult": (RED, "s"), "rest": ("#555555", "D")}
_GROUPS = ((BLUE, "o"), (RED, "s"), (GREEN, "^"), (INK, "D"), ("#cc79a7", "v"), ("#e69f00", "P"), ("#56b4e9", "X"))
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


class Series(NamedTuple):
    """One group's values in a panel."""

    name: str
    rows: Sequence[Sequence[float]]  # One a subject. Only a lone subject may lack a segment, as NaN.
    means: Sequence[Described] = ()  # One a segment.


class Panel(NamedTuple):
    heading: str
    segments: Sequence[str]
    series: Sequence[Series]
    unit: float = 1.0  # All values are drawn as multiples of it.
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
    """Each subject as a thin line, under the mean with its 95% interval. Several groups stand side by side."""
    names = [short(name, 18) for name in content[0].segments]
    count, letters = len(names), max(map(len, names))
    groups = list(dict.fromkeys(series.name for panel in content for series in panel.series))
    across = 1 if count > 12 else 2 if count > 6 else 4 if len(content) == 4 and count * len(groups) <= 4 else 3
    across = min(across, 2) if len(content) == 4 and across == 3 else across
    crowded = (letters + 1) * count > 100 / min(across, max(2, len(content))) - 9
    figure, found = panels(len(content), 2.15 + 0.04 * letters * crowded, across)
    for axes, panel in zip(found, content, strict=True):
        values = np.concatenate([np.array(series.rows, dtype=float) for series in panel.series]) / panel.unit
        marks = [mark_of(labels[segment]) for segment in panel.segments]
        if bars := len(values) == 1 and len(groups) == 1:
            axes.bar(range(count), values[0], 0.6, color=[colour for colour, _ in marks])
            for at in np.flatnonzero(np.isnan(values[0])).tolist():  # No bar would pass for zero.
                axes.text(at, 0.02, "n/a", ha="center", va="bottom", transform=axes.get_xaxis_transform())
        elif len(groups) == 1:
            _lines_and_means(axes, panel.series[0], panel.unit, marks)
        else:
            _side_by_side(axes, panel, groups)
        axes.set_xticks(range(count), names, rotation=35 * crowded, ha="right" if crowded else "center")
        axes.set(xlim=(-0.5, count - 0.5), ylabel=fill(panel.heading, 30))
        known = values[np.isfinite(values)]
        whole = bool((known == known.round()).all())
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
        if panel.limits:
            margin = 0.0 if bars else 0.03 * (panel.limits[1] - panel.limits[0])
            low, high = axes.dataLim.intervaly  # An interval may pass the ends of the scale.
            axes.set_ylim(min(low, panel.limits[0]) - margin, max(high, panel.limits[1]) + margin)
        elif not known.any():
            axes.set_ylim(0 if bars else -0.05, 1)
    if len(groups) > 1:
        marks = [_GROUPS[at % len(_GROUPS)] for at in range(len(groups))]
        handles = [Line2D([], [], color=colour, marker=marker, ls="", ms=4.5) for colour, marker in marks]
        figure.legend(handles, [short(name) for name in groups], loc="outside lower center", ncols=min(len(groups), 4))
    return svg_of(figure, stamp, plain_grid=len(groups) == 1)


def mark_of(label: str) -> tuple[str, str]:
    """A level's colour and marker."""
    return _MARKS.get(label, (GREEN, "^"))


def _lines_and_means(axes: Axes, series: Series, unit: float, marks: Sequence[tuple[str, str]]) -> None:
    lines = [np.column_stack([np.arange(len(row)), np.array(row) / unit]) for row in series.rows]
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=0.45 if len(lines) > 8 else 0.8))
    for at, (mean, mark) in enumerate(zip(series.means, marks, strict=True)):
        _mean(axes, at, mean, unit, mark, len(lines))


def _side_by_side(axes: Axes, panel: Panel, groups: Sequence[str]) -> None:
    width = 0.7 / len(groups)
    for series in panel.series:
        place = groups.index(series.name)
        x, mark = np.arange(len(panel.segments)) - 0.35 + width * (place + 0.5), _GROUPS[place % len(_GROUPS)]
        values = np.array(series.rows, dtype=float).ravel() / panel.unit
        axes.plot(np.tile(x - width / 4, len(series.rows)), values, ".", color=GREY, ms=2.5, mew=0, alpha=0.7)
        for at, mean in zip(x.tolist(), series.means, strict=True):
            _mean(axes, at + width / 8, mean, panel.unit, mark, len(series.rows))


def _mean(axes: Axes, x: float, described: Described, unit: float, mark: tuple[str, str], subjects: int) -> None:
    """The interval of two subjects would dwarf the rest of the panel."""
    if (mean := described["mean"]) is not None:
        margin = (described["ci95"][1] - mean) / unit if described["ci95"] and subjects > 2 else None
        axes.errorbar(x, mean / unit, margin, fmt=mark[1], color=mark[0], ms=4.5, lw=1.2, capsize=2.5, zorder=3)
