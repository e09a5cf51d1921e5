"""The task and the procedure, fully enough to repeat them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from adaptation.ticks import TICK_HZ
from holdshort.analysis.measures import form_title
from holdshort.analysis.results.groups import Group
from holdshort.analysis.results.pooling import Cohort
from holdshort.analysis.results.reading import Reading
from holdshort.analysis.results.study import StudyResults
from holdshort.analysis.rows.physiology import is_segment
from holdshort.reporting.methods.adaptation import named
from holdshort.reporting.methods.arms import by_arm
from holdshort.reporting.methods.probes import probe_sentences
from holdshort_base.phrases import counted, joined
from levels.about import games_asked_about
from levels.level import HEIGHT, WIDTH
from levels.plan import Block, Phase

_LANGUAGES = {"en": "English", "de": "German"}
_DEVICES = {"finger": "by finger", "mouse": "by mouse", "both": "by both finger and mouse"}
_PAGES = {"consent": "consent", "colour-check": "a check of colour vision", "instructions": "instructions"}
_SCORED = {"mean": "", "sum": ", scored as their sum", "percent": ", scored from 0 to 100% of their range"}
_MOST_ORDERS = 6


def task(_: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    readings = [reading for cohort in cohorts for reading in cohort.readings]
    versions = joined(reading.manifest.versions.get("holdshort", "unknown") for reading in readings)
    opening = (
        f"In the Holdshort air-traffic game (version {versions}; after Parsinejad, 2016), players drew strokes that "
        f"sent airplanes to three airports on a field of {WIDTH} × {HEIGHT} logical pixels, updated at {TICK_HZ} Hz."
    )
    return by_arm(cohorts, lambda group: [opening, *_settings(group)], _apparatus(readings))


def _settings(group: Group) -> Iterator[str]:
    yield from _kinds_of_level(group)
    display = group.plan.display
    seen = {
        "the drawn path": display.show_trail,
        "the score": display.show_score,
        "the reason for each failed stroke": display.show_reasons,
        "the detector's belief": display.show_belief,
    }
    if any(seen.values()):
        yield f"The screen showed {joined(name for name, on in seen.items() if on)}."
    if not display.show_trail:
        yield "The drawn path was not shown."


def _apparatus(readings: Sequence[Reading]) -> Iterator[str]:
    manifests = [reading.manifest for reading in readings]
    if (devices := Counter(filter(None, (r.facts["device"] for r in readings)))) and not manifests[0].simulated:
        how = (_DEVICES[name] + f" in {counted(n, 'session')}" * (len(devices) > 1) for name, n in devices.items())
        yield f"Strokes were made {joined(how)}."
    shown = [run.get("display") for reading in readings for run in reading.runs]
    if displays := [text for facts in (*(m.display for m in manifests), *shown) if (text := _display(facts))]:
        yield f"The display was {joined(displays)}."
    palettes = joined(reading.facts["palette"] for reading in readings)
    languages = joined(_LANGUAGES.get(m.plan.language, m.plan.language) for m in manifests)
    yield f"Texts were in {languages}, and colours from the {palettes} palette."
    if silent := sum(reading.facts["sound"] is False for reading in readings):
        yield f"The warning tone could not be played in {counted(silent, 'session')}."


def _display(facts: object) -> str:
    if not isinstance(facts, dict) or not isinstance(size := facts.get("size"), list):
        return ""
    rate = f" at {facts['refresh_hz']} Hz" if facts.get("refresh_hz") else ""
    return f"{' × '.join(map(str, size))} pixels{rate}{', in a window' if facts.get('windowed') else ''}"


def _kinds_of_level(group: Group) -> Iterator[str]:
    """A level goes by its label, and by its games too where several levels have that label."""
    games: dict[tuple[str, str, str], set[str]] = {}
    for block in (block for plan in group.plans for block in plan.games):
        for phase in block.phases:
            kind = phase.level.stroke_label, _sizes(phase), _traffic(phase)
            games.setdefault(kind, set()).add(group.segment_of.get(block.name, block.name))
    labels, one_size = Counter(label for label, _, _ in games), len({sizes for _, sizes, _ in games}) == 1
    for (label, sizes, traffic), names in games.items():
        level = f"In the {label} level{f' of {joined(sorted(names))}' * (labels[label] > 1)}"
        yield f"{sizes.capitalize()}." if one_size else f"{level}, {sizes}."
        yield f"{level}, {traffic}."


def _sizes(phase: Phase) -> str:
    radius_px, size_px = phase.level.airplanes.radius_px, phase.level.airports.size_px
    return f"airplanes had a radius of {radius_px:g} px, and airports a side of {size_px:g} px"


def _traffic(phase: Phase) -> str:
    planes, shuffle = phase.level.airplanes, phase.level.shuffle
    text = f"an airplane arrived every {planes.arrival_s:g} s and flew at {planes.speed_px_s:g} px/s"
    if phase.rules.origin:
        return f"{text}, under {named('rules', phase.rules)}"
    if phase.level.rules == "easy":
        return f"{text}, and any could go to any airport"
    return (
        f"{text}; it belonged at the airport whose word, not ink, named its colour, and only the colour "
        "missing from two indicators could be assigned. These signs were shuffled after each assignment or "
        f"after {shuffle.every_s:g} s, with a warning tone {shuffle.warning_min_s:g} to "
        f"{shuffle.warning_max_s:g} s before a timed shuffle"
    )


def procedure(_: StudyResults, cohorts: Sequence[Cohort]) -> list[str]:
    groups = [group for cohort in cohorts for group in cohort.groups]
    told = {_told_of_help(group) for group in groups if _is_briefed(group)}

    def sentences(group: Group) -> Iterator[str]:
        yield from _course(group)
        if len(told) > 1 and _is_briefed(group):
            yield f"The briefing {'said' if _told_of_help(group) else 'did not say'} that the game might help."
        yield from _games(group)
        yield from _moved(group, groups)
        yield from probe_sentences(group)
        yield from _questionnaires(group)

    return by_arm(cohorts, sentences, _sessions(groups))


def _told_of_help(group: Group) -> bool:
    return group.plan.shows_help or group.plan.help.brief_all


def _is_briefed(group: Group) -> bool:
    return any(block.kind == "briefing" and not block.text for block in group.plan.blocks)


def _course(group: Group) -> Iterator[str]:
    blocks = [block for block in group.plan.blocks if block.counted]
    scored = [at for at, block in enumerate(blocks) if block.kind == "game" and not block.practice]
    first, last = (scored[0], scored[-1]) if scored else (len(blocks), len(blocks))
    if before := [_step(block) for block in blocks[:first] if block.kind != "break"]:
        yield f"A session began with, in this order: {'; '.join(before)}."
    between = blocks[first:last]
    if pages := [_step(block) for block in between if not (is_segment(block) or block.questionnaire)]:
        yield f"Between the scored games came {joined(sorted(pages))}."
    if after := [_step(block) for block in blocks[last + 1 :] if not (is_segment(block) or block.questionnaire)]:
        yield f"After them came {joined(after)}."


def _step(block: Block) -> str:
    if block.media:
        return f"the {block.kind} {block.media.name}"
    if block.questionnaire:
        return f"the questionnaire {form_title(block.questionnaire.name)}"
    if block.kind == "briefing" and block.text:
        return "the rules in the lab's own words, with no test of comprehension"
    if block.kind == "briefing":
        return "a pictured briefing on the difficult rules, with comprehension questions"
    if block.kind in ("game", "rest"):
        return f"{'unscored practice' if block.practice else block.name} ({_levels(block)})"
    if block.kind == "overlay-briefing":
        return f"a {block.name}"
    if block.kind == "break":
        return "self-paced breaks"
    return _PAGES.get(block.kind) or f"the {block.kind} “{block.title or block.name}”"


def _levels(block: Block) -> str:
    levels = " then ".join(phase.level.stroke_label for phase in block.phases) or "rest"
    return f"{levels}, {block.ticks / TICK_HZ:g} s"


def _factors(block: Block) -> str:
    return "".join(f"; {name}: {level}" for name, level in sorted(block.factors.items()))


def _games(group: Group) -> Iterator[str]:
    names = [
        f"{name} ({_levels(own[0])}{f', {len(own)} times' * (len(own) > 1)}{_factors(own[0])})"
        for name, own in sorted(group.segments.items())
    ]
    yield from [f"The segments were {joined(names)}."] if names else []
    for name in sorted(name for name, own in group.segments.items() if len(own[0].phases) > 1):
        phases = group.segments[name][0].phases
        changes = [f"to {phases[at].level.stroke_label} {_when(group, name, at)}" for at in range(1, len(phases))]
        yield f"{name} began {phases[0].level.stroke_label}, and changed without notice {', then '.join(changes)}."


def _phases(group: Group, segment: str, at: int) -> list[Phase]:
    """That phase of every game that anybody had under this name."""
    games = [block for plan in group.plans for block in plan.games if group.segment_of.get(block.name) == segment]
    return [block.phases[at] for block in games if at < len(block.phases)]


def _when(group: Group, segment: str, at: int) -> str:
    phases = _phases(group, segment, at)
    planned = {(phase.at_s, phase.jitter_s) for phase in phases}
    at_s, jitter_s = planned.pop()
    if at_s is not None and jitter_s and not planned:
        return f"at {at_s:g} ± {jitter_s:g} s (drawn uniformly for each game)"
    low_s, high_s = (pick(phase.tick for phase in phases) / TICK_HZ for pick in (min, max))
    return f"at {low_s:g} s" if low_s == high_s else f"between {low_s:.0f} and {high_s:.0f} s"


def _moved(group: Group, groups: Sequence[Group]) -> Iterator[str]:
    """A yoked arm may have its difficult stretches elsewhere than its partners', so that the same help misses them."""
    followed = {reading.manifest.yoked_to for reading in group.readings}
    for other in (other for other in groups if any(reading.manifest.id in followed for reading in other.readings)):
        own, theirs = _changes_s(group), _changes_s(other)
        like = {
            name: next((n for n in (name, *theirs) if _alike(times, theirs.get(n, []))), None)
            for name, times in own.items()
        }
        if moved := sorted(name for name in own if like[name] != name):
            how = "swapped" if all(like[name] for name in moved) else "moved"
            yield f"So the difficult stretches of {joined(moved)} were {how}, against their partners' in {other.name}."


