"""The methods paragraphs, made from the settings that the recordings hold."""

from collections import Counter
from collections.abc import Iterator, Sequence

from adaptation.metrics import RESAMPLE_HZ
from adaptation.physiology.intervals import LONGEST_S, SHORTEST_S
from adaptation.physiology.study import SCL_TRIM_S
from adaptation.ticks import TICK_HZ
from holdshort.analysis.dictionary import describe_column, form_title
from holdshort.analysis.results.detection import Models
from holdshort.analysis.results.groups import Group
from holdshort.analysis.rows.physiology import MOST_PAUSED, is_segment
from holdshort.reporting.methods.adaptation import adaptation_sentences, named
from holdshort.reporting.page import Section, Text
from holdshort.version import __version__
from holdshort_base.phrases import counted, joined
from levels.level import HEIGHT, WIDTH
from levels.plan import Block, Phase

_LANGUAGES = {"en": "English", "de": "German"}
_DEVICES = {"finger": "by finger", "mouse": "by mouse", "both": "by both finger and mouse"}
_SIGNALS = {"bvp": "Blood volume pulse", "eda": "Skin conductance"}


def methods_section(group: Group, models: Models, order: Sequence[str]) -> Section:
    paragraphs = [_task(group), _procedure(group), adaptation_sentences(group, models), _measures(group)]
    texts = [text for sentences in (*paragraphs, _statistics(group, order)) if (text := " ".join(sentences))]
    group.results["methods"] = "\n\n".join(texts)
    return Section("Methods", [Text(text) for text in texts])


def _task(group: Group) -> Iterator[str]:
    manifests = [reading.manifest for reading in group.readings]
    who = counted(len(manifests), "simulated player" if group.simulated else "subject")
    versions = joined(manifest.versions.get("holdshort", "unknown") for manifest in manifests)
    yield (
        f"In the Holdshort air-traffic game (version {versions}; after Parsinejad, 2016), {who} drew "
        f"strokes that sent airplanes to three airports on a field of {WIDTH} × {HEIGHT} logical pixels, "
        f"updated at {TICK_HZ} Hz."
    )
    if group.simulated:
        yield "No person took part: learning and the response to help are assumptions of the simulation."
    if devices := Counter(reading.facts["device"] for reading in group.readings if reading.facts["device"]):
        how = (_DEVICES[name] + f" in {counted(n, 'session')}" * (len(devices) > 1) for name, n in devices.items())
        yield from [] if group.simulated else [f"Strokes were made {joined(how)}."]
    shown = [run.get("display") for reading in group.readings for run in reading.runs]
    if displays := [text for facts in (*(m.display for m in manifests), *shown) if (text := _display(facts))]:
        yield f"The display was {joined(displays)}."
    yield from dict.fromkeys(_level(phase) for block in group.plan.games for phase in block.phases)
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
    palettes = joined(reading.facts["palette"] for reading in group.readings)
    languages = joined(_LANGUAGES.get(m.plan.language, m.plan.language) for m in manifests)
    yield f"Texts were in {languages}, and colours from the {palettes} palette."
    if silent := sum(reading.facts["sound"] is False for reading in group.readings):
        yield f"The warning tone could not be played in {counted(silent, 'session')}."


def _display(facts: object) -> str:
    if not isinstance(facts, dict) or not isinstance(size := facts.get("size"), list):
        return ""
    rate = f" at {facts['refresh_hz']} Hz" if facts.get("refresh_hz") else ""
    return f"{' × '.join(map(str, size))} pixels{rate}{', in a window' if facts.get('windowed') else ''}"


def _level(phase: Phase) -> str:
    level, planes, shuffle = phase.level, phase.level.airplanes, phase.level.shuffle
    text = (
        f"In the {level.stroke_label} level, an airplane arrived every {planes.arrival_s:g} s and flew at "
        f"{planes.speed_px_s:g} px/s"
    )
    if phase.rules.origin:
        return f"{text}, under {named('rules', phase.rules)}."
    if level.rules == "easy":
        return f"{text}, and any could go to any airport."
    return (
        f"{text}; it belonged at the airport whose word, not ink, named its colour, and only the colour "
        "missing from two indicators could be assigned. These signs were shuffled after each assignment or "
        f"after {shuffle.every_s:g} s, with a warning tone {shuffle.warning_min_s:g} to "
        f"{shuffle.warning_max_s:g} s before a timed shuffle."
    )


