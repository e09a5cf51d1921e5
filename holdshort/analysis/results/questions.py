"""The question that each design asks, and every subject's values for it. The plan decides, never the results."""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.help_timing import time_shares
from holdshort.analysis.results.pooling import precedence
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.settings import content
from holdshort.analysis.rows.games import score_column
from holdshort.analysis.rows.stretches import difficult_labels
from holdshort_base.phrases import joined
from levels.plan import Block

Values = dict[str, float | None]  # By subject. None where a game is unfinished, or lacks the measure.


@dataclass
class Question:
    design: str  # between, within, pace, changes, detector, segments or levels
    title: str
    measure: str
    groups: Sequence[Group]
    games: list[str]  # The segments that it rests on.
    arms: dict[str, Values]
    paired: bool = True
    cautions: list[str] = field(default_factory=list)


def between(groups: Sequence[Group], measure: str | None) -> Question:
    """Groups of one protocol, in the games in which any of them could be helped."""
    helped = {block.name for group in groups if group.helps for block in group.plan.games if block.help}
    games = [[b for b in group.scored if b.name in helped] or group.scored for group in groups]
    measure = measure or _performance(groups, [block for own in games for block in own])
    arms = {group.name: values_of(group, measure, own) for group, own in zip(groups, games, strict=True)}
    names = [group.segment_of[block.name] for group, own in zip(groups, games, strict=True) for block in own]
    allocated = all(group.plan.condition for group in groups)
    question = Question("between", "Conditions" if allocated else "Kinds of help", measure, groups, names, arms, False)
    everyone = {subject for own in arms.values() for subject in own}
    if 2 * sum(all(subject in own for own in arms.values()) for subject in everyone) > len(everyone):
        question.paired = True
        question.cautions.append("The same subjects played each in a session of its own, so order may matter.")
    elif twice := _keep_first(groups, arms):
        question.cautions.append(f"{joined(twice, 5)} played under more than one. Their first finished session counts.")
    if not allocated and not question.paired:
        question.cautions.append("The protocol has no conditions, so Holdshort did not allocate these groups.")
    if len({frozenset(map(content, own)) for own in games}) > 1:
        question.cautions.append("These groups played different games, so more than help sets them apart.")
    return question


def within(group: Group, measure: str | None) -> Iterator[Question]:
    """Games with help against like games without, if there are any. Difficult ones speak first."""
    for blocks in like_games(group) if group.helps else ():
        helped, plain = ([block for block in blocks if block.help == wanted] for wanted in (True, False))
        name = measure or _performance([group], blocks)
        arms = {"help": values_of(group, name, helped), "no help": values_of(group, name, plain)}
        if helped and plain and (measure is None or _any(arms)):
            games = [group.segment_of[block.name] for block in blocks]
            question = Question("within", "Games with help and without", name, [group], games, arms)
            if first := unbalanced(group):
                question.cautions.append(f"Every subject began {first} help, so order is not balanced against it.")
            yield question
            return


def without_control(group: Group, measure: str | None, order: Sequence[str]) -> Question:
    """What a protocol shows when help has no control."""
    games = [name for name in order if group.label(name) != "rest"]
    rated = [b for b in group.plan.blocks if b.about and b.questionnaire and b.questionnaire.scales]
    asked = [name for name in games if any(group.segment_of.get(b.about or "") == name for b in rated)]

    def by_segment(design: str, title: str, name: str, segments: Sequence[str]) -> Question:
        arms = {segment: values_of(group, name, group.segments[segment]) for segment in segments}
        arms = {segment: own for segment, own in arms.items() if _any({segment: own})} or arms
        return Question(design, title, name, [group], list(arms), arms)

    if measure:
        return by_segment("segments", "Segments", measure, order)
    if group.paced:
        return by_segment("pace", "The pace that was reached", "late_pace", games)
    if len(asked) > 1 and (form := rated[0].questionnaire):
        return by_segment("segments", "Games", score_column(form.name, "weighted" if form.weighted else "raw"), asked)
    if group.decides and any(block.label == "mixed" for block in group.scored):
        shares = {reading.subject: time_shares(reading, group.helps) for reading in group.readings}
        arms = {level: {who: own[f"{level}_pct"] for who, own in shares.items()} for level in ("difficult", "easy")}
        title = f"{'Help' if group.helps else 'Advice'} in difficult and easy stretches"
        return Question("changes", title, "helped_pct" if group.helps else "advised_pct", [group], games, arms)
    if accuracies := _against_rival(group):
        return Question("detector", "The detector against its rival", "balanced_pct", [group], games, accuracies)
    labels = dict.fromkeys(phase.level.stroke_label for block in group.scored for phase in block.phases)
    if len(labels) > 1:
        ordered = sorted(labels, key=lambda label: label not in difficult_labels(group.plan))
        arms = {label: {r.subject: _delay(r, label) for r in group.readings} for label in ordered}
        return Question("levels", "Levels", "mean_delay_s", [group], games, arms)
    return by_segment("segments", "Games", "assigned", games)


