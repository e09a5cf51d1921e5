"""The window: the only code that imports pygame."""

import os

# pygame greets on standard output, which `--json` keeps for its one object.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
