"""A game block: fingers become strokes, which the airfield judges and the adaptive loop measures."""

import copy
from collections import deque
from functools import partial

from adaptation.chance import Chance
from adaptation.loop import AdaptiveLoop, Parts
from adaptation.policy import CONTROLLED, HELPING
from adaptation.situation import Decision, Situation
from adaptation.ticks import TICK_HZ
from classifiers.models.table import PRACTICE
from game.activity import Activity, Context
from game.contacts import Contact, Contacts
from game.inputs import Key, Pointer
from game.overlay.overlay import Overlay
from game.overlay.requests import Requests
from game.view import FEEDBACK_S, PAUSE_BUTTON, AirplaneView, Feedback, Field, Solution, View
from holdshort_base.parts.faults import PartError
from holdshort_base.parts.part import Part
from levels.airfield.airfield import Airfield, Verdict
from levels.events import StrokeRecord, Tally
from levels.plan import Block
from levels.traffic import Position

_airplane = partial(tuple.__new__, AirplaneView)  # Twice as quick as its constructor, and made for each in each frame.


class Game(Activity):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        plan, self._log = context.plan, context.log
        self.airfield = Airfield(block.phases[0], seed, plan.help, self._log, plan.play.logs_advice)
        self._changes = {phase.tick: phase for phase in block.phases[1:]}
        self._contacts = Contacts(plan.contacts, self.airfield, context.hands, self._log, self._on_stroke)
        self._strokes = 0
        self._feedback: deque[tuple[str, Position, int]] = deque(maxlen=4)
        self._told: float | None = None  # The belief, as the rules last heard it.

        # In an unassisted block neither decisions nor beliefs reach the airfield, so no help can leak into it.
        self._helps = block.help and plan.assist in HELPING
        controlled = self._helps and plan.assist in CONTROLLED
        tracker = context.tracker
        if tracker:
            tracker.begin_block(block.practice)
        trigger, policy = (plan.trigger, plan.policy) if tracker else (None, None)
        if self._helps and plan.assist in ("always", "yoked"):
            policy = Part(name=plan.assist)
        now = Situation(
            Chance(seed, "help"),
            plan.help,
            schedule=_schedule(block),
            practice=block.practice,
            memory=copy.deepcopy(context.memory),
        )
        self._obeys = self._helps and not controlled  # Otherwise the loop's decisions are only advice.
        self.loop = AdaptiveLoop(Parts(plan.metrics, trigger, policy), now, tracker, context.physiology, self._obeys)
        self._requests = Requests(context, self.loop) if controlled else None
        self._overlay: Overlay | None = None
        if block.probes or controlled:
            self._overlay = Overlay(context, block, seed, self.airfield, self._contacts, self.loop, self._requests)

    @property
    def path(self) -> tuple[Position, ...]:
        """The stroke under way."""
        steering = self._contacts.steering
        return tuple((x, y) for _, x, y in steering.points[-600:]) if steering else ()

    def on_pointer(self, sample: Pointer) -> None:
        if self._overlay and self._overlay.takes(sample):
            return
        if sample.action != "down":
            self._contacts.move(sample)
        elif self._contacts.down(sample, self.context.plan.display.pause_button and PAUSE_BUTTON.holds(*sample[3:])):
            self.context.request = "pause"

    def on_key(self, key: Key) -> None:
        if self._overlay:
            self._overlay.on_key(key)

    def takes_key(self, text: str) -> bool:
        return bool(self._overlay and self._overlay.could_take(text))

    def interrupt(self, cause: str) -> None:
        if self._overlay:
            self._overlay.interrupt(cause)
        if self._contacts.interrupt(cause) or cause == "pause":
            self.loop.interrupt()

    def step(self) -> None:
        airfield, loop, contacts = self.airfield, self.loop, self._contacts
        heeded = 1  # The ticks that count as the player's silence.
        if self._overlay:
            probing = self._overlay.probing
            probing.step()
            if probing.page:
                return
            heeded = 0 if probing.asks else 1
        if contacts.lifted:
            contacts.step()
        if self.tick in self._changes:
            airfield.change_level(self._changes[self.tick])
            self._log.append({"type": "level", "label": airfield.level.stroke_label})
        earlier = loop.decision
        if loop.step(self.tick, len(airfield.waiting), heeded):
            self._decided(earlier, loop.decision)
        if self._requests:
            self._grant(self._requests)
        if airfield.rules.hears_beliefs and self._helps and loop.belief != self._told:
            self._told = loop.belief
            airfield.rules.tell("on_belief", loop.belief)
        if taken := airfield.step():
            self._feedback.append(("taken_over", taken.position(self.tick), self.tick))
        if (steering := contacts.steering) and airfield.help_step > steering.help_step:
            steering.help_step = airfield.help_step
        self.tick += 1
        if self.tick == self.block.ticks:
            contacts.settle()
            if self._overlay:
                self._overlay.interrupt("block_end")
            self.done = True

    def finish(self, completed: bool) -> Tally:
        self._contacts.interrupt("block_end")
        self.airfield.adviser.end()
        if completed and self.context.tracker:
            self.context.tracker.complete_block()
            self.context.memory = self.loop.now.memory
        return {"strokes": self._strokes, "assigned": self.airfield.assigned, "taken_over": self.airfield.taken_over}

    def state(self) -> object:
        airfield, signs = self.airfield, self.airfield.rules.signs
        airplanes = [(a.number, a.position(self.tick), a.colour, a.airport) for a in airfield.airplanes]
        state = self.tick, airplanes, signs[:] if signs.notice else signs[:3], airfield.help_step
        return (*state, self._overlay.probing.state()) if self._overlay else state

    def view(self) -> View:
        if self._overlay and (page := self._overlay.probing.page):
            return page
        airfield, display = self.airfield, self.context.plan.display
        try:
            route = airfield.route(cued := airfield.cued())
        except PartError as error:
            cued, route, self.failure = [], None, str(error)
        tick, held, marked = self.tick, airfield.held, set(cued)
        ages = ((outcome, at, (self.tick - tick) / TICK_HZ) for outcome, at, tick in self._feedback)
        return Field(
            palette=self.context.palette,
            level=airfield.level,
            airports=tuple(airfield.centres),
            signs=airfield.rules.signs,
            airplanes=tuple(
                [
                    _airplane(
                        (
                            a.number,
                            a.position(tick),
                            a.velocity,
                            a.colour,
                            a.airport is not None,
                            a is held,
                            a in marked,
                        )
                    )
                    for a in airfield.airplanes
                ]
            ),
            route=route,
            trail=self.path if display.show_trail else (),
            feedback=tuple(Feedback(*item) for item in ages if item[2] < FEEDBACK_S),
            time_left=1 - self.tick / self.block.ticks,
            score=airfield.assigned if display.show_score else None,
            solve=self._solve,
            belief=self.loop.belief if display.show_belief else None,
            reasons=display.show_reasons or (self.block.practice and self.context.plan.pages.practice_reasons),
            panels=self._overlay.panels() if self._overlay else None,
        )

    def _solve(self) -> Solution:
        rules = self.airfield.rules
        try:
            return Solution(rules.difficulty, {a.number: rules.airports(a) for a in self.airfield.waiting})
        except PartError as error:
            self.failure = str(error)
            return Solution(0.0, {airplane.number: [] for airplane in self.airfield.waiting})

    def _on_stroke(self, stroke: Contact, verdict: Verdict, label: str) -> None:
        self._feedback.append((verdict.outcome, stroke.at, self.tick))
        measured, unavailable = self.loop.measure(stroke.points, verdict.outcome == "assigned", verdict.outcome)
        self._strokes += 1
        record: StrokeRecord = {
            "type": "stroke",
            "stroke": self._strokes,
            "label": PRACTICE if self.block.practice else label,
            "contact": stroke.numbers[0],
            "t_down": stroke.points[0][0],
            "t_up": stroke.points[-1][0],
            "outcome": verdict.outcome,
            "airplane": verdict.airplane,
            "airport": verdict.airport,
            "lured": verdict.lured,
            "help": stroke.help_step,
            "features": dict(measured.features),
        }
        if joined := stroke.numbers[1:]:
            record["joined"] = joined
        if unavailable:
            record["unavailable"] = unavailable
        self._log.append(record)
        if found := measured.prediction:
            self._log.append(
                {
                    "type": "prediction",
                    "stroke": self._strokes,
                    "p_stroke": found.p_stroke,
                    "p_state": found.p_state,
                    "scorer": found.scorer,
                }
            )
        self.loop.hear(measured)
        self.airfield.rules.tell("on_stroke", measured if self._helps else measured._replace(prediction=None))

    def _decided(self, earlier: Decision, decision: Decision) -> None:
        if decision.step != earlier.step:
            step, belief = decision.step, self.loop.belief
            self._log.append({"type": "help" if self._obeys else "advice", "step": step, "belief": belief})
        if self._obeys:
            self.airfield.obey(decision)

    def _grant(self, requests: Requests) -> None:
        """The help that the subject has asked for or accepted."""
        requests.follow_advice()
        if (step := requests.step) != self.airfield.help_step:
            self._log.append({"type": "help", "step": step, "belief": self.loop.belief})
            self.loop.now.step = step
            self.airfield.obey(Decision(step))


def _schedule(block: Block) -> list[tuple[int, Decision]]:
    """A partner's steps and paces, as one list of decisions."""
    steps, paces, schedule = dict(block.yoke), dict(block.yoke_pace), [(0, Decision())]
    for tick in sorted({*steps, *paces}):
        last = schedule[-1][1]
        schedule.append((tick, Decision(steps.get(tick, last.step), paces.get(tick, last.pace))))
    return schedule