def like_games(group: Group) -> list[list[Block]]:
    """The scored games, gathered by their levels and length. Difficult ones come first."""
    kinds: dict[Hashable, list[Block]] = {}
    for block in group.scored:
        kinds.setdefault(content(block), []).append(block)
    return sorted(kinds.values(), key=lambda blocks: blocks[0].label == "easy")


def unbalanced(group: Group) -> str:
    """`with` or `without`, if that is how every subject began."""
    firsts = {next((b.help for b in r.manifest.plan.games if not b.practice), None) for r in group.readings} - {None}
    return "" if len(firsts) != 1 else "with" if firsts.pop() else "without"


def measures_of(reading: Reading, games: Collection[str] | None = None) -> dict[str, list[float]]:
    """Each number's values in these segments. A questionnaire about no game speaks of them all."""
    tables, found = reading.tables, dict[str, list[float]]()
    rows = [row for row in (*tables["games"], *tables["physiology"]) if games is None or row["segment"] in games]
    for row in (row for row in tables["questionnaires"] if row["segment"] == row["block"]):
        rows.append({score_column(row["questionnaire"], key): row[key] for key in ("weighted", "raw")})
    for name, value in (item for row in rows for item in row.items()):
        if isinstance(value, int | float) and not isinstance(value, bool):
            found.setdefault(name, []).append(value)
    return found


def values_of(group: Group, measure: str, blocks: Sequence[Block]) -> Values:
    """Each subject's mean over the blocks. It needs all but those that the study excludes."""
    names, values = {block.name for block in blocks}, Values()
    for reading in group.readings:
        own = measures_of(reading, names).get(measure)
        values[reading.subject] = fmean(own) if own and not unfinished(reading, names) else None
    return values


def unfinished(reading: Reading, names: Collection[str]) -> list[str]:
    done = {row["segment"] for row in reading.tables["games"] if row["completed"]} | set(reading.excluded)
    return [block.name for block in reading.manifest.plan.games if block.name in names and block.name not in done]


def _performance(groups: Sequence[Group], blocks: Sequence[Block]) -> str:
    difficult = {label for group in groups for label in difficult_labels(group.plan)}
    return (
        "difficult_per_min" if any(p.level.stroke_label in difficult for b in blocks for p in b.phases) else "assigned"
    )


def _any(arms: dict[str, Values]) -> bool:
    return any(value is not None for own in arms.values() for value in own.values())


def _keep_first(groups: Sequence[Group], arms: dict[str, Values]) -> list[str]:
    """Leave each subject in one arm, and name those who were in more."""
    sessions = [(reading, group) for group in groups for reading in group.readings]
    seen, twice = set(), []
    for reading, group in sorted(sessions, key=lambda session: precedence(session[0])):
        if reading.subject in seen:
            del arms[group.name][reading.subject]
            twice.append(reading.subject)
        seen.add(reading.subject)
    return twice


def _against_rival(group: Group) -> dict[str, Values]:
    """Nothing, unless one model scored everybody."""
    judged = group.results.get("classifier", ())
    if len(judged) != 1 or "performance" not in judged[0]["rivals"]:
        return {}
    arms = {}
    for name, result in (("detector", judged[0]), ("performance", judged[0]["rivals"]["performance"])):
        shares = {row["subject"]: row["state"]["balanced"] for row in result["by_subject"]}
        arms[name] = {r.subject: (share := shares.get(r.subject)) and 100 * share for r in group.readings}
    return arms


def _delay(reading: Reading, label: str) -> float | None:
    games = {row["segment"] for row in reading.tables["games"] if row["completed"]}
    rows = [row for row in reading.tables["strokes"] if row["label"] == label and row["block"] in games]
    delays = [row["delay"] for row in rows if row["delay"] >= 0]  # A missing one is NaN.
    return fmean(delays) if delays else None
