"""The section on continuous workload."""

from collections.abc import Sequence

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.results.workload import Fitted
from holdshort.reporting.drawing import GREY, mark_of, panels, svg_of
from holdshort.reporting.page import Part, Picture, Section, Text, cautions, stacked
from holdshort.reporting.wording import heading, ranged
from holdshort_base.phrases import counted, joined

_TITLES = {
    "constant": "Constant (the training mean)",
    "least_squares": "Least squares",
    "nu_svr": "ν-SVR",
    "bayesian_linear": "Bayesian linear",
}
_DRAWN = "bayesian_linear"  # Fixed beforehand: the best of three on held-out subjects would look too good.


def regression_sections(study: StudyResults) -> list[Section]:
    if not (fitted := {group: group.results["regression"] for group in study.groups if "regression" in group.results}):
        return []
    names = {group: f"{group.label}: " * (len(study.groups) > 1) for group in fitted}
    notes = [
        names[g] + text for g, own in fitted.items() for text in own["warnings"] if not text.startswith("No model")
    ]
    table = stacked(
        "Error on held-out subjects, with 95% confidence intervals over subjects.",
        ["Model", "RMSE", "Gain over the constant"],
        {group.label: _rows(fitted[group]) if group in fitted else [] for group in study.groups},
        "An RMSE is the mean of the subjects' own. Where the levels differ widely, telling them apart "
        "earns most of the gain.",
    )
    parts: list[Part] = [Text(names[group] + _text(own)) for group, own in fitted.items()]
    parts += [*cautions("Cautions", notes), *table, *(_picture(g, own, names[g]) for g, own in fitted.items())]
    return [Section("Workload regression", parts)]


def _rows(result: Fitted) -> list[list[object]]:
    return [
        [_TITLES.get(name, name), ranged(m["rmse"], m["rmse_ci95"], 3), ranged(m.get("gain"), m.get("gain_ci95"), 3)]
        for name, m in {"constant": result["constant"], **result["models"]}.items()
    ]


def _text(result: Fitted) -> str:
    low, high = result["range"]
    text = (
        f"{counted(result['rows'], 'score')} ({heading(result['rating'])}) of {result['subjects']} subjects "
        f"were scaled from {low:g}–{high:g} to 0–1 and predicted, with whole subjects held out, from "
        f"{_named(result['features'])}."
    )
    if result["relative"]:
        which = "Each" if result["relative"] == result["features"] else f"Each of {_named(result['relative'])}"
        text += f" {which} is taken less its value in the subject's own practice or first rest."
    if winners := [_TITLES[name] for name, model in result["models"].items() if model["beats_constant"]]:
        text += f" The constant predictor was reliably beaten by: {joined(winners)}."
    else:
        text += " No model reliably beat the constant predictor."
    return text


def _picture(group: Group, result: Fitted, whose: str) -> Picture:
    figure, (axes,) = panels(1, 3.0)
    points: dict[str, list[tuple[float | None, float | None]]] = {}
    for row, predicted in zip(result["observed"], result["models"][_DRAWN]["predictions"], strict=True):
        points.setdefault(group.level(group.segment_of[row["segment"] or ""]), []).append((row["rating"], predicted))
    axes.plot([0, 1], [0, 1], "--", color=GREY, lw=0.8)
    for label, own in points.items():
        colour, marker = mark_of(label)
        x, y = zip(*own, strict=True)
        axes.plot(x, y, marker, color=colour, ms=3.5, mfc="none", mew=0.8, label=label.capitalize())
    axes.set(xlabel="Rating", ylabel="Held-out prediction", xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), box_aspect=1)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.1)
    caption = "Each game's rating against its prediction by Bayesian linear regression, on a scale of 0 to 1."
    return Picture("workload regression", whose + caption, svg_of(figure, group.stamp(bodily=True)))


def _named(features: Sequence[str]) -> str:
    titles = (describe_measure(name).title for name in features)
    return joined(title.lower() if title[1:].islower() else title for title in titles)
