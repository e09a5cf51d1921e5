"""How two designs differ. They are one design if they differ in nothing that both of them tell."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pydantic import JsonValue

from adaptation.ticks import TICK_HZ
from holdshort.study.designs.design import Design, Variant, Wording
from holdshort.study.designs.settings import Section
from holdshort.study.names import stem
from levels.language import completed
from levels.plan import Block


class Change(NamedTuple):
    place: tuple[str, ...]  # A level, a questionnaire, a block or a section, and then what lies inside it.
    key: str
    title: str
    old: JsonValue
    new: JsonValue
    kind: str = "set"  # Or `added`, or `removed`.
    condition: str | None = None


def changes_between(old: Design, new: Design, *, in_order: bool = False) -> list[Change]:
    """`in_order` compares the order of older recordings' blocks too, which could be each subject's own."""
    found = list(_of_conditions(old, new))
    for before, after in _counterparts(old, new):
        condition = after.plan.condition
        own = _of_variants(old, before, new, after, in_order)
        found += (change._replace(condition=condition) for change in own)
    for language in sorted(old.languages.keys() & new.languages.keys()):
        found += _of_texts(old, new, language)
    return found


def distance(one: Design, other: Design) -> int:
    """How many settings differ between two older recordings, even if they are of different conditions."""
    own = _of_variants(one, one.variants[0], other, other.variants[0], in_order=False)
    texts = (_of_texts(one, other, language) for language in one.languages.keys() & other.languages.keys())
    return len([*own, *(change for changes in texts for change in changes)])


def _of_conditions(old: Design, new: Design) -> Iterator[Change]:
    before, after = ({arm.condition for arm in design.arms} for design in (old, new))
    if (old.partial or new.partial) and (None in before) != (None in after):
        yield Change(
            (), "conditions", "the division into conditions", None, None, "removed" if None in after else "added"
        )
        return
    for names, others, kind in ((before - after, new, "removed"), (after - before, old, "added")):
        for name in () if others.partial else sorted(filter(None, names)):
            yield Change((), "conditions", f"the condition {name}", None, None, kind)


def _counterparts(old: Design, new: Design) -> Iterator[tuple[Variant, Variant]]:
    """Each condition's plans that are alike in language and sensors, or else those that are most alike."""
    for arm in new.arms:
        before, after = ([v for v in design.variants if v.plan.condition == arm.condition] for design in (old, new))
        pairs = [(one, other) for one in before for other in after]
        best = max((_likeness(*pair) for pair in pairs), default=None)
        yield from (pair for pair in pairs if _likeness(*pair) == best)


def _likeness(one: Variant, other: Variant) -> tuple[bool, bool]:
    same_sensors = one.sensors == other.sensors or None in (one.sensors, other.sensors)
    return one.plan.language == other.plan.language, same_sensors


def _of_variants(old: Design, before: Variant, new: Design, after: Variant, in_order: bool) -> Iterator[Change]:
    was, now = old.arm(before.plan.condition), new.arm(after.plan.condition)
    if was.model != now.model:
        names = [arm.model and (arm.model_name or arm.model) for arm in (was, now)]
        if names[0] == names[1]:
            names = [f"{arm.model_name} ({arm.model})" for arm in (was, now)]
        yield Change((), "model", "the model", names[0], names[1])
    whole = not (old.partial or new.partial)
    if whole and was.yoked_to != now.yoked_to:
        yield Change((), "yoked_to", "the partners' condition", was.yoked_to, now.yoked_to)
    if whole and was.groups != now.groups:
        yield Change((), "groups", "the varied order", "; ".join(was.groups) or None, "; ".join(now.groups) or None)
    for change in _of_sections(before.settings, after.settings, (), skip=("blocks",)):
        yield change._replace(title="the mode of help") if change.key == "assist" else change
    is_fixed = any(not (design.partial or arm.groups) for design, arm in ((old, was), (new, now)))
    yield from _of_blocks(before, after, in_order or is_fixed or (whole and was.groups == now.groups))


def _of_blocks(before: Variant, after: Variant, in_order: bool) -> Iterator[Change]:
    """Blocks are numbered in the order of play, so `break-2` of one subject may be `break-3` of the next."""
    same_language, same_sensors = _likeness(before, after)
    old, new = before.plan.blocks, after.plan.blocks

    def differences(was: int, now: int) -> list[Change]:
        found = _of_block(old[was], _block(before, was), new[now], _block(after, now))
        return [c for c in found if same_language or new[now].phases or not _is_translated(c)]

    twins: dict[int, int] = {}  # By place in the new plan, the place in the old.
    free: dict[str, list[int]] = {}
    for was, block in enumerate(old):
        free.setdefault(stem(block.name), []).append(was)
    for now, block in enumerate(new):
        kin = free.get(stem(block.name), [])
        if (same := next((was for was in kin if not differences(was, now)), None)) is not None:
            kin.remove(same)
            twins[now] = same
    added = []
    for now in (now for now in range(len(new)) if now not in twins):
        if kin := free.get(stem(new[now].name), []):
            twins[now] = kin.pop(0)
            yield from differences(twins[now], now)
        else:
            added.append(new[now])
    removed = [old[was] for kin in free.values() for was in kin]
    for blocks, own, kind in ((removed, before, "removed"), (added, after, "added")):
        # Of two older recordings, the one with sensors may have blocks that need them.
        for block in blocks if same_sensors or not own.sensors else ():
            title = f"the block {block.name}" if block.counted else f"the {block.kind}"
            yield Change((), "blocks", title, None, None, kind)
    places = [twins[now] for now in sorted(twins)]
    if in_order and not (added or removed) and places != sorted(places):
        yield Change((), "order", "the order of the blocks", _sequence(old), _sequence(new))


