"""A part as a plan or a model names it. Reading one runs no code."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pydantic import Field, JsonValue, PrivateAttr, ValidationInfo, model_validator

from holdshort_base.schema import Schema


class PartLocations(NamedTuple):
    """What the reader of a file knows about its parts. It is pydantic's validation context, so no file can set it."""

    near: tuple[Path, ...] = ()  # Paths in, or of, the study folder.
    mended: Mapping[str, "Part"] = {}  # By `origin`: the code that took the place of code that failed.
    chosen: bool = False  # Whether the user named it just now, and not a file from who knows where.


class Part(Schema):
    name: str  # A built-in part's name, or the class of a lab's.
    settings: dict[str, JsonValue] = Field(default_factory=dict)
    # No path: it must not be able to point anywhere but at the study folder and its `parts`.
    file: str | None = Field(default=None, pattern=r"^(parts/)?[^/\\:\x00]+\.py$")
    entry_point: str | None = None
    sha256: str | None = None
    source: str | None = None  # For the reader. It is never run.
    _near: tuple[Path, ...] = PrivateAttr(default=())
    _chosen: bool = PrivateAttr(default=False)

    @model_validator(mode="before")
    @classmethod
    def _as_mended(cls, content: object, info: ValidationInfo) -> object:
        if isinstance(info.context, PartLocations) and isinstance(content, dict):
            mended = info.context.mended.get(str(content.get("file") or content.get("entry_point")))
            return content | {"sha256": mended.sha256, "source": mended.source} if mended else content
        return content

    def model_post_init(self, context: object) -> None:
        if isinstance(context, PartLocations):
            self._near, self._chosen = context.near, context.chosen

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Part) and self.__dict__ == other.__dict__  # Wherever each was read.

    def __hash__(self) -> int:
        return hash((self.name, self.sha256))

    @property
    def origin(self) -> str | None:
        """The file or the entry point of a lab's part; None for a built-in one."""
        return self.file or self.entry_point

    @property
    def near(self) -> tuple[Path, ...]:
        return self._near

    @property
    def chosen(self) -> bool:
        return self._chosen


def near(*paths: str | os.PathLike[str]) -> PartLocations:
    return PartLocations(tuple(Path(path).absolute() for path in paths))
