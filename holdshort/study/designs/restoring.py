"""Going back to the design that an earlier subject had, from the study files that their recording holds."""

from itertools import count
from pathlib import Path, PurePosixPath

from holdshort.study.designs.design import Design
from holdshort_base.storage import patiently, write_text


def restorable(earlier: Design, now: Design) -> dict[str, str | None]:
    """Each file that would change, with its earlier text; or with None, if it now takes a shipped file's place."""
    if not earlier.files:
        return {}
    found: dict[str, str | None] = {name: None for name in now.files if name not in earlier.files}
    for name, text in earlier.files.items():
        path = PurePosixPath(name)
        inside = not (path.is_absolute() or ".." in path.parts or "\\" in name or ":" in name)
        # A recording may come from anywhere, so it brings back no code but that which the study runs anyway.
        if inside and (path.suffix.lower() == ".toml" or name in now.files) and now.files.get(name) != text:
            found[name] = text
    return {name: text for name, text in found.items() if text is not None or name in now.shadowing}


def restore(study: Path, files: dict[str, str | None]) -> list[Path]:
    """Nothing is lost: each file as it stood is set aside under a new name. Those names are returned."""
    set_aside = []
    for name, text in files.items():
        if (path := study / name).exists():
            spare = next(p for n in count(1) if not (p := path.with_name(f"{path.name}.edited-{n}")).exists())
            patiently(lambda: path.rename(spare), path)  # noqa: B023 - It is called at once.
            set_aside.append(spare)
        if text is not None:
            write_text(path, text)
    return set_aside
