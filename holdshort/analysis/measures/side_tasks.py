"""The measures of probes, of advice, of requests, and of play once help has gone. A game has only those that apply."""

from collections.abc import Iterable
from statistics import fmean

from adaptation.policy import CONTROLLED
from adaptation.ticks import TICK_HZ, ticks
from holdshort.analysis.measures.measure import Measure
from holdshort.analysis.measures.stretches import Game, help_spans, shared_time
from levels.events import ResponseRecord

AFTER_HELP_S = 15


def _percent(truths: Iterable[bool | None]) -> float | None:
    known = [truth for truth in truths if truth is not None]
    return 100 * fmean(known) if known else None


def _responses(game: Game, kind: str) -> list[ResponseRecord]:
    """A prompt that a pause or the game's end took away is nobody's miss."""
    return [own for own in game.played.of("response") if own["kind"] == kind and own["outcome"] != "cancelled"]


def _response_s(game: Game) -> float | None:
    times = [own["response_s"] or 0 for own in _responses(game, "detection") if own["outcome"] == "hit"]
    return fmean(times) if times else None


def _rating(about: str) -> Measure:
    def mean(game: Game) -> float | None:
        given = [float(own["answer"]) for own in _responses(game, "rating") if own["name"] == about and own["answer"]]
        return fmean(given) if given else None

    meaning = f"The mean of the ratings of {about} that were given in play, from 1."
    return Measure(f"{about}_in_play", meaning, mean, title=f"Rated {about}", role="outcome", topic="probes", key=True)


def _count(game: Game, kind: str, *outcomes: str) -> int | None:
    return sum(own["outcome"] in outcomes for own in found) if (found := _responses(game, kind)) else None


def _reliance(game: Game, correct: bool) -> float | None:
    """Only advice that could have been wrong counts, so that both kinds come from like situations."""
    pieces = {own["hint"] for own in game.played.of("hint") if own["correct"] == correct and own["could_err"]}
    return _percent(own["followed"] for own in game.played.of("hint_end") if own["hint"] in pieces)


def _requests(game: Game, *actions: str) -> int | None:
    if not (game.plan.assist in CONTROLLED and game.played.block.help):
        return None
    return sum(own["action"] in actions for own in game.played.of("request"))


def _accepted_pct(game: Game) -> float | None:
    offers = _requests(game, "offered")
    return 100 * (_requests(game, "accepted") or 0) / offers if offers else None


def _advised_pct(game: Game, wanted: bool) -> float | None:
    """Offers follow the detector, so only unprompted requests can judge it."""
    if not (game.plan.assist == "requested" and game.played.block.help):
        return None
    advised = help_spans(game.played, "advice")
    part, whole = shared_time(advised, game.help), sum(end - start for start, end, _ in game.help)
    if not wanted:
        part, whole = sum(end - start for start, end, _ in advised) - part, game.played.block.ticks - whole
    return 100 * part / whole if whole else None


def _after_help(game: Game) -> list[tuple[int, int, None]]:
    """The time after each end of help, until it comes back."""
    next_starts = [start for start, _, _ in game.help[1:]] + [game.played.block.ticks]
    spans = zip(game.help, next_starts, strict=False)
    return [(end, min(end + ticks(AFTER_HELP_S), until), None) for (_, end, _), until in spans if until > end]


def _outcomes_after_help(game: Game) -> list[str]:
    spans, timeline = _after_help(game), game.played.timeline() if game.help else ()
    return [e["outcome"] for tick, e in timeline if e["type"] == "stroke" and any(a < tick <= b for a, b, _ in spans)]


def _after_help_per_min(game: Game) -> float | None:
    minutes = sum(end - start for start, end, _ in _after_help(game)) / TICK_HZ / 60
    return _outcomes_after_help(game).count("assigned") / minutes if minutes else None


