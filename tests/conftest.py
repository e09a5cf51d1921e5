import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import SHARED, need

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

# Set before any LSL call, and inherited by every process that a test starts.
os.environ["LSLAPICFG"] = str(Path(__file__).parent / "lsl-loopback.cfg")
os.environ["SDL_AUDIODRIVER"] = "dummy"


@pytest.fixture(scope="session")
def shared_data():
    need((SHARED / "data").is_dir(), "the public recordings in ../shared/data")
    return SHARED / "data"
