"""Whether ratings that go by one name are on one scale, and so can be averaged."""

from collections.abc import Iterable, Iterator

from levels.plan import Block, Plan
from levels.probes.built_in import Rating


def mixed_scale(plans: Iterable[Plan]) -> str | None:
    """The name of a questionnaire or a rating whose range differs among these plans."""
    seen: dict[tuple[str, str], object] = {}
    for block in (block for plan in plans for block in plan.blocks):
        for name, key, scale in _scales(block):
            if seen.setdefault((name, key), scale) != scale:
                return name
    return None


def _scales(block: Block) -> Iterator[tuple[str, str, object]]:
    if (form := block.questionnaire) and form.scales:
        yield from ((form.name, key, (form.score, ends)) for key, ends in form.ranges().items())
    for probe in (probe for probe in block.probes if probe.name == "rating"):
        yield str(probe.settings.get("about", Rating.about)), "", probe.settings.get("steps", Rating.steps)