def _block(block: Block) -> str:
    levels = " then ".join(phase.level.stroke_label for phase in block.phases) or "rest"
    return f"{levels}{', unannounced' if len(block.phases) > 1 else ''}, {block.ticks / TICK_HZ:g} s"


def _procedure(group: Group) -> Iterator[str]:
    plans = [reading.manifest.plan for reading in group.readings]
    blocks = group.plan.blocks
    if condition := group.plan.condition:
        by_hand = sum(reading.manifest.allocation == "override" for reading in group.readings)
        how = f", but for {by_hand} chosen by hand" if by_hand else ""
        how = "by hand" if by_hand == len(plans) else f"by seeded, permuted blocks{how}"
        yield f"They were allocated to the condition {condition} {how}."
    if media := [f"the {block.kind} {block.media.name}" for block in blocks if block.media]:
        yield f"They were shown {joined(media)}."
    if practice := [block for block in blocks if block.practice]:
        yield f"There was unscored practice ({'; '.join(map(_block, practice))})."
    briefings = [block for block in blocks if block.kind == "briefing"]
    if any(not block.text for block in briefings):
        yield "The difficult rules were taught in a pictured briefing with comprehension questions."
    if any(block.text for block in briefings):
        yield "The rules were explained in the lab's own words, with no test of comprehension."
    orders = {tuple(block.name for block in plan.games) for plan in plans}
    names = [
        f"{name} ({_block(own[0])}{f', {len(own)} times' if len(own) > 1 else ''})"
        for name, own in group.segments.items()
    ]
    if names:
        in_order = len(orders) == 1 and len(group.segments) == len(group.segment_of)
        yield f"The segments were{', in this order,' if in_order else ''} {joined(names)}."
    if len(orders) > 1:
        yield f"The games came in {len(orders)} different orders."
    rests = {(block.name, block.ticks) for plan in plans for block in plan.blocks if block.kind == "rest"}
    if others := sorted(rests - {(block.name, block.ticks) for block in blocks}):
        yield f"Some had other rests: {joined(f'{n} ({ticks / TICK_HZ:g} s)' for n, ticks in others)}."
    if lacking := sum(sum(map(is_segment, plan.blocks)) < len(group.segment_of) for plan in plans):
        yield f"{counted(lacking, 'session')} lacked a rest."
    for form in {block.questionnaire.name: block.questionnaire for block in blocks if block.questionnaire}.values():
        asked = [(at, b.about) for at, b in enumerate(blocks) if b.questionnaire == form and b.about]
        about = f" for {joined(group.segment_of.get(name, name) for _, name in asked)}" if asked else ""
        if asked and all(blocks[at - 1].name == name for at, name in asked):
            about += ", straight after each game"
        elif asked and asked[0][0] > blocks.index(group.plan.games[-1]):
            about += ", after the last game"
        ends = joined(f"{scale.min} to {scale.max} in steps of {scale.step}" for scale in form.scales)
        weights = ", weighted by pairwise choices" if form.weighted else ""
        scales = f"{counted(len(form.scales), 'scale')} from {ends}{weights}"
        items = [scales] * bool(form.scales) + [counted(len(form.questions), "question")] * bool(form.questions)
        yield f"The questionnaire {form_title(form.name)} ({'; '.join(items)}) was answered{about}."
    if unfinished := sum(not reading.facts["complete"] for reading in group.readings):
        yield f"{counted(unfinished, 'session')} ended early; unfinished games have no measures by segment."
    if excluded := sum(b.name in r.excluded for r in group.readings for b in r.manifest.plan.games):
        yield f"{counted(excluded, 'game')} {'was' if excluded == 1 else 'were'} excluded."
    if resumed := sum(reading.facts["resumes"] > 0 for reading in group.readings):
        yield f"{counted(resumed, 'session')} had to be resumed; only the last attempt at a block counts."


