"""The question that each design asks of the table of subjects. The protocol decides it, and never the results."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from holdshort.analysis.dictionary import describe_measure
from holdshort.analysis.measures import CALLED, score_column
from holdshort.analysis.measures.stretches import difficult_labels
from holdshort.analysis.results.groups import Group, content
from holdshort.analysis.results.plan import contrasts_among, plan_of
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.result_types import QuestionKind
from holdshort.analysis.statistics.mixed import MAX_GROUPS
from holdshort_base.phrases import joined
from levels.about import games_asked_about
from levels.plan import Block

HELP, NO_HELP = "help", "no help"


@dataclass
class Question:
    design: QuestionKind
    title: str
    cohort: Cohort
    groups: Sequence[Group]
    measure: str
    games: list[str]  # The segments that it rests on.
    sides: Sequence[str] = ()  # What is compared within each subject. With none, the groups are compared.
    cautions: list[str] = field(default_factory=list)
    source: str = ""  # The measure's name in the table, if it has another there.


def questions_of(cohort: Cohort, chosen: str | None, segments: Sequence[str] = ()) -> Iterator[Question]:
    """`chosen` is the measure of --measure. Where the plan's contrasts fit a question, that is the first."""
    groups, plan = [group for group in cohort.groups if group.scored], plan_of(cohort)
    known = {name for group in groups for name in group.measures}
    measure = chosen or (plan.outcome if plan and plan.outcome in known else None)
    planned_arms = any(group.plan.condition and contrasts_among(plan, [group.name]) for group in groups)
    amended = bool(groups and cohort.number and groups[0].plan.condition)  # Its other arms may be still to come.
    across = (len(groups) > 1 or planned_arms or amended) and len(groups) <= MAX_GROUPS
    asked = [_between(cohort, groups, measure)] if across else []
    for group in groups:
        if planned := planned_segments(cohort, group):
            blocks = [block for name in planned for block in group.segments[name]]
            name = measure or _by_segment_measure(group) or _performance([group], blocks)
            asked.append(Question("segments", "Games", cohort, [group], name, planned, planned))
        elif within := _within(cohort, group, measure):
            asked.append(within)
        elif not across:
            asked.append(_without_control(cohort, group, measure, group.order(segments)))
    yield from sorted(asked, key=lambda own: not contrasts_among(plan, own.sides or [g.name for g in own.groups]))


def main_games(cohort: Cohort, group: Group, measure: str | None = None) -> list[Block]:
    """What a subject's one value is taken over. Arms are compared in the games in which any of them could be helped."""
    if measure and describe_measure(measure).unaided:
        return [block for block in group.scored if block.name == group.plan.games[-1].name]
    helped = {block.name for other in cohort.groups if other.helps for block in other.scored if block.help}
    return [block for block in group.scored if block.name in helped and len(cohort.groups) > 1] or group.scored


def sides_of(cohort: Cohort, group: Group, measure: str) -> dict[str, list[Block]]:
    """What can be compared within each subject of a group, with the blocks of each side."""
    if planned_segments(cohort, group):
        return group.segments
    return _controlled(group, measure) or (group.segments if len(cohort.groups) == 1 else {})


def planned_segments(cohort: Cohort, group: Group) -> list[str]:
    """The games that the plan's contrasts name, unless they name conditions."""
    plan = plan_of(cohort)
    if contrasts_among(plan, [group.name for group in cohort.groups if group.plan.condition]):
        return []
    named = {name for pair in contrasts_among(plan, group.segments) for name in pair}
    return [name for name in group.segments if name in named]


def like_games(group: Group) -> list[list[Block]]:
    """The scored games, gathered by their levels and length. Difficult ones come first."""
    kinds: dict[Hashable, list[Block]] = {}
    for block in group.scored:
        kinds.setdefault(content(block), []).append(block)
    return sorted(kinds.values(), key=lambda blocks: blocks[0].label == "easy")


def has_control(group: Group) -> bool:
    """Whether it plays like games with help and without."""
    return bool(_controlled(group, None))


def unbalanced(group: Group) -> str:
    """`with` or `without`, if that is how every subject began."""
    firsts = {next((block.help for block in plan.games if not block.practice), None) for plan in group.plans} - {None}
    return "" if len(firsts) != 1 else "with" if firsts.pop() else "without"


def _controlled(group: Group, measure: str | None) -> dict[str, list[Block]]:
    """The first like games with help and without that have this measure."""
    for blocks in like_games(group) if group.helps else ():
        sides = {HELP: [b for b in blocks if b.help], NO_HELP: [b for b in blocks if not b.help]}
        names = [block.name for block in blocks]
        measured = measure is None or any(reading.value(measure, names) is not None for reading in group.readings)
        if all(sides.values()) and measured:
            return sides
    return {}


