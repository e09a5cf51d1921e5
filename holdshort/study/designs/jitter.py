"""When the level was meant to change, in recordings that hold only the times that were drawn.

A drawn time is `at_s + share * jitter_s`, and the share follows from the subject's seed. So a few recordings give both
settings away, and an edit of them can be told from chance. A random order uses up draws, which hides the shares:
then no settings fit many recordings, and nothing is claimed.
"""

from collections import Counter
from collections.abc import Sequence

from adaptation.chance import Chance
from adaptation.ticks import TICK_HZ, ticks
from game.recording.manifest import Manifest
from holdshort.study.names import stem
from levels.plan import Plan

_STEP_S, _MOST_JITTER_S = 0.5, 60  # The settings that are tried.
_CONVINCING = 4  # Two times always fit some settings. This many do so by chance once in ten thousand studies.

_Change = tuple[str, int]  # A game, without the number of its repeat, and a phase of it.
_Timing = tuple[float, float]  # at_s and jitter_s.


def with_intended_times(manifests: Sequence[Manifest]) -> list[Plan]:
    """The plans of one protocol's recordings, with `at_s` and `jitter_s` wherever they can be told."""
    drawn = [_drawn(manifest) for manifest in manifests]
    fitting = [{change: _fitting(draws) for change, draws in own.items()} for own in drawn]
    support: dict[_Change, Counter[_Timing]] = {}
    totals: Counter[_Change] = Counter()
    for own, fits in zip(drawn, fitting, strict=True):
        for change, draws in own.items():
            support.setdefault(change, Counter()).update(dict.fromkeys(fits[change], len(draws)))
            totals[change] += len(draws)
    return [
        _timed(manifest.plan, {change: _best(own, support[change], totals[change]) for change, own in fits.items()})
        for manifest, fits in zip(manifests, fitting, strict=True)
    ]


def _drawn(manifest: Manifest) -> dict[_Change, list[tuple[float, int]]]:
    """Each change's shares and ticks, drawn again as `levels.resolve` drew them."""
    chance, found = Chance(manifest.seed, "order"), dict[_Change, list[tuple[float, int]]]()
    for game in manifest.plan.games:
        for number, phase in enumerate(game.phases[1:], 1):
            share = chance.uniform(-1, 1)
            if phase.at_s is None:
                found.setdefault((stem(game.name), number), []).append((share, phase.tick))
    return found


def _fitting(draws: Sequence[tuple[float, int]]) -> list[_Timing]:
    found, (first_share, first_tick) = [], draws[0]
    for steps in range(int(_MOST_JITTER_S / _STEP_S) + 1):
        jitter_s = steps * _STEP_S
        at_s = round((first_tick / TICK_HZ - first_share * jitter_s) / _STEP_S) * _STEP_S
        if all(ticks(at_s + share * jitter_s) == tick for share, tick in draws):
            found.append((at_s, jitter_s))
    return found


def _best(own: Sequence[_Timing], support: Counter[_Timing], total: int) -> _Timing | None:
    if not own:
        return None
    (_, usual_jitter_s), most = support.most_common(1)[0]
    if most < max(_CONVINCING, total / 4):
        return None
    best = max(own, key=lambda timing: (support[timing], timing[1] == usual_jitter_s))
    return best if support[best] >= (2 if best[1] == usual_jitter_s else _CONVINCING) else None


def _timed(plan: Plan, timings: dict[_Change, _Timing | None]) -> Plan:
    blocks = []
    for block in plan.blocks:
        phases = list(block.phases)
        for number, phase in enumerate(block.phases):
            if timing := timings.get((stem(block.name), number)):
                phases[number] = phase.model_copy(update={"at_s": timing[0], "jitter_s": timing[1]})
        blocks.append(block.model_copy(update={"phases": tuple(phases)}))
    return plan.model_copy(update={"blocks": tuple(blocks)})