def _unaided_per_min(game: Game) -> float | None:
    *earlier, last = game.plan.games
    if game.played.block.name != last.name or last.help or last.practice or not any(own.help for own in earlier):
        return None
    if game.difficult:
        return 60 * game.difficult_outcomes["assigned"] / game.difficult_s
    return 60 * TICK_HZ * game.outcomes["assigned"] / last.ticks


# fmt: off
SIDE_MEASURES = (
    Measure(
        "detection_rt_s", "The mean time from the lamp's lighting to a hit.", _response_s,
        title="Lamp response time", unit="s", role="outcome", better="lower", topic="probes", key=True,
    ),
    Measure(
        "detection_hit_pct", "The share of the lamp's lightings that were answered in time.",
        lambda game: _percent(own["correct"] for own in _responses(game, "detection")),
        title="Lamp hits", unit="%", role="outcome", better="higher", topic="probes", key=True,
    ),
    Measure(
        "detection_false", "Responses to the lamp that came too early, or when it had not lit.",
        lambda game: _count(game, "detection", "early", "unprompted"),
        title="False responses", count=True, role="outcome", better="lower", topic="probes",
    ),
    Measure(
        "awareness_pct", "The share of the questions on the hidden field that were answered rightly.",
        lambda game: _percent(own["correct"] for own in _responses(game, "awareness")),
        title="Awareness", unit="%", role="outcome", better="higher", topic="probes", key=True,
    ),
    _rating("workload"),
    _rating("trust"),
    Measure(
        "ratings_missed", "Ratings that were asked for in play, and not given in time.",
        lambda game: _count(game, "rating", "missed"),
        title="Missed ratings", count=True, role="outcome", better="lower", topic="probes",
    ),
    Measure(
        "right_reliance_pct",
        "The share that was followed of the right advice that met a stroke and could have erred.",
        lambda game: _reliance(game, True),
        title="Right advice followed", unit="%", role="outcome", better="higher", topic="reliance",
    ),
    Measure(
        "wrong_reliance_pct", "Of the wrong pieces of advice that met a stroke, the share that was followed.",
        lambda game: _reliance(game, False),
        title="Wrong advice followed", unit="%", role="outcome", better="lower", topic="reliance", key=True,
    ),
    Measure(
        "requests", "How often in a game the subject asked for help, or accepted it.",
        lambda game: _requests(game, "asked", "accepted"),
        title="Requests", count=True, role="outcome", topic="reliance", key=True,
    ),
    Measure(
        "offers_accepted_pct", "The share of the offers of help that the subject accepted.", _accepted_pct,
        title="Offers accepted", unit="%", role="outcome", topic="reliance", key=True,
    ),
    Measure(
        "wanted_advised_pct", "The share of the time with requested help in which the detector advised help.",
        lambda game: _advised_pct(game, True),
        title="Detector agrees, help wanted", unit="%", role="outcome", better="higher", topic="reliance",
    ),
    Measure(
        "unwanted_advised_pct", "The share of the time without requested help in which the detector advised help.",
        lambda game: _advised_pct(game, False),
        title="Detector advises, help unwanted", unit="%", role="outcome", better="lower", topic="reliance",
    ),
    Measure(
        "after_help_per_min", f"The player's own assignments, per minute, in the {AFTER_HELP_S} s after help ended.",
        _after_help_per_min,
        title="Own assignments just after help", unit="1/min", role="outcome", better="higher", topic="reliance",
        follows_pace=True, caveat="Adaptive help ends when play has become easy, and other help at any time.",
    ),
    Measure(
        "after_help_failed_pct", "The share of the strokes just after help ended that failed.",
        lambda game: _percent(outcome != "assigned" for outcome in _outcomes_after_help(game)),
        title="Failed strokes just after help", unit="%", role="outcome", better="lower", topic="reliance",
    ),
    Measure(
        "unaided_per_min",
        "Airplanes that the player assigned, per minute of difficult time, in a last game that allows no help.",
        _unaided_per_min,
        title="Own assignments in the unaided game", unit="1/min", role="outcome", better="higher", topic="reliance",
        follows_pace=True, unaided=True,
    ),
)
# fmt: on
