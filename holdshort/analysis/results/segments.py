"""A group's measures segment by segment, with their repeated-measures statistics."""

from collections.abc import Mapping, Sequence

from adaptation.physiology.cms import PUBLISHED_WEIGHTS, cms, consistency_rates
from classifiers.models.model import CORE_FEATURES
from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import MEASURES, form_title, score_column
from holdshort.analysis.results.groups import BySegment, Group, Values
from holdshort.analysis.results.workload import STROKE_MEANS
from holdshort.analysis.statistics.repeated import MAX_SEGMENTS, RepeatedMeasures, repeated_measures
from holdshort_base.phrases import joined


def compare(values: Values, order: Sequence[str]) -> RepeatedMeasures:
    cells = [(subject, name, own.get(name)) for subject, own in values.items() for name in order]
    subjects, segments, numbers = zip(*cells, strict=True)
    return repeated_measures(subjects, segments, numbers, order=order)


def add_measures(group: Group, topic: str, title: str, values: Mapping[str, Values], order: Sequence[str]) -> bool:
    """Compare those measures that anybody has, and say whether there were any."""
    order = list(order[:MAX_SEGMENTS])
    kept = {name: own for name, own in values.items() if any(s in row for row in own.values() for s in order)}
    if not kept:
        return False
    if any(reading.complete for reading in group.readings):  # A drop-out is in no test, as in `stats`.
        for own in kept.values():
            own |= {r.subject: {} for r in group.readings if not r.complete and own[r.subject].keys() >= set(order)}
    results = {name: compare(own, order) for name, own in kept.items()}
    notes = _left_out(results, len(group.readings)) if len(group.readings) > 1 else []
    group.by_segment.append(BySegment(topic, title, order, kept, results, notes))
    (group.results.setdefault("by_level", {}) if topic == "levels" else group.results["statistics"]).update(results)
    group.warnings += [f"{title}: {note}" for note in notes]
    return True


def add_games(group: Group, chosen: Sequence[str]) -> None:
    order = [name for name in chosen if group.level(name) != "rest"]
    played = _of_topic(group, "performance") | (_of_topic(group, "pace") if group.paced else {})
    if add_measures(group, "performance", "Performance", played, order):
        add_measures(group, "strokes", "Stroke metrics", _of_topic(group, "strokes"), order)
        _add_levels(group, order)
        probed = [name for name in order if group.segments[name][0].probes]
        add_measures(group, "probes", "Probes", _of_topic(group, "probes"), probed)


def _of_topic(group: Group, topic: str) -> dict[str, Values]:
    """In the order of their declaration, and a lab's own last."""
    known = group.measures
    names = dict.fromkeys([*(name for name in MEASURES if name in known), *known])
    return {name: group.values(name) for name in names if describe_measure(name).topic == topic}


def _add_levels(group: Group, order: Sequence[str]) -> None:
    """A game whose level changes has means that say little until its strokes are taken apart."""
    mixed = [block for name in order if group.level(name) == "mixed" for block in group.segments[name]]
    levels = list(dict.fromkeys(phase.level.stroke_label for block in mixed for phase in block.phases))
    names = {block.name for block in mixed}
    values = {
        name: {reading.subject: reading.means_by_level(feature, names) for reading in group.readings}
        for name, feature in zip(STROKE_MEANS, CORE_FEATURES, strict=True)
    }
    add_measures(group, "levels", "Strokes by level, in games whose level changed", values, levels)


def add_questionnaires(group: Group, chosen: Sequence[str]) -> None:
    rated = _of_topic(group, "ratings")
    for name, form in group.forms.items():
        # With one scale, its rating is the score.
        keys = [key for key in form.ranges() if len(form.scales) > 1 or "rating_" not in key] if form.scales else []
        values = {column: rated[column] for key in keys if (column := score_column(name, key)) in rated}
        asked = dict.fromkeys(
            segment for by_subject in values.values() for row in by_subject.values() for segment in row
        )
        order = [segment for segment in chosen if segment in asked]
        order += [segment for segment in asked if segment not in group.segments]
        add_measures(group, "ratings", form_title(name), values, order)


def add_physiology(group: Group, order: Sequence[str], own_weights: bool) -> None:
    if any(reading.sensors for reading in group.readings):
        _weigh(group, own_weights)
        add_measures(group, "physiology", "Physiology", _of_topic(group, "physiology"), order)
        add_measures(group, "wider", "Wider physiological measures", _of_topic(group, "wider"), order)


def _weigh(group: Group, own_weights: bool) -> None:
    """Settle the weights of CMS. With the cohort's own, each score is taken again."""
    cohort = {
        reading.subject: [{**row, "name": row["segment"]} for row in reading.physiology]
        for reading in group.readings
        if len(reading.physiology) == len(group.segment_of)
    }
    hard = [name for name, segment in group.segment_of.items() if group.level(segment) == "difficult"]
    rates = consistency_rates(cohort, hard)
    weights = rates.weights if own_weights and len(cohort) > 1 else None
    for reading in group.readings if weights else ():
        if published := reading.measured.get("cms"):
            scores = cms(reading.physiology, weights)
            published[:] = [own._replace(value=score or 0) for own, score in zip(published, scores, strict=True)]
    if own_weights and not weights:
        text = "The cohort's own CMS weights need a difficult game, and two subjects with both signals."
        group.warnings.append(f"{text} The published weights are used.")
    group.results["cms"] = {
        "source": "cohort" if weights else "published",
        "weights": weights or PUBLISHED_WEIGHTS,
        "rates": rates.rates,
    }
    if len(cohort) > 1 and hard:
        group.weighed = {name: len(cohort) - len(rates.left_out[name]) for name in PUBLISHED_WEIGHTS}


def _left_out(results: Mapping[str, RepeatedMeasures], subjects: int) -> list[str]:
    lacking: dict[tuple[str, str], list[str]] = {}
    for name, result in results.items():
        for item in result["left_out"]:
            missing = "any segment" if len(item["missing"]) == len(result["segments"]) > 1 else ""
            lacking.setdefault((item["subject"], missing or joined(item["missing"])), []).append(name)
    people: dict[tuple[str, str], list[str]] = {}
    for (subject, missing), names in lacking.items():
        which = "every measure" if len(names) == len(results) else joined(describe_measure(n).heading for n in names)
        people.setdefault((which, missing), []).append(subject)
    return [
        f"{len(names)} of {subjects} left out of {which}, with no value for {missing}: {joined(names)}."
        for (which, missing), names in people.items()
    ]
