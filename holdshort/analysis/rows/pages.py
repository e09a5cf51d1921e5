"""What the subject answered and was shown between games, as rows."""

from collections.abc import Iterator, Sequence

from adaptation.ticks import TICK_HZ
from game.recording.recording import Played, Recording
from holdshort.analysis.measures import score_column
from holdshort.analysis.rows.row import Row
from levels.about import segment_asked_about
from levels.events import AnswerRecord, FormRecord, QuestionnaireRecord


def page_tables(recording: Recording) -> dict[str, list[Row]]:
    forms = [(played, event) for played in recording.blocks for event in played.of("questionnaire")]

    def form(played: Played, event: FormRecord) -> dict[str, object]:
        segment = segment_asked_about(recording.manifest.plan, played.block)
        return {"segment": segment, "block": played.block.name, "questionnaire": event["name"]}

    return {
        "questionnaires": [form(played, event) | _scores(played, event) for played, event in forms],
        "ratings": [
            form(played, event) | {"scale": scale, "rating": rating, "weight": (event["weights"] or {}).get(scale)}
            for played, event in forms
            for scale, rating in event["ratings"].items()
        ],
        "answers": [
            form(played, event) | {"question": event["question"], "kind": event["kind"]} | row
            for played in recording.blocks
            for event in played.of("answer")
            for row in _answers(event)
        ],
        "media": list(_media(recording)),
    }


def _scores(played: Played, event: QuestionnaireRecord) -> dict[str, float | None]:
    form = played.block.questionnaire
    scored = form.scores(event["ratings"], event["weights"]) if form else {}
    return {"raw": event["raw"], "weighted": event["weighted"], **scored}


def form_measures(played: Played, event: QuestionnaireRecord) -> dict[str, float]:
    """The scores and ratings of one answered questionnaire, by their columns. A mean is not repeated as `score`."""
    form = played.block.questionnaire
    given = _scores(played, event) | {f"rating_{scale}": rating for scale, rating in event["ratings"].items()}
    keys = [key for key in form.ranges() if key != "score" or form.main_score == key] if form else []
    return {score_column(event["name"], key): value for key in keys if (value := given[key]) is not None}


def _answers(event: AnswerRecord) -> Iterator[dict[str, object]]:
    """One for each choice that was ticked; a skipped question has one, which is empty."""
    value = event["value"]
    given: Sequence[object] = value if isinstance(value, list) else [value]
    for one in given or [None]:
        yield {"answer": one, "number": one if event["kind"] == "number" else None}


def _media(recording: Recording) -> Iterator[Row]:
    shown = {event["name"]: dict(event) for event in recording.events("shown")}  # After the block's end.
    for played in recording.blocks:
        ends = [event["tick"] for event in played.events if event["type"] == "paused"]
        for event in played.of("onset"):
            end = next((tick for tick in ends if tick > event["tick"]), played.end_tick)
            yield {
                "block": played.block.name,
                **{name: event[name] for name in ("kind", "file", "sha256")},
                "start_s": (event["tick"] + 1) / TICK_HZ,
                "end_s": max(end, event["tick"] + 1) / TICK_HZ,
                "position_s": event["from_s"],
                **{name: shown.get(event["name"], {}).get(name) for name in ("late_ms", "skipped")},
                "problem": shown.get(event["name"], {}).get("problem") or None,
            }
