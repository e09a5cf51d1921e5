"""Trying a lab's parts before a subject meets them. Each is run twice, and must do the same both times."""

from pathlib import Path

import numpy as np

from adaptation.chance import Chance
from adaptation.ticks import ticks
from classifiers.models import lab_classifier
from classifiers.models.model import Model
from game.players.manners import Manner
from game.players.player import Player
from game.players.traits import PERFECT, Traits
from game.session import Session, parts_of
from holdshort_base.parts.code import Source
from holdshort_base.parts.faults import PartError
from holdshort_base.parts.part import Part
from levels.files import SHIPPED
from levels.level import Level
from levels.plan import Block, Phase, Plan
from levels.resolve import resolve

_PLAYABLE_TICKS = ticks(10)
# So that success, failure and everything between are met, early and late in a game.
_SOMEONE = Traits.draw(Chance("trial"))
_PLAYERS: tuple[tuple[Traits, Manner], ...] = ((PERFECT, "usual"), (_SOMEONE, "usual"), (_SOMEONE, "misunderstanding"))


def try_parts(plan: Plan, model: Model | None) -> None:
    """Simulated players play each different game, and a second session is given the same touches."""
    if not (own := parts_of(plan, model)):
        return
    files = ", ".join(dict.fromkeys(str(part.origin) for _, part in own))
    games = {
        (tuple(phase.rules for phase in game.phases), game.practice, game.help, game.ticks): game for game in plan.games
    }
    plan = plan.model_copy(update={"blocks": (*games.values(), plan.blocks[-1])})
    for traits, manner in _PLAYERS:
        session, player, run = Session(plan, 1, model), Player(traits, "trial", plan.text, manner), []
        while not session.complete:
            inputs = player.act(session.tick, session.view)
            run.append((inputs, events := session.step(inputs)))
            for event in events:
                if event["type"] == "part_failed":
                    raise PartError(event["message"])
                if (
                    traits is PERFECT
                    and event["type"] == "block_end"
                    and event.get("assigned") == 0
                    and session.plan.blocks[session.index - 1].ticks > _PLAYABLE_TICKS
                ):
                    raise PartError(
                        f"{files}: a faultless player assigned no airplane in the game {event['name']}. Does refusal() "
                        "ever return None? Colours are the numbers 0, 1 and 2."
                    )
        twin = Session(plan, 1, model)
        for inputs, events in run:
            block = twin.block.name
            if (again := twin.step(inputs)) != events:
                what = next((a["type"] for a, b in zip(events, again, strict=False) if a != b), "events")
                raise PartError(
                    f"{files}: two runs with the same touches differ in the game {block} (first in: {what}), so "
                    "recordings would not verify. A part may use no clock and no chance but those it is handed, and "
                    "may keep nothing outside `self`."
                )


def try_level(level: Level, rules: Part | None) -> None:
    """By itself, in a game without help."""
    if rules:
        plan, phase = (
            resolve(SHIPPED / "protocols" / "demo.toml", assist="off"),
            Phase(tick=0, level=level, rules=rules),
        )
        game = Block(kind="game", name=level.stroke_label, ticks=ticks(level.duration_s), phases=(phase,))
        try_parts(plan.model_copy(update={"blocks": (game, plan.blocks[-1])}), None)


def try_classifier(path: Path) -> None:
    if "predict_proba" not in (text := Source.read(path).text) and "holdshort." in text:
        raise PartError(
            f"{path}: only a classifier is tried by its file. Check the level or protocol that names this part."
        )
    part, chance = lab_classifier.CLASSIFIERS.find(str(path), {}, None), np.random.default_rng(0)
    y = np.arange(200) % 2 == 1
    x = chance.standard_normal((len(y), 3)) + y[:, None]
    lab_classifier.refit(part, lab_classifier.export(lab_classifier.fit(lab_classifier.make(part), x, y), x, y))
