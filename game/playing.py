"""A game block: fingers become strokes, which the airfield judges and the adaptive loop measures."""

from collections import deque
from dataclasses import dataclass

from adaptation.detector import Prediction
from adaptation.loop import AdaptiveLoop, Decision, Measurement
from adaptation.metrics import Point
from adaptation.policy import AdaptivePolicy, ScheduledPolicy
from adaptation.ticks import TICK_HZ
from classifiers.table import PRACTICE, baseline_of
from game.activity import Activity, Context
from game.inputs import Pointer
from game.view import PAUSE_BUTTON, AirplaneView, Feedback, Field
from levels.airfield import Airfield
from levels.plan import Block
from levels.rules import Event
from levels.traffic import Position

FEEDBACK_S = 0.9
_ABANDONED_S = 1.5  # A contact this long silent yields to a new one: its lift may have been lost.


@dataclass
class _Stroke:
    contact: int
    points: list[Point]
    help_step: int


class Game(Activity):
    def __init__(self, context: Context, block: Block, seed: str) -> None:
        super().__init__(context, block, seed)
        plan, self._log = context.plan, context.log
        self.airfield = Airfield(block.phases[0].level, seed, plan.help.take_over_s, self._log)
        self._changes = {phase.tick: phase.level for phase in block.phases[1:]}
        self._stroke: _Stroke | None = None
        self._judged: Event = {}
        self._features: list[dict[str, float]] = []
        self._feedback: deque[tuple[str, Position, int]] = deque(maxlen=4)

        model = None if block.practice or plan.assist == "off" else context.model
        helps = block.help and plan.assist in ("adaptive", "always", "yoked")
        policy: AdaptivePolicy | ScheduledPolicy | None = AdaptivePolicy(plan.help, model.thresholds) if model else None
        if helps and plan.assist != "adaptive":
            policy = ScheduledPolicy(block.yoke if plan.assist == "yoked" else [(0, plan.help.always_step)])
        baseline = {name: baseline_of(values) for name, values in context.practice.items()}
        self.loop = AdaptiveLoop(model, baseline, policy, context.physiology)
        self.loop.measured.subscribe(self._on_measured)
        if self.loop.detector:
            self.loop.detector.predicted.subscribe(self._on_predicted)
        # In an unassisted block the airfield never subscribes, so no help can leak into it.
        self._decision_type = "help" if helps else "advice"
        self.loop.decided.subscribe(self._on_decided)
        if helps:
            self.loop.decided.subscribe(self.airfield.on_help)

    @property
    def path(self) -> tuple[Position, ...]:
        """The stroke under way."""
        return tuple((x, y) for _, x, y in self._stroke.points[-600:]) if self._stroke else ()

    def on_pointer(self, sample: Pointer) -> None:
        action, contact, t, x, y = sample
        stroke = self._stroke
        if action == "down":
            self._press(sample)
        elif stroke and contact == stroke.contact:
            stroke.points.append((t, x, y))
            if action == "move":
                self.airfield.drag((x, y))
            else:
                self._lift(stroke, (x, y))

    def interrupt(self, cause: str) -> None:
        if self._stroke or cause == "pause":
            self.loop.interrupt()
        self._cancel(cause)

    def step(self) -> None:
        airfield = self.airfield
        if self.tick in self._changes:
            airfield.change_level(self._changes[self.tick])
            self._log.append({"type": "level", "label": airfield.level.stroke_label})
        self.loop.step(self.tick, bool(airfield.waiting))
        if taken := airfield.step():
            self._feedback.append(("taken_over", taken.position(self.tick), self.tick))
        if self._stroke and airfield.help_step > self._stroke.help_step:
            self._stroke.help_step = airfield.help_step
        super().step()

    def finish(self, completed: bool) -> Event:
        self._cancel("block_end")
        if self.block.practice and completed:
            for features in self._features:
                for name, value in features.items():
                    self.context.practice.setdefault(name, []).append(value)
        airfield = self.airfield
        return {"strokes": len(self._features), "assigned": airfield.assigned, "taken_over": airfield.taken_over}

    def state(self) -> object:
        airfield = self.airfield
        airplanes = [(a.number, a.position(self.tick), a.colour, a.airport) for a in airfield.airplanes]
        return self.tick, airplanes, tuple(airfield.rules.signs), airfield.help_step

    def view(self) -> Field:
        airfield, display, detector = self.airfield, self.context.plan.display, self.loop.detector
        cued = airfield.cued()
        ages = ((outcome, at, (self.tick - tick) / TICK_HZ) for outcome, at, tick in self._feedback)
        return Field(
            palette=self.context.palette,
            level=airfield.level,
            airports=tuple(airfield.centres),
            signs=airfield.rules.signs,
            airplanes=tuple(
                AirplaneView(
                    a.number,
                    a.position(self.tick),
                    a.velocity,
                    a.colour,
                    a.airport is not None,
                    a is airfield.held,
                    a in cued,
                )
                for a in airfield.airplanes
            ),
            route=airfield.route(),
            trail=self.path if display.show_trail else (),
            feedback=tuple(Feedback(*item) for item in ages if item[2] < FEEDBACK_S),
            time_left=1 - self.tick / self.block.ticks,
            score=airfield.assigned if display.show_score else None,
            belief=detector.belief if detector and display.show_belief else None,
        )

    def _press(self, sample: Pointer) -> None:
        _, contact, t, x, y = sample
        airfield, stroke = self.airfield, self._stroke
        on_airplane = airfield.airplane_at((x, y)) is not None
        if stroke:
            # One stroke at a time. But a resting palm, or a lift that never came, must not lock the player out.
            abandoned = airfield.held is None or t - stroke.points[-1][0] > _ABANDONED_S
            if contact != stroke.contact and not (on_airplane and abandoned):
                return
            self._cancel("replaced")
        if self.context.plan.display.pause_button and not on_airplane and PAUSE_BUTTON.holds(x, y):
            self.context.request = "pause"
            return
        self._stroke = _Stroke(contact, [(t, x, y)], airfield.help_step)
        airfield.press((x, y))

    def _lift(self, stroke: _Stroke, at: Position) -> None:
        self._stroke = None
        label = PRACTICE if self.block.practice else self.airfield.level.stroke_label
        verdict = self.airfield.lift(at)
        self._feedback.append((verdict.outcome, at, self.tick))
        self._judged = {
            "type": "stroke",
            "stroke": len(self._features) + 1,
            "label": label,
            "contact": stroke.contact,
            "t_down": stroke.points[0][0],
            "t_up": stroke.points[-1][0],
            **verdict._asdict(),
            "help": stroke.help_step,
        }
        self.loop.add_stroke(stroke.points)

    def _cancel(self, cause: str) -> None:
        if self._stroke:
            self._stroke = self.airfield.held = None
            self._log.append({"type": "stroke_cancelled", "cause": cause})

    def _on_measured(self, measurement: Measurement) -> None:
        self._features.append(measurement.features)
        missing = {"unavailable": measurement.unavailable} if measurement.unavailable else {}
        self._log.append({**self._judged, "features": measurement.features, **missing})

    def _on_predicted(self, prediction: Prediction) -> None:
        self._log.append({"type": "prediction", "stroke": len(self._features), **prediction._asdict()})

    def _on_decided(self, decision: Decision) -> None:
        belief = decision.belief if self.loop.detector else None
        self._log.append({"type": self._decision_type, "step": decision.step, "belief": belief})
