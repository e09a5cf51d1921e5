"""The design of a protocol as its files stand now."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from holdshort.study.designs.design import Arm, Design, Variant, Wording
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined
from holdshort_base.storage import read_text
from levels import files
from levels.conditions import load_protocol
from levels.language import Language
from levels.media import sha256_of
from levels.plan import Plan
from levels.protocol import Entry, Protocol

# From a condition, a language and whether there are sensors. It adds each file that it reads to the last argument.
Resolve = Callable[[str | None, str, bool, dict[Path, files.FileKind]], Plan]
ModelOf = Callable[[Plan], tuple[str | None, str | None]]  # Its fingerprint and its name.


def draft_design(path: Path, language: str | None, resolve: Resolve, model_of: ModelOf) -> Design:
    """It covers the protocol's language, the subject's own `language`, and every other that it can be played in."""
    protocol, study = load_protocol(path), files.study_of(path)
    design, read = Design([], [], {}, protocol.allocation_seed), dict[Path, files.FileKind]()
    sensing = (False, True) if any(entry.only_with_sensors for entry in protocol.entries) else (None,)
    conditions: list[str | None] = [condition.name for condition in protocol.conditions] or [None]
    first = language or protocol.language
    others = [
        protocol.language,
        *files.shipped_names("language"),
        *(own.stem for own in study.glob("languages/*.toml")),
    ]
    for name in dict.fromkeys([first, *sorted(others)]):
        own: dict[Path, files.FileKind] = {}
        with suppress(*(() if name == first else (InputError,))):  # Its texts may lack that language.
            variants = [Variant(resolve(c, name, bool(s), own), s) for c in conditions for s in sensing]
            if (plan := variants[0].plan).language not in design.languages:
                file = next(file for file, kind in own.items() if kind == "language")
                design.variants += variants
                design.languages[plan.language] = _wording(file, plan)
                read |= own
    for condition in protocol.conditions or (None,):
        name_ = condition.name if condition else None
        plan = next(variant.plan for variant in design.variants if variant.plan.condition == name_)
        model, model_name = model_of(plan)
        groups = tuple(_varied(load_protocol(path, name_), name_))
        yoked_to = condition.yoked_to if condition else None
        design.arms.append(Arm(condition=name_, yoked_to=yoked_to, model=model, model_name=model_name, groups=groups))
    _keep_files(design, read, study)
    return design


def _wording(file: Path, plan: Plan) -> Wording:
    own = {} if files.SHIPPED in file.parents else files.load(file, "language", Language).text
    return Wording(text=own, font=sha256_of(Path(plan.font)) if plan.font else None)


def _varied(protocol: Protocol, condition: str | None) -> Iterator[str]:
    for group in (entry for entry in protocol.entries if entry.order != "fixed"):
        if not group.only_in or condition in group.only_in:
            yield f"{joined(map(_called, group.blocks))} in {group.order} order"


def _called(entry: Entry) -> str:
    """A group goes by its games."""
    if entry.kind != "group":
        return entry.name or Path(entry.level or entry.questionnaire or entry.kind).stem
    return " + ".join(map(_called, [own for own in entry.blocks if own.kind in ("level", "group")] or entry.blocks))


def _keep_files(design: Design, read: dict[Path, files.FileKind], study: Path) -> None:
    if files.SHIPPED in (study, *study.parents):
        return
    for file, kind in read.items():
        with suppress(ValueError):  # It is shipped, or lies outside the study.
            design.files[name := file.resolve().relative_to(study.resolve()).as_posix()] = read_text(file, kind)
            if kind != "protocol" and file.stem in files.shipped_names(kind):
                design.shadowing.add(name)
    parts = (part for variant in design.variants for _, part in variant.plan.parts)
    design.files |= {part.file: part.source for part in parts if part.file and part.source}
