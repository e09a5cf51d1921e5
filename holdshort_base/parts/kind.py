"""The one door for a kind of part: from a name in a study file to a checked instance."""

import difflib
import inspect
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar, get_type_hints

from pydantic import JsonValue, ValidationError, create_model

from holdshort_base.errors import InputError
from holdshort_base.parts import code
from holdshort_base.parts.faults import FAULTS, PartError, UnknownPart, file_of, raised
from holdshort_base.parts.part import Part, near
from holdshort_base.schema import Schema, describe
from holdshort_base.spelling import as_spelt

Made = TypeVar("Made")


@dataclass(frozen=True)
class PartKind(Generic[Made]):
    name: str  # Its entry points are in the group holdshort.NAME.
    protocol: type  # A part must have every method of this. The first one tells its class from others in a file.
    built_in: Mapping[str, type]
    has_default: bool = False  # Whether a part may inherit that first method too.

    def find(self, name: str, settings: Mapping[str, object], folder: Path | None) -> Part:
        """`name` is a built-in part's, an entry point's, or FILE.py or FILE.py:CLASS in `folder` or its `parts`."""
        plain = name.strip().casefold()
        where: dict[str, str] = {"name": plain}
        paths: list[Path] = []
        if not (found := self.built_in.get(plain)):
            found, where, paths = self._of_a_lab(name.strip(), folder or Path())
            self._refuse_misspelling(found)
            self._require_methods(found)
        content = where | {"settings": _settled(found, settings)}
        return Part.model_validate(content, context=near(*paths)._replace(chosen=True))

    def make(self, part: Part) -> Made:
        if part.origin is None and part.name not in self.built_in:
            raise InputError(f"There is no built-in {self.name} {part.name!r}. Upgrade Holdshort.")
        found = code.class_of(self.name, part, self.built_in) if part.origin else self.built_in[part.name]
        self._require_methods(found)
        try:
            made: Made = found(**part.settings)
        except FAULTS as error:
            raise raised(error, found) from None
        return made

    def schema(self, name: str, folder: Path) -> type[Schema]:
        """The settings of the part with this name, as for `find`. A lab's file is run to learn them."""
        return _schema(self.built_in.get(name.strip().casefold()) or self._of_a_lab(name.strip(), folder)[0])

    def on_offer(self, folder: Path) -> dict[str, str]:
        """The names that a study could give, each with a few words on it. No code is run to find them."""
        names = {name: (inspect.getdoc(found) or "").partition("\n")[0] for name, found in self.built_in.items()}
        names |= dict.fromkeys(code.entry_points(self.name), "An installed package has this one.")
        sign = re.compile(rf"\bclass\s+\w+\([^)]*\b{self.protocol.__name__}\b".encode())
        for path in sorted((*folder.glob("[!.]*.py"), *folder.glob("parts/[!.]*.py"))):
            with suppress(OSError):
                if sign.search(path.read_bytes()):
                    names[path.name] = "Your lab's own."
        return names

    @property
    def _methods(self) -> list[str]:
        members = vars(self.protocol).items()
        return [name for name, member in members if inspect.isfunction(member) and not name.startswith("_")]

    def _of_a_lab(self, name: str, folder: Path) -> tuple[type, dict[str, str], list[Path]]:
        file, _, wanted = name.rpartition(":") if ".py:" in name else (name, "", "")
        file = file.replace("\\", "/") if file.endswith(".py") else f"{file}.py"
        if not (path := _first_file(as_spelt(folder / file), as_spelt(folder / "parts" / file, 2))):
            points = code.entry_points(self.name)
            if name not in points:
                raise UnknownPart(
                    f"there is no {self.name} {name[:200]!r}. Put {Path(file).name[:200]} in the study folder, "
                    f"install the package that has it, or choose one of: {', '.join([*self.built_in, *points])}."
                )
            found, source = code.installed(points[name])
            where = {"entry_point": name}
        else:
            source = code.Source.read(path)
            found = self._class_in(source, wanted)
            where = {"file": f"parts/{path.name}" if source.path.parent.name.lower() == "parts" else path.name}
        return found, where | {"name": found.__name__, "sha256": source.sha256, "source": source.text}, [source.path]

    def _class_in(self, source: code.Source, wanted: str) -> type:
        module, telling = code.run(source), self._methods[0]
        own = [item for item in vars(module).values() if isinstance(item, type) and item.__module__ == module.__name__]
        fitting = [item for item in own if (item.__name__ == wanted if wanted else hasattr(item, telling))]
        if not wanted:  # A class that another builds on is not the one meant.
            fitting = [item for item in fitting if not any(item in other.__mro__[1:] for other in fitting)]
        if len(fitting) > 1:
            names = " or ".join(f"{source.path.name}:{item.__name__}" for item in fitting)
            raise PartError(f"{source.path.name} holds several classes that could be the {self.name}. Name {names}.")
        if not fitting:
            lacking = f"named {wanted}" if wanted else f"with the method {telling}()"
            raise PartError(
                f"{source.path.name} holds no class {lacking}. Write one that subclasses "
                f"holdshort.{self.protocol.__name__}."
            )
        return fitting[0]

    def _refuse_misspelling(self, found: type) -> None:
        """A method with a wrong name would never be called, and the study would run without it."""
        unwritten = [name for name in vars(self.protocol) if name[0] != "_" and self._is_default(found, name)]
        for name, member in vars(found).items():
            if name[0] != "_" and not hasattr(self.protocol, name):
                for meant in difflib.get_close_matches(name, unwritten, n=1, cutoff=0.8):
                    line = f", line {member.__code__.co_firstlineno}" if inspect.isfunction(member) else ""
                    raise PartError(
                        f"{Path(file_of(found)).name}{line}: Holdshort never uses {found.__name__}.{name}; did you "
                        f"mean {meant}? If it is a helper of your own, call it _{name}."
                    )

    def _is_default(self, found: type, name: str) -> bool:
        return getattr(found, name, None) is getattr(self.protocol, name)

    def _require_methods(self, found: type) -> None:
        if self._is_default(found, self._methods[0]) and not self.has_default:
            raise PartError(f"{Path(file_of(found)).name}: {found.__name__} needs a method {self._methods[0]}().")
        if lacking := [name for name in self._methods if not callable(getattr(found, name, None))]:
            raise PartError(
                f"{found.__name__} lacks {', '.join(f'{name}()' for name in lacking)}. Add what it lacks, or let it "
                f"subclass holdshort.{self.protocol.__name__}."
            )