def _between(cohort: Cohort, groups: Sequence[Group], measure: str | None) -> Question:
    games = {group: main_games(cohort, group, measure) for group in groups}
    measure = measure or _performance(groups, [block for own in games.values() for block in own])
    names = [group.segment_of[block.name] for group, own in games.items() for block in own]
    allocated, cautions = all(group.plan.condition for group in groups), []
    counted = {reading.manifest.id for own in cohort.counted.values() for reading in own}
    if cohort.crossed:
        cautions.append("The same subjects played each in a session of its own, so order may matter.")
    elif twice := [reading.subject for reading in cohort.readings if reading.manifest.id not in counted]:
        cautions.append(f"{joined(twice, 5)} played under more than one. Their first finished session counts.")
    if not allocated and not cohort.crossed:
        cautions.append("The protocol has no conditions, so Holdshort did not allocate these groups.")
    if len({frozenset(map(content, own)) for own in games.values()}) > 1:
        cautions.append("These groups played different games, so more than help sets them apart.")
    return Question(
        "between", "Conditions" if allocated else "Kinds of help", cohort, groups, measure, names, (), cautions
    )


def _within(cohort: Cohort, group: Group, measure: str | None) -> Question | None:
    if not (sides := _controlled(group, measure)):
        return None
    blocks = [block for block in group.scored if block in sides[HELP] or block in sides[NO_HELP]]
    games, name = [group.segment_of[block.name] for block in blocks], measure or _performance([group], blocks)
    question = Question("within", "Games with help and without", cohort, [group], name, games, list(sides))
    if first := unbalanced(group):
        question.cautions.append(f"Every subject began {first} help, so order is not balanced against it.")
    return question


def _without_control(cohort: Cohort, group: Group, measure: str | None, order: Sequence[str]) -> Question:
    """What a protocol shows when help has no control."""
    games = [name for name in order if group.level(name) != "rest"]

    def ask(design: QuestionKind, title: str, name: str, sides: Sequence[str], source: str = "") -> Question:
        return Question(design, title, cohort, [group], name, games, sides, source=source)

    def by_segment(design: QuestionKind, title: str, name: str, segments: Sequence[str]) -> Question:
        known = {segment for own in group.values(name).values() for segment in own}
        expected = [segment for segment in segments if segment in known] or list(segments)
        return Question(design, title, cohort, [group], name, expected, expected)

    if measure:
        bodily = describe_measure(measure).topic in ("physiology", "wider")
        return by_segment("segments", "Segments", measure, order if bodily else games)
    if CALLED["detector"] in group.measures:
        return by_segment("segments", "Games", CALLED["detector"], sorted(games))
    if group.paced:
        return by_segment("pace", "The pace that was reached", "late_pace", games)
    if (score := _by_segment_measure(group)) and len(asked := [name for name in games if name in _rated(group)]) > 1:
        return by_segment("segments", "Games", score, asked)
    if group.decides and any(block.label == "mixed" for block in group.scored):
        title = f"{'Help' if group.helps else 'Advice'} in difficult and easy stretches"
        return ask("changes", title, "helped_pct" if group.helps else "advised_pct", ("difficult", "easy"))
    labels = dict.fromkeys(phase.level.stroke_label for block in group.scored for phase in block.phases)
    if len(labels) < 2:
        return by_segment("segments", "Games", "assigned", games)
    if not group.plan.shows_help and any(reading.predicted for reading in group.readings):
        return ask("detector", "The detector against its rival", "balanced_pct", ("detector", "performance"))
    ordered = sorted(labels, key=lambda label: label not in difficult_labels(group.plan))
    return ask("levels", "Levels", "mean_delay_s", ordered, "level_delay_s")


def _rated(group: Group) -> dict[str, Block]:
    """By segment, the first questionnaire with scales that is about that game alone."""
    found: dict[str, Block] = {}
    for block in group.plan.blocks:
        games = games_asked_about(group.plan, block) if block.questionnaire and block.questionnaire.scales else ()
        if len(games) == 1 and games[0] in group.segment_of:
            found.setdefault(group.segment_of[games[0]], block)
    return found


def _by_segment_measure(group: Group) -> str | None:
    """The score of the questionnaire, if several games are rated."""
    forms = [block.questionnaire for block in _rated(group).values() if block.questionnaire]
    return score_column(forms[0].name, forms[0].main_score) if len(forms) > 1 else None


def _performance(groups: Sequence[Group], blocks: Sequence[Block]) -> str:
    difficult = {label for group in groups for label in difficult_labels(group.plan)}
    hard = any(phase.level.stroke_label in difficult for block in blocks for phase in block.phases)
    return "difficult_per_min" if hard else "assigned"
