"""Holdshort, an adaptive air-traffic touch game for human-factors research.

Each command is a function here, and returns what its `--json` prints. docs/api.md describes them, and
docs/parts.md the classes that a lab builds on. Nothing else in the project is public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from holdshort.clashes import refuse_clashes
from holdshort.version import __version__ as __version__

refuse_clashes()

if TYPE_CHECKING:
    from adaptation.metrics import Metric
    from adaptation.policy import Policy
    from adaptation.situation import Decision, Situation, Stroke
    from adaptation.triggers import Trigger
    from classifiers.models.lab_classifier import Classifier
    from holdshort.commands.amend import amend
    from holdshort.commands.attach import attach
    from holdshort.commands.calibrate import calibrate
    from holdshort.commands.check import check
    from holdshort.commands.classify import classify
    from holdshort.commands.control import control
    from holdshort.commands.dataframes import dataframes
    from holdshort.commands.demo import demo
    from holdshort.commands.detect import detect
    from holdshort.commands.doctor import doctor
    from holdshort.commands.exclude import exclude
    from holdshort.commands.explain import explain
    from holdshort.commands.export import export
    from holdshort.commands.init import init
    from holdshort.commands.note import note
    from holdshort.commands.physio import physio
    from holdshort.commands.play import play
    from holdshort.commands.power import power
    from holdshort.commands.preview import preview
    from holdshort.commands.regress import regress
    from holdshort.commands.replay import replay
    from holdshort.commands.report import report
    from holdshort.commands.roster import roster
    from holdshort.commands.simulate import simulate
    from holdshort.commands.stats import stats
    from holdshort.commands.stream import stream
    from holdshort.commands.streams import streams
    from holdshort.commands.withdraw import withdraw
    from holdshort.files.tables.options import TableOptions
    from holdshort.lab.detector import Detector
    from holdshort.web.console import console
    from holdshort.web.monitor import monitor
    from holdshort_base.errors import CheckFailed, InputError
    from levels.probes import Probe, Prompt, Response
    from levels.rules import COLOURS, Rules, Signs
    from levels.traffic import Airplane

__all__ = [
    "COLOURS", "Airplane", "CheckFailed", "Classifier", "Decision", "Detector", "InputError", "Metric", "Policy",
    "Probe", "Prompt", "Response", "Rules", "Signs", "Situation", "Stroke", "TableOptions", "Trigger", "amend",
    "attach", "calibrate", "check", "classify", "console", "control", "dataframes", "demo", "detect", "doctor",
    "exclude", "explain", "export", "init", "monitor", "note", "physio", "play", "power", "preview", "regress",
    "replay", "report", "roster", "simulate", "stats", "stream", "streams", "withdraw",
]  # fmt: skip
_ELSEWHERE = {
    **dict.fromkeys(("CheckFailed", "InputError"), "holdshort_base.errors"),
    **dict.fromkeys(("COLOURS", "Rules", "Signs"), "levels.rules"),
    **dict.fromkeys(("Probe", "Prompt", "Response"), "levels.probes"),
    **dict.fromkeys(("Decision", "Situation", "Stroke"), "adaptation.situation"),
    "Airplane": "levels.traffic",
    "Classifier": "classifiers.models.lab_classifier",
    "Detector": "holdshort.lab.detector",
    "Metric": "adaptation.metrics",
    "Policy": "adaptation.policy",
    "TableOptions": "holdshort.files.tables.options",
    "Trigger": "adaptation.triggers",
    "console": "holdshort.web.console",
    "monitor": "holdshort.web.monitor",
}


def __getattr__(name: str) -> Any:
    """Import a command when it is first used: the game must not wait for scikit-learn."""
    if name not in __all__:
        raise AttributeError(f"module 'holdshort' has no attribute {name!r}")
    return getattr(import_module(_ELSEWHERE.get(name, f"holdshort.commands.{name}")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
