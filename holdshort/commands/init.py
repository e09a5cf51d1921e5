"""Starting a study folder."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from holdshort.files.arguments import PathLike
from holdshort.lab.launcher import launcher
from holdshort_base.storage import write_bytes
from levels.files import SHIPPED


def init(folder: PathLike = "study") -> dict[str, Any]:
    """Copy the shipped study files for editing, and leave a launcher for the console. No file is overwritten."""
    result: dict[str, Any] = {"folder": str(folder), "written": [], "kept": []}
    for source in sorted(SHIPPED.glob("*/*.toml")):
        name = source.name if source.parent.name == "protocols" else f"{source.parent.name}/{source.name}"
        exists = (Path(folder) / name).exists()
        if not exists:
            write_bytes(Path(folder) / name, source.read_bytes())
        result["kept" if exists else "written"].append(name)
    name, content = launcher(sys.platform, sys.executable)
    if not (path := Path(folder) / name).exists():
        write_bytes(path, content)
        with suppress(OSError):  # Some shared drives have no such permissions.
            path.chmod(path.stat().st_mode | 0o111)
    return result | {"launcher": name}
