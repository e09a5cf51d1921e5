// Going through one recording: the subject's screen, the belief, the help and why it came.
import { get } from "./api.js";
import { button, field, select } from "./controls.js";
import { card, clock, fill, h, muted, notice, props, repeat, row, say, sentence } from "./dom.js";
import { BRIGHT, HELP, MUTED, PACE, line, penOn, readings, subjectsScreen } from "./drawing.js";
import { job, launch } from "./jobs.js";

const SHADES = { practice: "#1f3d33", easy: "#1f3557", difficult: "#553a22", rest: "#332c4d" };
const TOP = 22, HELP_PX = 6, FRAME_MS = 50;

function drawTimeline(canvas, timeline) {
  const pen = penOn(canvas), [width, height] = [canvas.clientWidth, canvas.clientHeight], floor = height - 3 * HELP_PX - 4;
  const x = (t_s) => (width * t_s) / timeline.seconds, y = (belief) => TOP + (floor - TOP) * (1 - belief);
  const fastest = Math.max(1, ...timeline.paces.map(([, pace]) => pace));
  for (const { name, levels, span_s: [start, end] } of timeline.blocks.filter((block) => block.label)) {
    for (const [since, label] of levels) {
      pen.fillStyle = SHADES[label] ?? "#3a3d2a";
      pen.fillRect(x(since), 0, x(end - since), height);
    }
    pen.fillStyle = MUTED;
    if (pen.measureText(name).width + 6 < x(end - start)) pen.fillText(name, x(start) + 4, 14);
    const beliefs = timeline.beliefs.filter(([t_s]) => t_s >= start && t_s < end);
    if (beliefs.length && timeline.threshold) line(pen, [[x(start), y(timeline.threshold)], [x(end), y(timeline.threshold)]], MUTED, 1, [3, 4]);
    line(pen, beliefs.map(([t_s, belief]) => [x(t_s), y(belief)]), BRIGHT, 1.5);
    const paces = timeline.paces.filter(([t_s]) => t_s >= start && t_s < end);
    if (paces.length) paces.unshift([start, 1]);
    line(pen, paces.flatMap(([t_s, pace], at) => [t_s, paces[at + 1]?.[0] ?? end].map((t) => [x(t), y(pace / fastest)])), PACE, 1.5);
  }
  pen.fillStyle = HELP;
  for (const { step, span_s: [start, end] } of timeline.help) pen.fillRect(x(start), height - step * HELP_PX, Math.max(1, x(end - start)), step * HELP_PX);
}

/** Each step up of help, as a button that goes there. The reasons come a little later than the timeline. */
function onsets(signal, recording, timeline, goTo) {
  const rises = timeline.help.filter((span, at, all) => !(all[at - 1]?.span_s[1] === span.span_s[0] && all[at - 1].step > span.step));
  if (!rises.length) return muted("No help was given in this session.");
  const reasons = rises.map(() => h("span")), errors = h("div");
  const list = h("div.stack.onsets", rises.map(({ name, span_s: [start] }, at) =>
    row(button(".small", `${clock(start)} ${name}`, errors, () => goTo(start + 0.1)), reasons[at])));
  if (timeline.scheduled) return [muted("Help came by a schedule, whatever the subject did."), list];
  if (timeline.controlled) return [muted("Help came when the subject asked for it, or accepted it."), list];
  const explanation = job(signal, {
    name: "explain",
    working: "Working out why.",
    concerns: (about) => about.recording === recording,
    show: ({ help }) => rises.forEach(({ span_s: [start] }, at) =>
      say(reasons[at], sentence(help.find((onset) => Math.abs(onset.session_s - start) < 0.01)?.why ?? ""))),
  });
  launch("explain", { recording }).catch((error) => fill(errors, notice("bad", error.message)));
  return [list, errors, explanation.status];
}

function player(signal, recording, timeline) {
  const canvas = h("canvas", props({ ariaHidden: "true" })), where = h("h3"), errors = h("div");
  const slider = h("input", props({ type: "range", ariaLabel: "Time in the session", min: 0, max: timeline.seconds, step: "any" }));
  const screen = subjectsScreen(), figures = readings(), goTo = (at_s) => { slider.value = at_s; };
  let playing = false, shown_s = null, last_ms = performance.now();
  const play = button(".primary", "Play", errors, () => { playing = !playing; });
  slider.onkeydown = (event) => {
    const step_s = { ArrowLeft: -1, ArrowRight: 1, PageDown: -15, PageUp: 15 }[event.key];
    if (!step_s) return;
    event.preventDefault();
    goTo(slider.valueAsNumber + step_s);
  };
  goTo(timeline.blocks.find((block) => block.label && !["practice", "rest"].includes(block.label))?.span_s[0] + 1 || 0);
  new ResizeObserver(() => { drawTimeline(canvas, timeline); shown_s = null; }).observe(canvas);

  // One request at a time, for wherever the slider then is: dragging cannot build up a queue.
  repeat(signal, async () => {
    const passed_s = (-last_ms + (last_ms = performance.now())) / 1000;
    if (playing) goTo(slider.valueAsNumber + passed_s);
    playing &&= slider.valueAsNumber < timeline.seconds - 0.01;
    say(play, playing ? "Stop" : "Play");
    if (shown_s === slider.valueAsNumber) return FRAME_MS;
    const at_s = (shown_s = slider.valueAsNumber);
    try {
      const scene = await get("frame", { recording, at_s });
      say(where, (slider.ariaValueText = `${clock(at_s)} of ${clock(timeline.seconds)} · ${scene.block}`));
      screen.show(scene);
      const since_s = timeline.blocks.findLast(({ span_s }) => span_s[0] <= at_s)?.span_s[0];
      figures.show({ ...scene, pace: timeline.paces.findLast(([t_s]) => t_s >= since_s && t_s <= at_s)?.[1] });
      fill(errors);
    } catch (error) {
      playing = false;
      fill(errors, notice("bad", error.message));
    }
    return FRAME_MS / 2;
  });
  return [
    h("div.columns.replayed", h("div", screen.parts),
      h("div.stack", row(play, where), figures.element, h("h3", "When help came, and why"), onsets(signal, recording, timeline, goTo))),
    h("div.scrub", canvas, slider),
    h("small.muted", "Brown stretches are difficult. The white line is the belief that help is due, the dashed one its threshold, and light blue bars are help. ",
      timeline.paces.length > 0 && "The yellow line is the pace of traffic. ", "Drag, or use the arrow keys."),
    errors,
  ];
}

export function scrubberCard(signal, sessions) {
  const twice = (subject) => sessions.filter((session) => session.subject === subject).length > 1;
  const chosen = select("recording", sessions.map(({ recording, subject }) => [recording, twice(subject) ? `${subject} (${recording})` : subject]));
  const errors = h("div"), stage = h("div.stack");
  let life = new AbortController();
  async function open() {
    life.abort();
    const own = AbortSignal.any([signal, (life = new AbortController()).signal]), recording = chosen.value;
    fill(stage, h("progress", props({ ariaLabel: "Reading the recording" })));
    const timeline = await get("timeline", { recording }).finally(() => fill(stage));
    fill(stage, player(own, recording, timeline)).parentElement.scrollIntoView();
  }
  return card("Replay", h("div.row.fields", field("The session of", chosen), button("", "Show", errors, open)), errors, stage);
}
