"""Loading pylsl, with discovery kept to this machine unless the user wants more."""

import os
import sys
from pathlib import Path
from types import ModuleType

from holdshort_base.errors import InputError

# liblsl searches the whole network if anything in its configuration is wrong, so edit with care.
# Without KnownPeers only one of several local streams is found.
LOOPBACK = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
AddressesOverride = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
TTLOverride = 0
[lab]
KnownPeers = {127.0.0.1}
"""
QUIET = "[log]\nlevel = -3\n"  # Lost streams are reported by us, in plain words.
_RUNTIME = (
    "On Windows it comes with pylsl as lsl.dll, but needs Microsoft's Visual C++ Redistributable (vc_redist.x64.exe): "
    "install that first. If that does not help, the library itself is missing. "
)
_configured: list[str | None] = []  # liblsl reads its configuration once in a process.


def own_configuration() -> Path | None:
    """The user's own file, in the places and the order that liblsl looks in."""
    places = [os.environ.get("LSLAPICFG", ""), "lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg"]
    paths = (Path(os.path.expanduser(place)) for place in places if place)  # noqa: PTH111 (never raises)
    return next((path for path in paths if path.is_file() and os.access(path, os.R_OK)), None)


def configuration(network: bool) -> str | None:
    """What liblsl is given; None leaves it to the user's own file."""
    if own_configuration():
        return None
    return QUIET if network else LOOPBACK + QUIET


def reach(network: bool) -> str:
    if own := own_configuration():
        return f"as far as {own} allows"
    return "on the whole network" if network else "on this machine (--network searches further)"


def load(network: bool = False) -> ModuleType:
    """The pylsl module, configured."""
    try:
        import pylsl

        content = configuration(network)
        if not _configured and content:
            pylsl.set_config_content(content)
    except (ImportError, OSError, RuntimeError) as error:
        raise InputError(
            f"Sensors and markers need the library liblsl, 1.17.7 or later, which cannot be used here "
            f"({str(error).strip().partition(chr(10))[0]}). {_RUNTIME if sys.platform == 'win32' else ''}"
            "Install it, for example with `conda install -c conda-forge liblsl`, or set PYLSL_LIB to its file. "
            "Playing without sensors does not need it."
        ) from None
    _configured[:] = _configured or [content]
    if _configured[0] != content:
        raise InputError("How far LSL reaches is fixed once in a Python process. Start a new one to change it.")
    module: ModuleType = pylsl
    return module
