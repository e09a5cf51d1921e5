"""Starting a study folder."""

from pathlib import Path
from typing import TypedDict

from holdshort.files.arguments import PathLike
from holdshort.lab.launcher import leave_launcher
from holdshort.study.seeds import with_own_seed
from holdshort.study.sites import mark_new
from holdshort_base.storage import write_bytes
from levels.files import SHIPPED


class InitResult(TypedDict):
    folder: str
    written: list[str]
    kept: list[str]
    launcher: str


def init(folder: PathLike = "study") -> InitResult:
    """Copy the shipped study files for editing, and leave a launcher for the console.

    Each protocol with conditions gets an `allocation_seed` of its own. No study file is overwritten. A launcher that
    Holdshort wrote, here or on another machine, is brought up to date.

    Args:
        folder: The study's folder. It is made if need be.

    Returns:
        folder: The same folder.
        written: The study files that were copied, named from the folder.
        kept: Those that were there already, and were left as they were.
        launcher: The name of the file that opens the console on a double click.
    """
    written, kept = list[str](), list[str]()
    for source in sorted(SHIPPED.glob("*/*.toml")):
        name = source.name if source.parent.name == "protocols" else f"{source.parent.name}/{source.name}"
        exists = (Path(folder) / name).exists()
        if not exists:
            write_bytes(Path(folder) / name, with_own_seed(source.read_bytes()))
        (kept if exists else written).append(name)
    mark_new(Path(folder))
    return {"folder": str(folder), "written": written, "kept": kept, "launcher": leave_launcher(Path(folder))}
