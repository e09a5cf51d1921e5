// A running session, as both the monitor and the console show it.
import { fill, fixed, h, notice, onChange, props, repeat, say, table } from "./dom.js";
import { BRIGHT, HELP, MUTED, disc, line, penOn, readings, sensorTraces, subjectsScreen } from "./drawing.js";

const POLL_MS = 150, IDLE_MS = 700, TROUBLE_MS = 3000;
const TONES = { running: "good", paused: "warn", complete: "info", stopped: "warn", silent: "bad", interrupted: "bad", "not started": "bad", error: "bad", offline: "bad" };
const STROKE_COLUMNS = ["Stroke", "Level", "Outcome", "Energy (10⁸)", "Delay (s)", "Duration (s)", "p stroke", "p state"];

function drawBeliefs(canvas, state) {
  const pen = penOn(canvas), [width, height] = [canvas.clientWidth, canvas.clientHeight];
  if (state.belief == null) {
    pen.fillStyle = MUTED;
    return pen.fillText(state.blind ? "Hidden with the conditions." : "The belief is drawn here during a scored game.", 10, 20);
  }
  const now = state.block_s - state.left_s, span = Math.max(state.block_s, ...state.beliefs.map(([t]) => t));
  const point = (t, p) => [(width * t) / span, 6 + (height - 12) * (1 - p)];
  if (state.threshold) {
    line(pen, [point(0, state.threshold), point(span, state.threshold)], HELP, 1, [5, 5]);
    Object.assign(pen, { fillStyle: HELP, textAlign: "right" });
    pen.fillText("threshold", width - 8, point(0, state.threshold)[1] + 14);
  }
  const steps = state.beliefs.flatMap(([t, p], i) => [point(t, p), point(state.beliefs[i + 1]?.[0] ?? Math.max(t, now), p)]);
  line(pen, steps, BRIGHT, 2);
  disc(pen, point(Math.max(now, state.beliefs.at(-1)?.[0] ?? 0), state.belief), 4, BRIGHT);
}

function strokeTable(strokes) {
  const cells = ({ stroke, label, outcome, features, p_stroke, p_state }) =>
    [stroke, label, outcome.replaceAll("_", " "), ...[features.energy / 1e8, features.delay, features.duration, p_stroke, p_state].map(fixed)];
  const element = table("figures", STROKE_COLUMNS, strokes.map(cells).reverse());
  element.tBodies[0].id = "strokes";
  return element;
}

function alertOf(state, remedy) {
  if (state.status === "silent") return `Nothing is being recorded. ${remedy}`;
  const live = ["running", "paused"].includes(state.status);
  if (live && state.sensors.some((sensor) => sensor.lost)) return "A sensor is lost. The game goes on without it, and takes it back when it returns.";
  if (live && !state.sound) return "There is no sound: the subject cannot hear the warning tone.";
  return (state.status !== "waiting" && state.message) || "";
}

/** `ask` fetches the state. `remedy` is for a game that has gone silent. The console adds its `controls` and its `notices`. */
export function liveView({ signal, ask, remedy, controls, notices }) {
  const subject = h("h1#subject"), about = h("span#about"), note = h("span#note"), status = h("strong#status", props({ role: "status" }));
  const block = h("h2"), left = h("span"), frames = h("p.muted"), strokes = h("section.card"), alert = h("div");
  const beliefs = h("canvas.strip", props({ role: "img", ariaLabel: "The belief through this game" }));
  const screen = subjectsScreen(), figures = readings(), sensors = sensorTraces("section.card");
  const session = h("div.columns#session", props({ hidden: true }),
    h("div.stack", h("section.card", h("div.row.ends", block, left), screen.parts, frames)),
    h("div.stack", h("section.card", figures.element, beliefs), sensors.parts));
  const showAlert = onChange((text) => fill(alert, text && notice("bad", text)));
  const showStrokes = onChange((rows) => fill(strokes, rows.length > 0 && [h("h3", "Latest strokes"), strokeTable(rows)]));

  function show(state) {
    say(status, state.status);
    status.className = `tag ${TONES[state.status] ?? "plain"}`;
    showAlert(alertOf(state, remedy));
    if (state.status === "offline") return;
    session.hidden = state.tick == null;
    say(subject, state.subject ?? "Live");
    say(note, state.note ?? "");
    const traits = [state.simulated && "SIMULATED PLAYER", state.protocol, state.condition && `condition ${state.condition}`, state.assist && `mode ${state.assist}`];
    say(about, state.status === "waiting" ? state.message : traits.filter(Boolean).join(" · "));
    if (state.tick == null) return;
    document.body.dataset.tick = state.tick;
    say(block, state.block == null ? "The blocks differ by condition" : `${state.block}${state.label && state.label !== state.block ? ` (${state.label})` : ""} · ${state.place} of ${state.places}`);
    say(left, state.block == null ? "" : state.left_s == null ? "at the subject’s pace" : `${Math.ceil(state.left_s)} s left`);
    const { shown, dropped, longest_ms } = state.frames;
    say(frames, shown ? `Frames: ${dropped} of ${shown} dropped, longest ${Math.round(longest_ms)} ms` : "");
    frames.classList.toggle("poor", dropped > 0.02 * shown);
    screen.show(state);
    figures.show(state);
    drawBeliefs(beliefs, state);
    sensors.show(state.sensors);
    showStrokes(state.strokes);
    const shorter = session.children[state.sensors.length ? 0 : 1];
    if (strokes.parentElement !== shorter) shorter.append(strokes);
  }

  repeat(signal, async () => {
    const state = await ask();
    show(state);
    return ["error", "offline"].includes(state.status) ? TROUBLE_MS : ["running", "paused", "opening"].includes(state.status) ? POLL_MS : IDLE_MS;
  });
  const heading = h("div.grow", subject, h("p.row.muted", about, note));
  return h("div.stack", h("div.row", heading, status, controls), alert, notices, session);
}