def _block(variant: Variant, place: int) -> Section:
    blocks = variant.settings.settings["blocks"]
    assert isinstance(blocks, Section)
    block = blocks.settings.get(variant.plan.blocks[place].name) or blocks.settings[str(place + 1)]
    assert isinstance(block, Section)
    return block


def _sequence(blocks: Sequence[Block]) -> list[JsonValue]:
    return [block.name + (f" about {block.about}" if block.about else "") for block in blocks if block.counted]


def _is_translated(change: Change) -> bool:
    return isinstance(change.old, str | list) or isinstance(change.new, str | list) or "media" in change.place


def _of_block(old: Block, before: Section, new: Block, after: Section) -> Iterator[Change]:
    name = stem(new.name) if new.counted else new.kind
    if old.kind != new.kind:
        yield Change((name,), "kind", "", old.kind, new.kind)
        return
    for change in _of_sections(before, after, (name,), skip=("name",)):
        if change.place[1:2] == ("phases",):
            yield from _in_phase(change, old, new)
        elif change.place[1:2] == ("questionnaire",) and new.questionnaire:
            yield change._replace(place=(new.questionnaire.name, *change.place[2:]))
        else:
            yield change
    # An older recording may tell no more than the time that was drawn.
    for number, (was, now) in enumerate(zip(old.phases, new.phases, strict=False)):
        if was.at_s is None and now.at_s is not None and number:
            drawn_s = was.tick / TICK_HZ
            if abs(drawn_s - now.at_s) > (now.jitter_s or 0) + 1 / TICK_HZ:
                yield Change((name, f"change {number}"), "at_s", "Time", round(drawn_s), now.at_s)


def _in_phase(change: Change, old: Block, new: Block) -> Iterator[Change]:
    """A level's settings go by the level, in whatever games it is played."""
    game, _, *inner = change.place
    if not inner:
        yield Change((game,), "changes", "the number of changes of level", len(old.phases) - 1, len(new.phases) - 1)
        return
    number = int(inner[0]) - 1
    where = (game, f"change {number}") if number else (game,)
    was, now = old.phases[number].level.stroke_label, new.phases[number].level.stroke_label
    if not inner[1:]:
        if None not in (change.old, change.new):
            yield change._replace(place=where)
    elif was != now:
        yield Change(where, "level", "the level", was, now)
    else:
        yield change._replace(place=(now, *inner[1 + (inner[1] == "level") :]))


def _of_sections(old: Section, new: Section, place: tuple[str, ...], skip: Sequence[str] = ()) -> Iterator[Change]:
    if old.settings.get("part") != new.settings.get("part"):  # Another part has other settings.
        yield Change(place[:-1], place[-1], "", _plain(old.settings.get("part")), _plain(new.settings.get("part")))
        return
    for key in (key for key in old.settings | new.settings if key not in skip):
        was, now, title = old.settings.get(key), new.settings.get(key), new.titles.get(key, "")
        # An empty list, or a section that is not there, cannot be told from any other value.
        was, now = _as_section(was, now), _as_section(now, was)
        if isinstance(was, Section) and isinstance(now, Section):
            yield from _of_sections(was, now, (*place, key))
        elif isinstance(was, Section) or isinstance(now, Section):
            yield Change(place, key, title, None, None, "added" if isinstance(now, Section) else "removed")
        elif was != now:
            yield Change(place, key, title, was, now)
    if old.is_list and old.settings.keys() == new.settings.keys() and list(old.settings) != list(new.settings):
        yield Change(place, "sequence", "the order", [*old.settings], [*new.settings])


def _as_section(value: Section | JsonValue, other: Section | JsonValue) -> Section | JsonValue:
    return Section(is_list=True) if value == [] and isinstance(other, Section) else value


def _plain(value: Section | JsonValue) -> JsonValue:
    return None if isinstance(value, Section) else value


def _of_texts(old: Design, new: Design, language: str) -> Iterator[Change]:
    """Only what a study's own file says counts, since a release may add a text or mend one."""
    was, now = old.languages[language], new.languages[language]
    if old.partial and new.partial:
        keys = [*now.text] if old.partial == new.partial else []
    else:
        keys = [*(Wording() if old.partial else was).text | (Wording() if new.partial else now).text]
    before, after = completed(was.text, language), completed(now.text, language)
    for key in keys:
        if before.get(key) != after.get(key):
            yield Change((f"language {language}",), key, f"the text {key}", before.get(key), after.get(key))
    if old.partial or new.partial:
        return
    if was.font != now.font:
        yield Change((f"language {language}",), "sha256", "the font", was.font, now.font)
    ways = ["rtl" if design.reads_from_right(language) else "ltr" for design in (old, new)]
    if ways[0] != ways[1]:
        yield Change((f"language {language}",), "direction", "the direction", ways[0], ways[1])
