"""The chapter on each model: what its calibration found on held-out subjects."""

from collections.abc import Iterator

from adaptation.physiology.live import signal_of
from classifiers.models.model import Model
from holdshort.analysis.results.detection import Models
from holdshort.analysis.rows.recording import fingerprint
from holdshort.reporting.page import Part, Section, Table, Text, cautions
from holdshort.reporting.sections.accuracy import accuracy_rows, detection_table, rival_tables
from holdshort.reporting.wording import fixed, percent
from holdshort_base.phrases import counted, joined

FITTED_ON = {
    "simulated": "simulated players",
    "mixed": "people and simulated players",
    "human": "people",
    "unstated": "subjects of unstated origin",
}


def model_chapters(models: Models) -> list[Section]:
    return [Section(f"Calibration of {name}", _parts(model)) for name, model in models.by_name.items()]


def _parts(model: Model) -> list[Part]:
    source = model.provenance
    if model.preset == "personal":
        text = (
            f"It was fitted on nobody. It learns what is familiar from each subject's own practice, in "
            f"{joined(model.features)}, and reports a departure in any direction. Its fingerprint is "
            f"{fingerprint(model)}."
        )
        return [Text(text)]
    text = (
        f"The classifier {model.classifier}, under the {model.preset} preset, was fitted on "
        f"{counted(source.strokes, 'stroke')} of {len(source.subjects)} {FITTED_ON[source.data]}, with the "
        f"features {joined(model.features)}. Its fingerprint is {fingerprint(model)}. "
        "These figures are from its own file."
    )
    try:
        return [Text(text), *_validation(model, FITTED_ON[source.data])]
    except (KeyError, TypeError, ValueError):  # A model needs none of these figures in order to predict.
        return [Text(text), Text("The file holds no complete validation figures.", caution=True)]


def _validation(model: Model, who: str) -> Iterator[Part]:
    found = model.validation
    sensed = any(map(signal_of, model.features)) and not any(map(signal_of, model.required))
    if verdict := found.get("verdict"):
        yield Text(verdict)
    yield from cautions("Cautions", found["warnings"])
    yield Table(
        f"Accuracy in % on held-out {found['held_out']} ({who}), with 95% confidence intervals. Chance is 50.",
        ["Decision", "Decisions", "Easy", "Difficult", "Balanced"],
        accuracy_rows(found),
    )
    yield from rival_tables(found)
    yield detection_table({"Held out": found})
    shares = {"easy": "Easy (%)", "difficult": "Difficult (%)", "balanced": "Balanced (%)"}
    if "ten_fold_accuracy" in found["comparison"][0]:
        shares |= {"ten_fold_accuracy": "10-fold (%)", "resubstitution_error": "Resubstitution error (%)"}
    yield Table(
        f"The classifiers compared, best first, on single held-out strokes of {who}{', without the sensors' * sensed}.",
        ["Classifier", "Log loss", *shares.values()],
        [
            [row["classifier"], fixed(row["log_loss"], 3), *(percent(row[key]) for key in shares)]
            for row in found["comparison"]
        ],
        "The winner's row is a little optimistic, since it was chosen by these figures. Quote the table above"
        f"{', which includes the sensors' * sensed}.",
    )
    yield Table(
        f"Features, ranked by how well each alone separates the levels in {who}.",
        ["Feature", "Fisher score", "Correlation", "Welch's T", "Subjects"],
        [
            [row["name"], fixed(row["fisher"], 3), fixed(row["correlation"]), fixed(row["welch_t"]), row["subjects"]]
            for row in found["ranking"]
        ],
        "Each score is taken within a subject, then averaged. The random feature shows what noise scores.",
    )
    if bodily := found["physiology"]:
        yield Table(
            f"What physiology added to balanced accuracy in {who}, in %.",
            ["Decision", "With", "Without", "Gain [95% CI]"],
            [
                [title, percent(row["with"]), percent(row["without"]), percent(row["gain"], row["gain_ci"])]
                for title, row in (("Each stroke", bodily["stroke"]), ("Running belief", bodily["state"]))
            ],
        )