def _changes_s(group: Group) -> dict[str, list[tuple[float, float]]]:
    """By segment, the earliest and the latest time of each change of level."""
    return {
        name: [
            (min(ticks) / TICK_HZ, max(ticks) / TICK_HZ)
            for at in range(1, len(blocks[0].phases))
            if (ticks := [phase.tick for phase in _phases(group, name, at)])
        ]
        for name, blocks in group.segments.items()
        if len(blocks[0].phases) > 1
    }


def _alike(some: Sequence[tuple[float, float]], others: Sequence[tuple[float, float]]) -> bool:
    return len(some) == len(others) and all(
        a[0] - 10 <= b[1] and b[0] - 10 <= a[1] for a, b in zip(some, others, strict=True)
    )


def _questionnaires(group: Group) -> Iterator[str]:
    for plan in group.plans:
        asked = {at: block for at, block in enumerate(plan.blocks) if block.questionnaire}
        for form in {b.questionnaire.name: b.questionnaire for b in asked.values() if b.questionnaire}.values():
            covers = {at: games_asked_about(plan, block) for at, block in asked.items() if block.questionnaire == form}
            games = sorted(group.segment_of.get(name, name) for own in covers.values() for name in own)
            about = f" for {joined(games)}{' together' * all(len(own) > 1 for own in covers.values())}" * bool(games)
            if games and all(own == (plan.blocks[at - 1].name,) for at, own in covers.items()):
                about += ", straight after each game"
            elif games and min(covers) > plan.blocks.index(plan.games[-1]):
                about += ", after the last game"
            elif games and len(covers) == 1:
                following = next(block.name for block in plan.blocks[min(covers) :] if block.kind == "game")
                about += f", before {group.segment_of.get(following, following)}"
            ends = joined(f"{scale.min} to {scale.max} in steps of {scale.step}" for scale in form.scales)
            weights = ", weighted by pairwise choices" if form.weighted else ""
            scales = f"{counted(len(form.scales), 'scale')} from {ends}{weights}{_SCORED[form.score]}"
            if subscales := [scale.subscale for scale in form.scales if scale.subscale]:
                scales += f", with the subscales {joined(subscales)}"
            items = [scales] * bool(form.scales) + [counted(len(form.questions), "question")] * bool(form.questions)
            yield f"The questionnaire {form_title(form.name)} ({'; '.join(items)}) was answered{about}."


