"""What each exported table and column means. Measures are declared in `measures/`, and every other column here."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from adaptation.metrics import SHAPE_FEATURES
from adaptation.physiology.live import signal_of
from classifiers.models.model import CORE_FEATURES
from classifiers.models.table import BOOKKEEPING
from holdshort.analysis.measures import find_measure
from holdshort.analysis.measures.measure import Measure


class Column(NamedTuple):
    kind: Literal["text", "integer", "number", "boolean"]
    description: str
    unit: str = ""


def text(description: str) -> Column:
    return Column("text", description)


def truth(description: str) -> Column:
    return Column("boolean", description)


def count(description: str) -> Column:
    return Column("integer", description)


def number(description: str, unit: str = "") -> Column:
    return Column("number", description, unit)


TABLES = {
    "subjects": "One row a subject: their condition, their answers about themselves, and each outcome.",
    "recordings": "One row a recording: its settings, and the quality of its data.",
    "games": "One row a scored game: performance, stroke metrics, help, and the ratings of it.",
    "practice": "One row a practice game, with the measures of the scored games.",
    "strokes": "One row a stroke, in time order. `holdshort calibrate` reads it.",
    "stroke_shapes": "One row a stroke: the shape of its path.",
    "questionnaires": "One row a questionnaire that was filled in, with its scores.",
    "ratings": "One row a scale of a questionnaire.",
    "answers": "One row an answer by choice, number or free text; one for each choice, where several were ticked.",
    "media": "One row a showing of a picture or video. After a pause there is another.",
    "physiology": "One row a finished rest or scored game, in recordings with sensors.",
    "help": "One row a stretch at one step of help.",
    "probes": "One row a probe: a rating, a lighting of the lamp, or a question on the hidden field.",
    "advice": "One row a piece of advice: a ring or a route, until a stroke has met it or it is out of date.",
    "requests": "One row a request for help, an offer of it, or an answer to one.",
    "pace": "One row a stretch at one pace of traffic, in games whose pace changed.",
    "rule_notes": "One row a value that a lab's rules noted in play.",
}

_AT_LIFT = "in the sensor_window_s before the lift, less its value at rest"
_CLOCK = "on the game's own clock, which stands still in a pause"
COLUMNS = {
    "subject": text("The subject's ID."),
    "session": text("The recording's ID. It joins the tables."),
    "protocol": text("The protocol's name."),
    "condition": text("The subject's condition, where the protocol has conditions."),
    "design": text("The version of the study that was played. Rows of different designs are analysed apart."),
    "visit": count("Which of the subject's visits this was, from 1."),
    "status": text("complete if every scored game was finished, and otherwise dropped_out. Only the complete count."),
    "group": text("The arm that the report compares: the condition, or else the kind of help."),
    "order": text("The scored games, in the order of play."),
    "partner": text("The subject whose help this one repeated."),
    "simulated": truth("The player was simulated; in physiology, the player or a signal."),
    "folder": text("The name of the recording's folder."),
    "assist": text("The mode of help: off, shadow, adaptive, always, yoked, requested or offered."),
    "yoked_to": text("The session whose help this one repeated."),
    "seed": count("The seed of the traffic and of random orders."),
    "position": count("The row of each counterbalanced order, from 0."),
    "language": text("The language on the screen."),
    "holdshort_version": text("The version that made the recording."),
    "synthetic_signals": truth("A sensor signal was synthetic."),
    "allocation": text("How the condition was chosen: scheduled, or override."),
    "trigger": text("What judged that help was due: strokes, performance, both, or a lab's own."),
    "policy": text("What turned that belief into help or a pace, in the modes adaptive and shadow."),
    "model": text("A fingerprint of the model that ran live."),
    "excluded_games": text("Games that the study excludes. No table has rows of them."),
    "started_utc": text("When the session began. Simulated sessions all have one made-up time."),
    "session_s": number("The session's length, without the time before a resume.", "s"),
    "complete": truth("The protocol was played to its end."),
    "consent": truth("The answer on the consent page."),
    "palette": text("The colours in use after the colour check."),
    "colour_mistakes": count("Mistakes in the colour check."),
    "comprehension_mistakes": count("Wrong answers to the briefing's questions."),
    "comprehension_failed": count("The briefing's questions that were still wrong at the last try."),
    "device": text("What the strokes were made with: finger, mouse, or both."),
    "strokes.device": text("What the stroke was made with: finger or mouse."),
    "recordings.flags": text("Reasons to look at this recording before trusting it."),
    "sound": truth("The warning sound could be played throughout."),
    "resumes": count("Times that the session was resumed."),
    "repeated": text("Games and rests that began again after a resume. Only the last attempt counts."),
    "pauses": count("Pauses, other than the one that begins a resume."),
    "strokes_cancelled": count("Strokes cut off by a pause, a lost focus or another finger."),
    "frames": count("Frames drawn in games."),
    "frames_dropped": count("Those that came more than 25 ms after the one before."),
    "longest_frame_ms": number("The longest time between two frames of a game.", "ms"),
    "sensor_losses": count("Times that a sensor was lost or fell silent."),
    "sensor_clock_faults": count("Notices about a sensor's clock."),
    "bvp_gaps": count("Gaps of over 0.4 s in the pulse, in finished rests and scored games."),
    "bvp_missing_s": number("The length of those gaps.", "s"),
    "eda_gaps": count("Gaps of over 1.5 s in skin conductance, in finished rests and scored games."),
    "eda_missing_s": number("The length of those gaps.", "s"),
    "segment": text("The game or rest; for a questionnaire about no game, its own block."),
    "block": text("The block's name in the protocol. Repeats are numbered."),
    "label": text("The level: easy, difficult, practice, rest, mixed, or a level file's own label."),
    "place": count("The game's place among the session's scored games, from 1."),
    "help_allowed": truth("Help could be shown in this game."),
    "completed": truth("The game was played to its end. If not, its measures are empty."),
    "attempt": count("Above 1, the block began again after a resume."),
    "start_s": number("The start, in session time.", "s"),
    "end_s": number("The end, in session time.", "s"),
    "length_s": number("The planned length.", "s"),
    "paused_s": number("Time spent paused after play had begun.", "s"),
    "pace": number("The rate of arrivals, as a multiple of the level's."),
    "strokes.lured": truth("It ended at a wrong airport whose ink was the airplane's colour."),
    "stroke": count("The stroke's number in its block, from 1."),
    "t_down_s": number("The touch, in session time.", "s"),
    "t_up_s": number("The lift, in session time.", "s"),
    "energy": number("The sum of squared speeds along the path, resampled to 60 Hz.", "px²/s²"),
    "delay": number("From the lift before to this touch. Empty at a block's start and after a pause.", "s"),
    "duration": number("From touch to lift.", "s"),
    "hr_bpm": number(f"Heart rate {_AT_LIFT}.", "bpm"),
    "log_rmssd": number(f"ln(RMSSD in ms + 1) {_AT_LIFT}."),
    "log_pulse_amplitude": number(f"ln(median pulse amplitude) {_AT_LIFT}."),
    "log_scl": number(f"ln(skin conductance level) {_AT_LIFT}."),
    "log_eda_activity": number(f"ln(mean absolute slope of skin conductance + 0.0001) {_AT_LIFT}."),
    "sensor_window_s": number("The window over which this stroke's physiological features were taken.", "s"),
    "outcome": text("assigned, no_airplane, no_airport, forbidden_colour, wrong_airport, or a lab's own."),
    "help": count("The highest step of help during the stroke: 0 none, 1 cue, 2 guide, 3 take over."),
    "waiting": count("Airplanes that waited once the stroke had been judged."),
    "level_settings": text("The settings that shape a stroke, so that a model knows what it was calibrated on."),
    "assisted": truth("Help was on the screen during the stroke."),
    "p_stroke": number("The live probability of the unfamiliar level, from this stroke alone."),
    "p_state": number("The detector's live belief after this stroke."),
    "length": number("The length of the path, in logical pixels.", "px"),
    "straightness": number("The distance from touch to lift, over the length of the path."),
    "peak_speed": number("The greatest speed along the path.", "px/s"),
    "questionnaire": text("The questionnaire's name."),
    "raw": number("The mean of the scales, with reversed ones turned round."),
    "weighted": number("That mean, weighted by the pairwise choices."),
    "score": number("The score as the questionnaire defines it: the mean, the sum, or a percentage of the range."),
    "scale": text("The scale's ID."),
    "rating": number("The rating as it was given."),
    "weight": number("How many pairwise choices the scale won."),
    "rules": text("The rules of the game's levels, each with its settings as JSON."),
    "rule_notes.note": count("The note's number in its block, from 1."),
    "rule_notes.name": text("What the rules called it."),
    "rule_notes.key": text("The name of one of its values."),
    "rule_notes.value": text("That value. Several are given as JSON."),
    "factors": text("The game's level of each factor."),
    "t_s": number("When, in session time.", "s"),
    "game_s": number(f"When it appeared, {_CLOCK}.", "s"),
    "probes.help": count("The step of help when it appeared."),
    "requests.help": count("The step of help just after it."),
    "advice.help": count("Its step: 1 cue, 2 guide, 3 take over."),
    "probe": count("The probe's number in its game, from 1. Empty for a response to a lamp that had not lit."),
    "probes.kind": text("rating, detection, awareness, or a lab's own."),
    "probes.name": text("What was asked."),
    "probes.outcome": text("hit, answered, missed, early, unprompted, or cancelled by a pause or the game's end."),
    "response_s": number("The time from its appearance to the response.", "s"),
    "probes.answer": text("The choice that was made."),
    "right_answer": text("The right choice, where there is one."),
    "probes.correct": truth("The answer was right, or the lamp was hit in time. Empty where nothing is right."),
    "values": text("What a lab's probe noted, as JSON."),
    "advice": count("The piece's number in its game, from 1."),
    "advice.airplane": count("The number of the first airplane that it marked."),
    "advice.airport": count("The airport that its route led to, from 0 at the left."),
    "advice.correct": truth("The advice was right."),
    "could_err": truth("A wrong piece was possible. Under rules that allow no mistake, it is not."),
    "followed": truth("The next stroke that reached an airport did as advised. Empty if none did in time."),
    "action": text("asked, dismissed, offered, accepted, refused, or withdrawn by the detector."),
    "belief": number("The trigger's belief at that moment."),
    "question": text("The question's ID."),
    "answers.kind": text("choice, number, text, or a statement of consent."),
    "answer": text("The choice's ID, the number, or the subject's own words. Empty if the question was skipped."),
    "number": number("The answer, where it is a number."),
    "media.kind": text("picture or video."),
    "file": text("The name of the picture or video."),
    "sha256": text("Its checksum."),
    "position_s": number("How far into it this showing began.", "s"),
    "late_ms": number("How long after its first onset it was on the screen. Empty without a window.", "ms"),
    "skipped": count("Frames of the video that were not shown."),
    "problem": text("What went wrong in showing it."),
    "shown": truth("The subject saw this help. If false, the detector only advised it."),
    "step": count("The step of help: 1 cue, 2 guide, 3 take over."),
    "from_s": number(f"The start, {_CLOCK}.", "s"),
    "until_s": number(f"The end, {_CLOCK}.", "s"),
    "reasons": text("Why measures are empty."),
    "flags": text("Cautions about the measures that are given."),
}


def describe_column(name: str, table: str = "") -> Column:
    """A column that nobody declared is a mistake in Holdshort itself, and is never given a guess for a meaning."""
    if table == "strokes" and lab_metrics([name]) and name not in BOOKKEEPING:
        return number("A metric of the lab's own.")
    if known := COLUMNS.get(f"{table}.{name}") or COLUMNS.get(name):
        return known
    if table == "questionnaires" and name.startswith("subscale_"):
        return number(f"The score of the subscale {name.removeprefix('subscale_')}, by the same rule as `score`.")
    if measure := find_measure(name):
        return Column("integer" if measure.count else "number", measure.meaning, measure.unit)
    raise LookupError(f"The column {name!r} is not declared in holdshort/analysis/measures/ or dictionary.py.")


def describe_measure(name: str) -> Measure:
    """A numeric column that is no measure, such as `paused_s`, can be compared too."""
    if measure := find_measure(name):
        return measure
    column = describe_column(name)
    return Measure(name, column.description, unit=column.unit)


def lab_metrics(names: Iterable[str]) -> list[str]:
    """The features that are not built in."""
    known = (*CORE_FEATURES, *SHAPE_FEATURES)
    return [name for name in dict.fromkeys(names) if name not in known and not signal_of(name)]
