"""The section on the models: what their calibration found on held-out subjects."""

from collections.abc import Iterator, Mapping

from adaptation.physiology.live import signal_of
from classifiers.models.model import Model
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.rows.row import number_in
from holdshort.reporting.page import Part, Section, Text, cautions, stacked
from holdshort.reporting.sections.accuracy import accuracy_table, detection_table
from holdshort.reporting.wording import fixed, percent
from holdshort_base.phrases import counted, joined

FITTED_ON = {
    "simulated": "simulated players",
    "mixed": "people and simulated players",
    "human": "people",
    "unstated": "subjects of unstated origin",
}


def model_sections(study: StudyResults) -> list[Section]:
    parts: list[Part] = []
    validated: dict[str, Model] = {}
    for name, model in study.models.by_name.items():
        parts.append(Text(_about(name, model)))
        if model.preset == "personal":
            continue
        try:
            list(_tables({name: model}))  # Alone first, so that one incomplete file spoils no other's rows.
            parts += _remarks(model)
            validated[name] = model
        except (KeyError, TypeError, ValueError):  # A model needs none of these figures in order to predict.
            parts.append(Text("The file holds no complete validation figures.", caution=True))
    parts += _tables(validated) if validated else ()
    return [Section(f"Calibration of the model{'s' * (len(study.models.by_name) > 1)}", parts)] if parts else []


def _about(name: str, model: Model) -> str:
    source = model.provenance
    if model.preset == "personal":
        return (
            f"{name.capitalize()} was fitted on nobody. It learns what is familiar from each subject's own practice, "
            f"in {joined(model.features)}, and reports a departure in any direction. Its fingerprint is "
            f"{model.fingerprint}."
        )
    return (
        f"{name.capitalize()} is the classifier {model.classifier}, under the {model.preset} preset. It was fitted on "
        f"{counted(source.strokes, 'stroke')} of {source.subjects} {FITTED_ON[source.data]}, with the "
        f"features {joined(model.features)}. Its fingerprint is {model.fingerprint}. "
        "These figures are from its own file."
    )


def _remarks(model: Model) -> list[Part]:
    verdict = model.validation.get("verdict")
    return [*([Text(verdict)] if verdict else []), *cautions("Cautions", model.validation["warnings"])]


def _tables(models: Mapping[str, Model]) -> Iterator[Part]:
    found = {name: model.validation for name, model in models.items()}
    who = joined(FITTED_ON[model.provenance.data] for model in models.values())
    sensed = any(any(map(signal_of, m.features)) and not any(map(signal_of, m.required)) for m in models.values())
    held_out = joined(own["held_out"] for own in found.values())
    caption = f"Accuracy in % on held-out {held_out} ({who}), with 95% confidence intervals."
    yield from accuracy_table(caption, found, "Chance is 50. Rivals are judged on the same strokes.", "Model")
    yield detection_table(found)
    shares = {"easy": "Easy (%)", "difficult": "Difficult (%)", "balanced": "Balanced (%)"}
    if any("ten_fold_accuracy" in own["comparison"][0] for own in found.values()):
        shares |= {"ten_fold_accuracy": "10-fold (%)", "resubstitution_error": "Resubstitution error (%)"}
    yield from stacked(
        f"The classifiers compared, best first, on single held-out strokes of {who}{', without the sensors' * sensed}.",
        ["Classifier", "Log loss", *shares.values()],
        {
            name: [
                [row["classifier"], fixed(row["log_loss"], 3), *(percent(number_in(row, key)) for key in shares)]
                for row in own["comparison"]
            ]
            for name, own in found.items()
        },
        "The winner's row is a little optimistic, since it was chosen by these figures. Quote the table of accuracy"
        f"{', which includes the sensors' * sensed}.",
        of="Model",
    )
    yield from stacked(
        f"Features, ranked by how well each alone separates the levels in {who}.",
        ["Feature", "Fisher score", "Correlation", "Welch's T", "Subjects"],
        {
            name: [
                [r["name"], fixed(r["fisher"], 3), fixed(r["correlation"]), fixed(r["welch_t"]), r["subjects"]]
                for r in own["ranking"]
            ]
            for name, own in found.items()
        },
        "Each score is taken within a subject, then averaged. The random feature shows what noise scores.",
        of="Model",
    )
    yield from stacked(
        f"What physiology added to balanced accuracy in {who}, in %.",
        ["Decision", "With", "Without", "Gain [95% CI]"],
        {name: _gains(model) for name, model in models.items()},
        of="Model",
    )


def _gains(model: Model) -> list[list[object]]:
    bodily = model.validation["physiology"]
    return [
        [title, percent(row["with"]), percent(row["without"]), percent(row["gain"], row["gain_ci"])]
        for title, row in ((("Each stroke", bodily["stroke"]), ("Running belief", bodily["state"])) if bodily else ())
    ]