def _order(reading: Reading) -> str:
    """With the rests in their places, but for those that the session began with."""
    games, said = iter(reading.games_in_order), list[str]()
    for block in filter(is_segment, reading.manifest.plan.blocks):
        if block.kind == "game" or said:
            said.append(next(games) if block.kind == "game" else "(rest)")
    return " ".join(said)


def _sessions(groups: Sequence[Group]) -> Iterator[str]:
    readings = [reading for group in groups for reading in group.readings]
    orders = Counter(_order(reading) for reading in readings if reading.order)
    if len(orders) > _MOST_ORDERS:
        yield f"The games came in {len(orders)} different orders."
    elif orders:
        said = (
            order + f" ({counted(count, 'session')})" * (len(orders) > 1) for order, count in sorted(orders.items())
        )
        yield f"The games came in the order {' or '.join(said)}."
    if lacking := sum(sum(map(is_segment, plan.blocks)) < len(g.segment_of) for g in groups for plan in g.plans):
        yield f"{counted(lacking, 'session')} lacked a rest."
    if unfinished := sum(not reading.facts["complete"] for reading in readings):
        yield f"{counted(unfinished, 'session')} ended early; unfinished games have no measures by segment."
    if resumed := sum(reading.facts["resumes"] > 0 for reading in readings):
        yield f"{counted(resumed, 'session')} had to be resumed; only the last attempt at a block counts."
