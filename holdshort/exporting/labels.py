"""File names for recordings, in the manner of BIDS. A name resembles an ID, and is never the ID itself."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from holdshort.analysis.rows.recording import RecordingRows

_LONGEST = 24  # Twice in a path, which Windows may limit to 260 characters.


class Name(NamedTuple):
    subject: str
    task: str
    run: int

    @property
    def stem(self) -> str:
        return f"sub-{self.subject}_task-{self.task}_run-{self.run}"


def labels_for(texts: Iterable[str]) -> dict[str, str]:
    """Letters and digits for each text, distinct even where a disk ignores their case."""
    plain = {text: re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", text))[:_LONGEST] for text in set(texts)}
    counts = Counter(label.lower() for label in plain.values())
    labels = {text: label for text, label in plain.items() if label and counts[label.lower()] == 1}
    taken = {label.lower() for label in labels.values()}
    for text in sorted(plain.keys() - labels.keys()):
        label = f"{plain[text]}x{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:6]}"
        while label.lower() in taken:
            label += "x"
        labels[text] = label
        taken.add(label.lower())
    return labels


def names_for(recordings: Sequence[RecordingRows]) -> list[Name]:
    """Runs count a subject's recordings of one protocol, in the order in which they began."""
    subjects = labels_for(recorded.subject for recorded in recordings)
    tasks = labels_for(recorded.manifest.plan.protocol for recorded in recordings)
    runs: Counter[tuple[str, str]] = Counter()
    names = {}
    for at, recorded in sorted(enumerate(recordings), key=lambda item: item[1].facts["started_utc"] or ""):
        key = subjects[recorded.subject], tasks[recorded.manifest.plan.protocol]
        runs[key] += 1
        names[at] = Name(*key, runs[key])
    return [names[at] for at in range(len(recordings))]
