"""Where Holdshort keeps what belongs to one user of one machine, and so must not travel with a study."""

import os
import sys
from pathlib import Path


def user_folder() -> Path:
    """It may not exist yet. The launchers in holdshort/lab/launcher.py spell out the same places."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local"), "holdshort")  # noqa: PTH111
    return Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"), "holdshort")  # noqa: PTH111
