"""What each table and column means. The report takes its headings and units from here too."""

import re
from collections.abc import Iterable

from adaptation.metrics import SHAPE_FEATURES
from adaptation.physiology.live import signal_of
from classifiers.models.table import BOOKKEEPING, CORE_FEATURES
from holdshort.analysis.dictionary.column import Column, count, number, text, truth
from holdshort.analysis.dictionary.physiology import PHYSIOLOGY

TABLES = {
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
    "pace": "One row a stretch at one pace of traffic, in games whose pace changed.",
    "rule_notes": "One row a value that a lab's rules noted in play.",
}
LAB_METRIC, LAB_OUTCOME = "mean_of_", "failed_as_"  # Before a lab's own names in `games`, so that none can clash.


_AT_LIFT = "in the sensor_window_s before the lift, less its value at rest"
_CLOCK = "on the game's own clock, which stands still in a pause"
COLUMNS = {
    "subject": text("The subject's ID."),
    "session": text("The recording's ID. It joins the tables."),
    "protocol": text("The protocol's name."),
    "condition": text("The subject's condition, where the protocol has conditions."),
    "simulated": truth("The player was simulated; in physiology, the player or a signal."),
    "folder": text("The name of the recording's folder."),
    "assist": text("The mode of help: off, shadow, adaptive, always or yoked."),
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
    "stray_contacts": count("Contacts in play that were no strokes. Recordings of format 1 never have any."),
    "stray_brush": count("Those that brushed the screen."),
    "stray_palm": count("Those of a resting hand."),
    "stray_bounce": count("Those where a finger lost the screen for a moment."),
    "stray_mouse": count("Those of a mouse beside a finger."),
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
    "strokes": count("Strokes finished.", "Strokes"),
    "assigned": count("Airplanes that the player assigned.", "Own assignments"),
    "taken_over": count("Airplanes that the assistant assigned.", "Taken over"),
    "sum_energy": number("SE: the sum of the strokes' energies.", "px²/s²", "Summed energy"),
    "mean_energy": number("ME: the mean of the strokes' energies.", "px²/s²", "Mean energy"),
    "mean_delay_s": number("MSD: the mean delay before a stroke.", "s", "Mean delay"),
    "mean_duration_s": number("MSDur: the mean duration of a stroke.", "s", "Mean duration"),
    "helped_s": number("Time with help on the screen.", "s", "Time with help"),
    "first_help_s": number(f"When help first came, {_CLOCK}.", "s", "First help"),
    "arrivals": count("Airplanes that arrived.", "Arrivals"),
    "failed_strokes": count("Strokes that assigned no airplane.", "Failed strokes"),
    "no_airplane": count("Strokes that held no airplane."),
    "no_airport": count("Strokes that ended at no airport."),
    "forbidden_colour": count("Strokes with an airplane of a forbidden colour."),
    "wrong_airport": count("Strokes that ended at a wrong airport."),
    "lured": count("Strokes to a wrong airport whose ink was the airplane's colour."),
    "difficult_s": number("Time in the difficult level, or else in levels that are neither easy nor practised.", "s"),
    "difficult_helped_s": number("The part of it with help on the screen.", "s"),
    "difficult_per_min": number(
        "Airplanes that the player assigned, per minute of difficult time.", "1/min", "Own assignments while difficult"
    ),
    "difficult_failed_pct": number(
        "The share of the strokes in difficult time that failed.", "%", "Failed strokes while difficult"
    ),
    "mean_pace": number("The pace of traffic, averaged over time.", "", "Mean pace"),
    "late_pace": number(
        "The mean rate of arrivals in a game's second half, as a multiple of the level's.",
        "",
        "Pace in the second half",
    ),
    "helped_pct": number("The share of the time with help on the screen.", "%", "Time with help"),
    "balanced_pct": number(
        "How often the running belief was right, with easy and difficult strokes weighted equally. Chance is 50.",
        "%",
        "Balanced accuracy",
    ),
    "advised_pct": number("The share of the time in which help was advised, and not shown.", "%", "Time advised"),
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
    "scale": text("The scale's ID."),
    "rating": number("The rating as it was given."),
    "weight": number("How many pairwise choices the scale won."),
    "rules": text("The rules of the game's levels, each with its settings as JSON."),
    "rule_notes.note": count("The note's number in its block, from 1."),
    "rule_notes.name": text("What the rules called it."),
    "rule_notes.t_s": number("When, in session time.", "s"),
    "rule_notes.key": text("The name of one of its values."),
    "rule_notes.value": text("That value. Several are given as JSON."),
    "question": text("The question's ID."),
    "answers.kind": text("choice, number or text."),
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
    **PHYSIOLOGY,
}
SCORE = re.compile(rf"(?!{LAB_METRIC}|{LAB_OUTCOME})(.+?)_(raw|weighted|rating_(.+))")


def describe_column(name: str, table: str = "") -> Column:
    if table == "strokes" and lab_metrics([name]) and name not in BOOKKEEPING:
        return number("A metric of the lab's own.")
    if (own := name.removeprefix(LAB_METRIC)) != name:
        return number(f"The mean of the lab's metric {own}.", "", f"Mean {own}")
    if (own := name.removeprefix(LAB_OUTCOME)) != name:
        return count(f"Strokes that the lab's rules refused as {own}.")
    if known := COLUMNS.get(f"{table}.{name}") or COLUMNS.get(name):
        return known
    if not (score := SCORE.fullmatch(name)):
        return number("A physiological measure, as `holdshort physio` gives it.", "", name)
    form = form_title(score[1])
    if score[3]:
        return number(f"The game's rating on the scale {score[3]} of {form}.", "", f"{form} {score[3]}")
    kind = "weighted" if score[2] == "weighted" else "unweighted"
    return number(f"The game's {kind} score on {form}.", "", f"{form}, {kind}")


def lab_metrics(names: Iterable[str]) -> list[str]:
    """The features that are not built in."""
    known = (*CORE_FEATURES, *SHAPE_FEATURES)
    return [name for name in dict.fromkeys(names) if name not in known and not signal_of(name)]


def form_title(name: str) -> str:
    return "NASA-TLX" if name in ("nasa-tlx", "nasa_tlx") else name
