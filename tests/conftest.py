import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.desktop import TouchPanel, VirtualScreen
from tests.support import SHARED, need

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")

# Set before any LSL call, and inherited by every process that a test starts.
os.environ["LSLAPICFG"] = str(Path(__file__).parent / "lsl-loopback.cfg")
# The workers already fill the cores.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["LOKY_MAX_CPU_COUNT"] = "1"
os.environ["SDL_AUDIODRIVER"] = "dummy"


@pytest.fixture(scope="session", autouse=True)
def _own_user_folder(tmp_path_factory):
    """What Holdshort remembers for the user stays out of the home of whoever runs the tests."""
    os.environ["LOCALAPPDATA" if os.name == "nt" else "XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("user"))


@pytest.fixture
def new_user(tmp_path_factory, monkeypatch):
    """One for whom Holdshort remembers nothing yet."""
    monkeypatch.setenv("LOCALAPPDATA" if os.name == "nt" else "XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("user")))


@pytest.fixture(scope="session")
def shared_data():
    need((SHARED / "data").is_dir(), "the public recordings in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    need(program, "Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=[*quiet, "--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def screen():
    """A virtual display of this test's own."""
    need(shutil.which("Xvfb") and shutil.which("xdotool"), "Xvfb and xdotool")
    with VirtualScreen() as display:
        yield display


@pytest.fixture
def panel():
    """A virtual touch screen of this test's own."""
    drivers = [Path("/usr/lib/xorg/modules", name) for name in ("drivers/dummy_drv.so", "input/inputtest_drv.so")]
    need(all(map(Path.exists, drivers)) and shutil.which("xdotool"), "Xorg with its dummy driver, and xdotool")
    with TouchPanel() as display:
        yield display


def pytest_collection_modifyitems(items):
    """The tests in a real window mostly wait. Start them early, on two workers, so that the rest runs meanwhile."""
    waiting = [item for item in items if {"screen", "panel"} & set(item.fixturenames)]
    rest = [item for item in items if not {"screen", "panel"} & set(item.fixturenames)]
    items[:] = waiting[::2] + rest[: len(items) // 2] + waiting[1::2] + rest[len(items) // 2 :]
