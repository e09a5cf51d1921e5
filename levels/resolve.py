"""From a protocol file to one subject's plan: files loaded, groups ordered, texts translated."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from adaptation.chance import Chance
from adaptation.metrics import METRICS
from adaptation.policy import CONTROLLED, POLICIES, Mode
from adaptation.situation import HelpSettings
from adaptation.ticks import TICK_HZ, ticks
from adaptation.triggers import TRIGGERS
from holdshort_base.errors import InputError
from holdshort_base.parts.kind import PartKind
from holdshort_base.parts.part import Part
from levels import files
from levels.conditions import load_protocol
from levels.language import PaletteName, load_language, translate
from levels.level import Level
from levels.media import media_block
from levels.mistakes import naming_the_place
from levels.plan import MAX_BLOCKS, Block, PageSettings, Phase, Plan
from levels.probes import PROBES
from levels.probes.checked import CheckedProbe
from levels.probes.teaching import with_briefings
from levels.protocol import Change, Entry, Named, Protocol
from levels.question import translated_statements
from levels.questionnaire import load_questionnaire
from levels.rules import RULES

MAX_HOURS = 12
Made = TypeVar("Made")


def resolve(
    protocol: str | Path,
    *,
    seed: int = 0,
    order_seed: int | None = None,
    position: int = 0,
    condition: str | None = None,
    assist: Mode | None = None,
    trigger: str | None = None,
    language: str | None = None,
    palette: PaletteName | None = None,
    sensors: bool = False,
    keys: dict[str, str] | None = None,
    read: dict[Path, files.FileKind] | None = None,
) -> Plan:
    """`position` counts subjects from 0, and picks the row of each counterbalanced order.

    Random orders follow `order_seed` if it is given, so that a yoked subject can have their partner's.
    `keys` is filled with each block's name and its key in the file, such as `blocks[2]`, and `read` with each study
    file that was read.
    """
    path = files.find("protocol", str(protocol), Path())
    loaded = load_protocol(path, condition)
    resolver = _Resolver(path, loaded, (seed, seed if order_seed is None else order_seed), position, condition, sensors)
    triggered = Named(name=trigger) if trigger else loaded.trigger
    language_path = files.find("language", language, Path()) if language and _is_local(language) else None
    language_path = language_path or resolver.find("language", language or loaded.language, "language")
    texts = load_language(language_path)
    font = language_path.parent / texts.font if texts.font else None
    if font and not font.is_file():
        raise InputError(f"{language_path}: font: there is no file {font}.")
    with naming_the_place(path, condition):
        plan = Plan(
            protocol=path.stem,
            condition=condition,
            assist=assist or loaded.assist,
            metrics=tuple(resolver.part(METRICS, named, "metrics") for named in loaded.metrics),
            trigger=resolver.part(TRIGGERS, triggered, "trigger"),
            policy=resolver.part(POLICIES, loaded.policy, "policy"),
            language=language_path.stem,
            font=str(font.resolve()) if font else None,
            display=loaded.display.model_copy(update={"palette": palette or loaded.display.palette}),
            pages=PageSettings(from_right=texts.written_from_right(language_path.stem)),
            sensor_window_s=loaded.sensor_window_s,
            help=HelpSettings(**loaded.help.model_dump()),
            blocks=resolver.blocks(language_path.stem, assist or loaded.assist, {} if keys is None else keys),
            analysis=loaded.analysis,
            text=texts.text,
        )
        resolver.check_contrasts(plan)
        if read is not None:
            read |= {path: "protocol", language_path: "language", **resolver.read}
        return plan


def load_level(path: Path, study: Path) -> tuple[Level, Part | None]:
    """The level and its rules, which a rest lacks."""
    level = files.load(path, "level", Level)
    try:
        return level, None if level.rules == "rest" else RULES.find(level.rules, level.settings, study)
    except InputError as error:
        raise InputError(f"{path}: rules: {error}") from None


def balanced_order(count: int, position: int) -> list[int]:
    """A row of Williams's Latin square: each item comes in each place, and after each other, equally often."""
    first = [(place + 1) // 2 if place % 2 else (count - place // 2) % count for place in range(count)]
    row = [(item + position) % count for item in first]
    return row[::-1] if count % 2 and position // count % 2 else row


def _untimely(change: Change, latest_s: float, duration_s: float) -> str | None:
    """`latest_s` is the latest that the change before can come, or 0."""
    subject = f"the change at {change.at_s:g} s" + (
        f", with its jitter of {change.jitter_s:g} s," * bool(change.jitter_s)
    )
    if change.at_s + change.jitter_s > duration_s - 1:
        return f"{subject} must come at least a second before the end of the game, which lasts {duration_s:g} s."
    if change.at_s - change.jitter_s < latest_s + 1:
        before = f"the change before it, which can be as late as {latest_s:g} s" if latest_s else "the start"
        return f"{subject} must come at least a second after {before}."
    return None


def _is_local(language: str) -> bool:
    return language.lower().endswith(".toml")


class _Resolver:
    def __init__(
        self,
        path: Path,
        protocol: Protocol,
        seeds: tuple[int, int],
        position: int,
        condition: str | None,
        sensors: bool,
    ) -> None:
        self._condition = condition
        self._path, self._protocol, self._position, self._sensors = path, protocol, position, sensors
        self._folder = None if files.SHIPPED in path.parents else path.parent
        self._study = files.study_of(path)
        # Every draw is made from both, so that each gives what it would have given as the only one.
        self._chances = [Chance(seed, "order") for seed in seeds]
        self._levels: dict[str, tuple[Level, Part | None]] = {}
        self._ratings: dict[str, object] = {}  # What each name asks, so that no two scales are averaged.
        self._visited = 0
        self.read: dict[Path, files.FileKind] = {}

    def find(self, kind: files.FileKind, name: str, key: str) -> Path:
        try:
            path = files.find(kind, name, self._folder)
        except InputError as error:
            raise self._mistake(key, str(error)) from None
        self.read[path] = kind
        return path

    def part(self, kind: PartKind[Made], named: Named, key: str) -> Part:
        try:
            return kind.find(named.name, named.model_extra or {}, self._study)
        except InputError as error:
            raise self._mistake(key, str(error)) from None

    def blocks(self, language: str, assist: Mode, keys: dict[str, str]) -> tuple[Block, ...]:
        blocks: list[Block] = []
        names: set[str] = set()
        unnamed: Counter[str] = Counter()
        played: dict[str, str] = {}  # A game's name in the file, and in the plan, where repeats are numbered.
        for entry, key, suffix in self._flatten(self._protocol.blocks, "blocks", ""):
            stem = Path(entry.level or entry.questionnaire or entry.kind).stem
            unnamed[stem] += entry.name is None
            name = f"{entry.name}{suffix}" if entry.name else stem + (f"-{unnamed[stem]}" if unnamed[stem] > 1 else "")
            if name.casefold() in names:
                raise self._mistake(f"{key}.name", f"two blocks are named {name!r}. Give each a name of its own.")
            names.add(name.casefold())
            keys[name] = key
            if entry.kind != "level":
                blocks.append(self._screen(entry, key, name, language, played))
                continue
            block = self._timed(entry, key, name, language)
            if block.kind == "game":
                played[entry.name or name] = name
                if self._protocol.countdown_s:
                    blocks.append(
                        Block(kind="countdown", name=f"before {name}", ticks=ticks(self._protocol.countdown_s))
                    )
            blocks.append(block)
        blocks = list(with_briefings(blocks, assist in CONTROLLED))
        if len(blocks) >= MAX_BLOCKS or sum(block.ticks for block in blocks) > MAX_HOURS * 3600 * TICK_HZ:
            raise self._too_long()
        return (*blocks, Block(kind="end", name="the end"))

    def check_contrasts(self, plan: Plan) -> None:
        known = [condition.name for condition in self._protocol.conditions]
        if len(known) < 2:
            entries = self._protocol.entries
            games = [block for block in plan.games if not block.practice]
            known = [block.name for block in games]
            known += [entry.name or Path(entry.level).stem for entry in entries if entry.level and not entry.practice]
            known += [phase.level.stroke_label for block in games for phase in block.phases]
            known += ["help", "no help"] * (len({block.help for block in games}) > 1)
        for name in plan.analysis.unknown_sides(known) if plan.analysis else ():
            there = ", ".join(dict.fromkeys(known)) or "nothing"
            raise self._mistake("analysis.contrasts", f"there is no {name!r} to compare. This protocol has: {there}.")

    def _flatten(
        self, entries: Sequence[Entry], key: str, suffix: str, order: Sequence[int] | None = None
    ) -> Iterator[tuple[Entry, str, str]]:
        for index in order or range(len(entries)):
            entry, place = entries[index], f"{key}[{index + 1}]"
            self._visited += 1
            if self._visited > 2 * MAX_BLOCKS:
                raise self._too_long()
            lacking = entry.only_in and self._condition not in entry.only_in
            if lacking or (entry.only_with_sensors and not self._sensors):
                continue
            if entry.kind != "group":
                yield entry, place, suffix
                continue
            for turn in range(entry.repeat):
                inner = list(range(len(entry.blocks)))
                if entry.order == "random":
                    _, inner = [chance.shuffled(inner) for chance in self._chances]
                elif entry.order == "counterbalanced":
                    inner = balanced_order(len(inner), self._position + turn)
                numbered = f"{suffix}-{turn + 1}" if entry.repeat > 1 else suffix
                yield from self._flatten(entry.blocks, f"{place}.blocks", numbered, inner)

    def _level(self, name: str, key: str) -> tuple[Level, Part | None]:
        if name not in self._levels:
            self._levels[name] = load_level(self.find("level", name, key), self._study)
        return self._levels[name]

    def _timed(self, entry: Entry, key: str, name: str, language: str) -> Block:
        level, rules = self._level(entry.level, f"{key}.level")
        duration_s = entry.duration_s or level.duration_s
        if rules is None:
            if entry.changes or entry.practice or entry.probes or entry.factors:
                raise self._mistake(key, "a rest can have no `changes`, `practice`, `probes` or `factors`.")
            return Block(kind="rest", name=name, ticks=ticks(duration_s))
        phases, latest_s = [Phase(tick=0, level=level, rules=rules)], 0.0
        for number, change in enumerate(entry.changes, 1):
            place = f"{key}.changes[{number}]"
            after, rules = self._level(change.level, f"{place}.level")
            if rules is None or (after.airplanes, after.airports) != (level.airplanes, level.airports):
                raise self._mistake(f"{place}.level", "it must be a game with the same [airplanes] and [airports].")
            if problem := _untimely(change, latest_s, duration_s):
                raise self._mistake(f"{place}.at_s", problem)
            latest_s = change.at_s + change.jitter_s
            share, _ = [chance.uniform(-1, 1) for chance in self._chances]
            tick = ticks(change.at_s + share * change.jitter_s)
            phases.append(Phase(tick=tick, level=after, rules=rules, at_s=change.at_s, jitter_s=change.jitter_s))
        helped = entry.help and not entry.practice
        asked, place = (self._protocol.probes, "probes") if entry.probes is None else (entry.probes, f"{key}.probes")
        probes = tuple(self._probe(named, f"{place}[{number}]", language) for number, named in enumerate(asked, 1))
        return Block(
            kind="game", name=name, ticks=ticks(duration_s), phases=tuple(phases), practice=entry.practice, help=helped,
            probes=probes, factors=entry.factors,
        )  # fmt: skip

    def _probe(self, named: Named, key: str, language: str) -> Part:
        """It is made once here, so that a mistake in its settings is found before a subject meets it."""
        part = self.part(PROBES, named, key)
        try:
            probe = CheckedProbe(part)
            for text in (probe.briefing(), *(example.texts if (example := probe.example()) else ())):
                translate(text, language, probe.kind)
            if example and probe.kind == "rating":
                asked = example.texts
                if self._ratings.setdefault(example.name, asked) != asked:
                    raise InputError(f"two different ratings are about {example.name}. Give one another `about`.")
        except InputError as error:
            raise self._mistake(key, str(error)) from None
        return part

    def _screen(self, entry: Entry, key: str, name: str, language: str, played: dict[str, str]) -> Block:
        content: dict[str, object] = {"kind": entry.kind, "name": name}
        for part, text in (("title", entry.title), ("text", entry.text)):
            content[part] = translate(text or "", language, f"{self._path}: {key}.{part}")
        content["statements"] = translated_statements(entry.statements, language, f"{self._path}: {key}.statements")
        if entry.kind in ("picture", "video"):
            file = translate(entry.file, language, f"{self._path}: {key}.file")
            try:
                content |= media_block(entry.kind, file, entry.duration_s, self._path.parent)
            except InputError as error:
                raise self._mistake(f"{key}.file", str(error)) from None
        if entry.kind == "questionnaire":
            path = self.find("questionnaire", entry.questionnaire, f"{key}.questionnaire")
            content["questionnaire"] = load_questionnaire(path, language)
            if entry.about is not None and entry.about not in played:
                raise self._mistake(f"{key}.about", f"no game named {entry.about!r} comes before this questionnaire.")
            content["about"] = played.get(entry.about or "")
        return Block.model_validate(content)

    def _too_long(self) -> InputError:
        return self._mistake("blocks", f"a protocol may hold {MAX_BLOCKS} blocks and last {MAX_HOURS} hours at most.")

    def _mistake(self, key: str, problem: str) -> InputError:
        return InputError(f"{self._path}: {key}: {problem}")
