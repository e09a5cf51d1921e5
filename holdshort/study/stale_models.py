"""Models that have learnt from somebody who has since been excluded or has withdrawn."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from classifiers.models.model import CORE_FEATURES, FORMAT, Model, load_model
from classifiers.models.table import block_fingerprint
from game.recording.recording import Recording, is_recording
from holdshort.study.entries import Entries
from holdshort.study.exclusions import sift
from holdshort.study.folder import files_in, recordings_in, study_around
from holdshort.study.withdrawals import Withdrawal
from holdshort_base.errors import InputError
from holdshort_base.phrases import joined


def was_calibrated_on(model: Model, recording: Recording, game: str | None = None) -> bool:
    """Whether its strokes, or those of its `game` alone, were among the model's: as they are, or in an exported table.

    A model of version 1 can only tell by the subject's ID.
    """
    known = model.provenance.fingerprints
    if known is None:
        return recording.manifest.subject in model.provenance.ids
    for played in recording.blocks:
        strokes = [[stroke["features"].get(name, np.nan) for name in CORE_FEATURES] for stroke in played.of("stroke")]
        if strokes and game in (None, played.block.name) and block_fingerprint(np.array(strokes)) in known:
            return True
    return False


def is_model(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return not path.is_symlink() and FORMAT.encode() in file.read(400).replace(b"\0", b"")
    except OSError:
        return False


def models_in(study: Path) -> dict[Path, Model]:
    """Those that can be read, without the copies that recordings hold."""
    found = {}
    for path in files_in(study):
        if path.suffix.lower() == ".json" and not is_recording(path.parent) and is_model(path):
            with suppress(InputError):
                found[path] = load_model(path)
    return found


class LeftSince:
    """Everybody whom a study has excluded or erased. Each excluded recording is read once at most."""

    def __init__(self, study: Path) -> None:
        self._withdrawn = [filed.entry for filed in Entries(Withdrawal).over(study)]
        self._excluded: list[tuple[Recording, str | None]] = []
        for row in sift([own for own in recordings_in(study) if study_around(own) == study_around(study)]).excluded:
            with suppress(InputError, OSError):
                self._excluded.append((Recording(Path(row["recording"])), row["game"]))

    def warning(self, model: Model, name: object) -> str | None:
        whom = [f"{own.subject} (withdrawn)" for own in self._withdrawn if model.fingerprint in own.models]
        for recording, game in self._excluded if model.provenance.strokes else ():
            with suppress(InputError, OSError):
                if was_calibrated_on(model, recording, game):
                    whom.append(f"{f'{game} of ' * bool(game)}{recording.manifest.subject} (excluded)")
        return f"The model {name} has learnt from {joined(whom, 5)}. Calibrate it again." if whom else None

    def warnings(self, models: Iterable[tuple[object, Model]]) -> list[str]:
        return [text for name, model in models if (text := self.warning(model, name))]