def _first_file(*paths: Path) -> Path | None:
    try:
        return next((path for path in paths if path.is_file()), None)
    except (OSError, ValueError):  # Too long for a path, or holding a character that no path can.
        return None


def _settled(found: type, given: Mapping[str, object]) -> dict[str, JsonValue]:
    """The settings, checked against the constructor, and with its plain defaults: these may change later."""
    schema = _schema(found)
    try:
        checked = schema.model_validate(given)
    except ValidationError as error:
        known = tuple(schema.model_fields)
        raise PartError(f"{describe(error, known)} (the settings here are: {', '.join(known) or 'none'}).") from None
    settings = {name: value for name, value in checked if _is_plain(value)}
    for name in given.keys() - settings.keys():
        raise PartError(f"{name}: a setting must be a number, text, true or false, or a list or table of those.")
    plain: dict[str, JsonValue] = json.loads(json.dumps(settings))  # As a recording will give them back.
    return plain


def _is_plain(value: object) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True


@cache
def _schema(found: type) -> type[Schema]:
    """A part's schema is its constructor: the names, the annotations and the defaults."""
    fields: dict[str, Any] = {}
    try:
        constructor = getattr(found, "__init__")  # noqa: B009
        hints = get_type_hints(constructor, include_extras=True) if inspect.isfunction(constructor) else {}
        for name, parameter in inspect.signature(found).parameters.items():
            if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                fields[name] = (
                    hints.get(name, object),
                    ... if parameter.default is parameter.empty else parameter.default,
                )
        schema: type[Schema] = create_model(found.__name__, __base__=Schema, **fields)
        schema.model_rebuild()
    except FAULTS as error:
        raise raised(error, found) from None
    return schema
