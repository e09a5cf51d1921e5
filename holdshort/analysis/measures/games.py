"""The measures of every game, in the order of the columns of `games.csv`. To add one, add it here and nowhere else."""

from adaptation.ticks import TICK_HZ
from holdshort.analysis.measures.measure import Measure
from holdshort.analysis.measures.stretches import Game, shared_time

FAILURES = {
    "no_airplane": "Strokes that held no airplane.",
    "no_airport": "Strokes that ended at no airport.",
    "forbidden_colour": "Strokes with an airplane of a forbidden colour.",
    "wrong_airport": "Strokes that ended at a wrong airport.",
}
CONTACTS = {
    "brush": "Those that brushed the screen.",
    "palm": "Those of a resting hand.",
    "bounce": "Those where a finger lost the screen for a moment.",
    "mouse": "Those of a mouse beside a finger.",
}


def _failures(outcome: str) -> Measure:
    return Measure(outcome, FAILURES[outcome], lambda game: game.outcomes[outcome], count=True, better="lower")


def _contacts(kind: str) -> Measure:
    return Measure(f"stray_{kind}", CONTACTS[kind], lambda game: game.contacts[kind], count=True)


def _difficult_failed_pct(game: Game) -> float | None:
    outcomes = game.difficult_outcomes
    return 100 - 100 * outcomes["assigned"] / outcomes.total() if outcomes else None


# fmt: off
GAME_MEASURES = (
    Measure(
        "strokes", "Strokes finished.",
        lambda game: game.outcomes.total(),
        title="Strokes", count=True, role="outcome", topic="performance", follows_pace=True,
    ),
    Measure(
        "assigned", "Airplanes that the player assigned.",
        lambda game: game.assigned_by("player"),
        title="Own assignments", count=True, role="outcome", better="higher", topic="performance", key=True,
        follows_pace=True, caveat="Airplanes taken over do not count, and leave fewer for the player.",
    ),
    Measure(
        "taken_over", "Airplanes that the assistant assigned.",
        lambda game: game.assigned_by("assistant"),
        title="Taken over", count=True, role="dose", key=True,
    ),
    Measure(
        "sum_energy", "SE: the sum of the strokes' energies.",
        lambda game: sum(game.feature("energy")),
        title="Summed energy", unit="px²/s²", role="outcome", topic="strokes", follows_pace=True, power_of_ten=8,
    ),
    Measure(
        "mean_energy", "ME: the mean of the strokes' energies.",
        lambda game: game.mean_feature("energy"),
        title="Mean energy", unit="px²/s²", role="outcome", topic="strokes", power_of_ten=8,
    ),
    Measure(
        "mean_delay_s", "MSD: the mean delay before a stroke.",
        lambda game: game.mean_feature("delay"),
        title="Mean delay", unit="s", role="outcome", better="lower", topic="strokes", key=True,
    ),
    Measure(
        "mean_duration_s", "MSDur: the mean duration of a stroke.",
        lambda game: game.mean_feature("duration"),
        title="Mean duration", unit="s", role="outcome", topic="strokes",
    ),
    Measure(
        "helped_s", "Time with help on the screen.",
        lambda game: sum(end - start for start, end, _ in game.help) / TICK_HZ,
        title="Time with help", unit="s", role="dose", key=True,
    ),
    Measure(
        "first_help_s", "When help first came, on the game's own clock, which stands still in a pause.",
        lambda game: game.help[0][0] / TICK_HZ if game.help else None,
        title="First help", unit="s", role="dose",
    ),
    Measure(
        "arrivals", "Airplanes that arrived.",
        lambda game: len(game.played.of("arrival")),
        title="Arrivals", count=True,
    ),
    Measure(
        "failed_strokes", "Strokes that assigned no airplane.",
        lambda game: game.outcomes.total() - game.outcomes["assigned"],
        title="Failed strokes", count=True, role="outcome", better="lower", topic="performance", key=True,
        follows_pace=True,
    ),
    *map(_failures, FAILURES),
    Measure(
        "lured", "Strokes to a wrong airport whose ink was the airplane's colour.",
        lambda game: sum(event["lured"] for event in game.played.of("stroke")),
        count=True, better="lower",
    ),
    Measure(
        "difficult_s", "Time in the difficult level, or else in levels that are neither easy nor practised.",
        lambda game: game.difficult_s,
        unit="s",
    ),
    Measure(
        "difficult_helped_s", "The part of it with help on the screen.",
        lambda game: shared_time(game.help, game.difficult) / TICK_HZ if game.difficult else None,
        unit="s",
    ),
    Measure(
        "difficult_per_min", "Airplanes that the player assigned, per minute of difficult time.",
        lambda game: 60 * game.difficult_outcomes["assigned"] / game.difficult_s if game.difficult else None,
        title="Own assignments while difficult", unit="1/min", role="outcome", better="higher", key=True,
        follows_pace=True,
        caveat="Airplanes taken over do not count; taking over and held shuffles may move it a little.",
    ),
    Measure(
        "difficult_failed_pct", "The share of the strokes in difficult time that failed.",
        _difficult_failed_pct,
        title="Failed strokes while difficult", unit="%", role="outcome", better="lower", key=True,
    ),
    Measure(
        "mean_pace", "The pace of traffic, averaged over time.",
        lambda game: game.mean_pace(0),
        title="Mean pace", role="outcome", better="higher", topic="pace",
    ),
    Measure(
        "late_pace", "The mean rate of arrivals in a game's second half, as a multiple of the level's.",
        lambda game: game.mean_pace(game.played.block.ticks // 2),
        title="Pace in the second half", role="outcome", better="higher", topic="pace", key=True,
    ),
    Measure(
        "stray_contacts", "Contacts in play that were no strokes. Recordings of format 1 never have any.",
        lambda game: game.contacts.total(),
        count=True,
    ),
    *map(_contacts, CONTACTS),
)
# fmt: on
