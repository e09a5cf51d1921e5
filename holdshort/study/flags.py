"""Reasons to look at a recording before trusting it. A flag excludes nobody: that is the experimenter's decision."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from game.inputs import device_of
from game.recording.recording import Played, Recording
from levels.events import Comprehension

FEWEST_JUDGED = 5  # With fewer strokes in a level, a run of failures says little.
MOST_FAILED = 0.75
FEWEST_STRAY, MOST_STRAY = 10, 0.25  # A count, and a share of all contacts in games.


class Flag(NamedTuple):
    code: str
    text: str  # The same for everyone with this code, so that a report can gather them.
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.detail})" if self.detail else self.text


def flags_of(recording: Recording) -> list[Flag]:
    """From the log's events alone, without signals or frame times, so it is cheap."""
    games = [played for played in recording.blocks if played.block.kind == "game"]
    details: dict[tuple[str, str], list[str]] = {}
    for code, text, detail in (*_session(recording), *(f for game in games for f in _play(game)), *_contacts(games)):
        details.setdefault((code, text), []).append(detail)
    return [Flag(*key, "; ".join(dict.fromkeys(filter(None, own)))) for key, own in details.items()]


def failed_questions(recording: Recording) -> list[str] | None:
    """The briefing's questions whose last try was wrong; None if none was asked."""
    last = {event["question"]: event["right"] for event in _finished_answers(recording)}
    return [question for question, right in last.items() if not right] if last else None


def _finished_answers(recording: Recording) -> Iterator[Comprehension]:
    """A briefing that is still under way may yet be passed."""
    return (event for played in recording.blocks if played.completed for event in played.of("comprehension"))


def _session(recording: Recording) -> Iterator[Flag]:
    if recording.declined:
        yield Flag("declined", "Consent was declined")
    if failed := failed_questions(recording):
        yield Flag("failed_comprehension", "A question of the briefing was never answered rightly", ", ".join(failed))
    if any(run.get("sound") is False for run in recording.events("run")):
        yield Flag("no_sound", "The warning sound, which is part of the difficult level, could not be played")
    for played in recording.attempts:
        if played.superseded and played.block.kind in ("game", "rest"):
            text = "A block began again after a resume, and only the last attempt counts"
            yield Flag("repeated", text, played.block.name)
    for failure in recording.events("part_failed"):
        yield Flag("part_failed", "A part of the lab's own failed in play", failure["message"])
    for event in recording.events("shown"):
        if event["problem"] or event["late_ms"] is None:
            yield Flag("media", "A picture or video was not shown as planned", event["name"])
    if any(event["status"] == "clock" for event in recording.events("sensor")):
        yield Flag("sensor_clock", "A sensor's clock was in doubt")


def _play(game: Played) -> Iterator[Flag]:
    strokes, name = game.of("stroke"), game.block.name
    if not game.completed:
        return
    if not strokes:
        yield Flag("no_strokes", "A game had no strokes", name)
    made = Counter(event["label"] for event in strokes)
    right = Counter(event["label"] for event in strokes if event["outcome"] == "assigned")
    for label, count in made.items():
        detail = f"{name}{f', {label}' * (len(made) > 1)}: {right[label]} of {count} right"
        if not right[label] and (count >= FEWEST_JUDGED or not right):
            yield Flag("nothing_assigned", "The player assigned no airplane in a level", detail)
        elif count >= 2 * FEWEST_JUDGED and count - right[label] > MOST_FAILED * count:
            yield Flag("mostly_failed", f"Over {MOST_FAILED:.0%} of the strokes in a level failed", detail)


def _contacts(games: list[Played]) -> Iterator[Flag]:
    strokes = [event for game in games for event in game.of("stroke")]
    stray = Counter(event["kind"] for game in games for event in game.of("contact"))
    if stray.total() >= max(FEWEST_STRAY, MOST_STRAY * (stray.total() + len(strokes))):
        kinds = ", ".join(f"{kind} {count}" for kind, count in stray.most_common())
        yield Flag("stray_contacts", "Many contacts were no strokes", f"{kinds}, beside {len(strokes)} strokes")
    if len(devices := Counter(device_of(event["contact"]) for event in strokes)) > 1:
        counts = ", ".join(f"{device} {count}" for device, count in devices.most_common())
        yield Flag("mixed_devices", "Strokes were made with more than one device", counts)