def _measures(group: Group) -> Iterator[str]:
    yield (
        f"A stroke's energy is the sum of squared speeds along its path resampled to {RESAMPLE_HZ} Hz, its "
        "delay the time since the lift before, and its duration the time from touch to lift."
    )
    for part in group.plan.metrics:
        yield f"Strokes were also measured by {named('metric', part)}."
    for signal, title in _SIGNALS.items():
        if not (sensors := [reading.sensors[signal] for reading in group.readings if signal in reading.sensors]):
            continue
        rates = joined(f"{sensor['rate_hz']:.4g} Hz" if sensor["rate_hz"] else "uneven times" for sensor in sensors)
        whose = "" if len(sensors) == len(group.readings) else f" for {counted(len(sensors), 'subject')}"
        yield f"{title} was sampled at {rates}{whose}."
        if count := sum(sensor["simulated"] for sensor in sensors):
            yield f"It was synthetic or played from a file in {counted(count, 'recording')}."
        if attached := [sensor["alignment"] for sensor in sensors if sensor["attached"]]:
            yield f"Another program took it in {counted(len(attached), 'recording')}."
            yield f"The two were aligned {joined(attached)}."
        yield (
            "Beats were found by Elgendi's two moving means after a 0.5–8 Hz band-pass. Intervals outside "
            f"{SHORTEST_S:g}–{LONGEST_S:g} s, at odds with their neighbours, or next to a misshapen beat "
            "were rejected, and no difference was taken across one."
            if signal == "bvp"
            else f"SCL is its mean after a 1 Hz low-pass, without {SCL_TRIM_S:g} s at each end of a segment."
        )
    if any(reading.sensors and reading.facts["pauses"] for reading in group.readings):
        yield f"A segment that was paused for over {MOST_PAUSED:.0%} of its length has no physiology."
    if "cms" in group.results.get("statistics", {}):
        used = group.results["cms"]
        weights = joined(f"{describe_column(name).title} {weight:.2f}" for name, weight in used["weights"].items())
        source = "the published weights" if used["source"] == "published" else "this cohort's consistency rates"
        yield (
            f"The Combined Metric Score (CMS) scales four measures to 0–1 over all {len(group.segment_of)} "
            f"of a subject's rests and games, reverses heart rate and SCL, weights them by {source} "
            f"({weights}), and divides their sum by 4."
        )


def _statistics(group: Group, order: Sequence[str]) -> Iterator[str]:
    tests = [result for key in ("statistics", "by_level") for result in group.results.get(key, {}).values()]
    if len(group.segments) < len(group.segment_of):
        yield "Repeats of a block were averaged within each subject."
    if len(order) < len(group.segments):
        yield f"Only {joined(order)} were compared."
    if any(result["f"] is not None for result in tests):
        yield (
            "Segments were compared by one-way repeated-measures ANOVA with the Greenhouse-Geisser "
            "correction, and by two-sided paired t tests, unadjusted and by Holm's method. A subject who "
            "lacked a segment was left out of that measure."
        )
    for found in (found for found in group.compared if found["test"]["p"] is not None):
        pairs = "paired t tests" if found["paired"] else "Welch's t tests"
        follow = f", followed by two-sided {pairs} with Holm's correction" if len(found["pairs"]) > 1 else ""
        yield (
            f"The main comparison was of {joined(own['name'] for own in found['groups'])}, on each subject's "
            f"{found['measure']} in {joined(found['games'])} ({found['test']['name']}{follow})."
        )
    if any(r["n"] > 1 for entry in group.results.get("help", ()) for r in entry["measures"].values()):
        yield "Help was compared with its control by two-sided paired t tests on the means of like games."
    if group.results.get("classifier"):
        yield "A prediction above 0.5 counts as difficult; balanced accuracy is the mean over the two levels."
    yield f"The analysis was made with Holdshort {__version__}."
