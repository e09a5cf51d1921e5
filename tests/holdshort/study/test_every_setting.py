"""Each setting of each study file, changed in turn, changes the design or is on a short list."""

import copy
import tomllib

import pytest
import tomlkit

import holdshort
from holdshort.lab.enrolment import Choices, Enroller
from holdshort.study.designs.changes import changes_between
from levels import files
from levels.conditions import load_protocol
from levels.language import Language
from levels.level import Level
from levels.protocol import Protocol
from levels.questionnaire import Questionnaire

# Like the palette, these belong to one subject or reach nobody: a group's name, and a length that each block overrides.
NO_CHANGE = {"format", "language", "allocation_seed", "blocks.1.name", "duration_s"}
PROTOCOL = """
assist = "adaptive"
[[conditions]]
name = "helped"
[[conditions]]
name = "none"
assist = "shadow"
[[blocks]]
kind = "consent"
text = "Do you agree?"
[[blocks]]
kind = "group"
order = "counterbalanced"
[[blocks.blocks]]
name = "A"
level = "easy"
duration_s = 40
changes = [{ at_s = 10, jitter_s = 2, level = "easy" }]
[[blocks.blocks]]
name = "B"
level = "difficult"
duration_s = 40
[[blocks]]
kind = "questionnaire"
questionnaire = "own"
"""
FORM = """
name = "own"
introduction = "Two things."
items = ["It was hard.", "It was quick."]
scale = { low = "No", high = "Yes" }
[[questions]]
id = "age"
kind = "number"
question = "How old are you?"
"""


def leaves(written, full, path=()):
    """Every setting with its value, those that the file leaves to their defaults too."""
    if isinstance(full, dict):
        for key in full:
            yield from leaves(written.get(key) if isinstance(written, dict) else None, full[key], (*path, key))
    elif isinstance(full, list) and isinstance(written, list):
        for at, (own, item) in enumerate(zip(written, full, strict=True)):
            yield from leaves(own, item, (*path, at)) if isinstance(own, dict) else [((*path, at), own)]
    else:
        yield path, full


def others(value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return [value + 1, value - 1, value * 0.9]
    words = ["random", "always", "performance", "sum", "accessible", "easy", "difficult", "de", "text", "personal"]
    return [own for own in (f"{value or ''}x", *words, "rtl", 7, 0.5, True) if own != value]


@pytest.mark.parametrize(
    ("name", "schema"),
    [
        ("own.toml", Protocol),
        ("levels/difficult.toml", Level),
        ("questionnaires/own.toml", Questionnaire),
        ("languages/de.toml", Language),
    ],
)
@pytest.mark.slow
def test_every_setting_changes_the_design(tmp_path, name, schema):
    holdshort.init(tmp_path / "s")
    (protocol := tmp_path / "s" / "own.toml").write_text(PROTOCOL)
    (tmp_path / "s" / "questionnaires" / "own.toml").write_text(FORM)
    choices = Choices(language="de" if schema is Language else None)  # So that a file with a mistake is refused.
    file, first = tmp_path / "s" / name, Enroller(protocol, choices).design
    written = tomllib.loads(file.read_text(encoding="utf-8"))
    loaded = load_protocol(file) if schema is Protocol else files.load(file, "level", schema)
    silent, changed = set(), 0
    for path, value in leaves(written, loaded.model_dump(mode="json")):
        for other in others(value):
            edited = place = copy.deepcopy(written)
            for key in path[:-1]:
                place = place[key] if isinstance(key, int) else place.setdefault(key, {})
            place[path[-1]] = other
            file.write_text(tomlkit.dumps(edited), encoding="utf-8")
            try:
                design = Enroller(protocol, choices).design
            except holdshort.InputError:
                continue
            # Sessions are pooled if either their fingerprints agree or no change can be named.
            same = design.fingerprint == first.fingerprint or not changes_between(first, design)
            changed += not same
            silent |= {".".join(map(str, path))} if same else set()
            break
    assert changed > 10 and {name for name in silent if not name.endswith("palette")} <= NO_CHANGE
