// The subject's screen, and traces, on canvases.
import { fixed, h, props, say } from "./dom.js";

export const HELP = "#6ee2f0", MUTED = "#a4b1c4", BRIGHT = "#eef2f7", PACE = "#fcd838";
const FINGER = "#ffb266", SCOPE = "#141c29", DARK = "#0e131c";
const AIRPLANE = new Path2D("M29 0L22 4L7 4L-7 26L-13 26L-6 4L-18 3L-23 11L-27 11L-24 0L-27-11L-23-11L-18-3L-6-4L-13-26L-7-26L7-4L22-4Z");
const SIGNALS = { bvp: "Pulse", eda: "Skin conductance" };
const rgb = (colour) => `rgb(${colour.join(",")})`;

/** A pen on the cleared canvas, sharp at any size. One unit is a CSS pixel, or `across` of them span the canvas. */
export function penOn(canvas, across = canvas.clientWidth) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (width && (canvas.width !== width || canvas.height !== height)) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.scale(canvas.width / across, canvas.width / across);
  pen.font = "12px Inter";
  return pen;
}

export function line(pen, points, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.stroke();
}

export function disc(pen, [x, y], radius, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function drawField(canvas, field) {
  const pen = penOn(canvas, 1920);
  Object.assign(pen, { font: "600 38px Inter", textAlign: "center", textBaseline: "middle" });
  for (const [[x, y], colour] of field.airports) {
    pen.fillStyle = rgb(colour);
    pen.fillRect(x - field.size / 2, y - field.size / 2, field.size, field.size);
  }
  if (field.route) line(pen, field.route, HELP, 8, [12, 18]);
  for (const [at, colour, cued, [dx, dy]] of field.airplanes) {
    if (cued) disc(pen, at, field.radius + 20, HELP);
    disc(pen, at, field.radius + (cued ? 12 : 5), SCOPE);
    disc(pen, at, field.radius, rgb(colour));
    const placed = new Path2D();
    placed.addPath(AIRPLANE, new DOMMatrix().translate(...at).rotateFromVector(dx, dy).scale(field.radius / 40));
    pen.fillStyle = DARK;
    pen.fill(placed);
  }
  for (const [[x, y], colour] of field.lights) {
    pen.fillStyle = "#4e607c";
    pen.fillRect(x - 52, y - 52, 104, 104);
    disc(pen, [x, y], 32, rgb(colour));
  }
  line(pen, field.path, FINGER, 6);
  pen.fillStyle = DARK;
  for (const [[x, y], , word] of field.airports) pen.fillText(word.toUpperCase(), x, y - field.size / 4, field.size - 12);
  for (const [[x, y, width, height], words, lit] of field.panels) {
    pen.fillStyle = lit ? PACE : "#2b3750";
    pen.fillRect(x, y, width, height);
    pen.fillStyle = lit ? DARK : BRIGHT;
    pen.fillText(words, x + width / 2, y + height / 2, width - 12);
  }
}

/** What the subject sees: the airfield, or a page's words. */
export function subjectsScreen() {
  const canvas = h("canvas.field", props({ role: "img", ariaLabel: "The airfield" })), page = h("div.screen");
  function show(scene) {
    canvas.hidden = !scene.field;
    page.hidden = Boolean(scene.field);
    if (scene.field) drawField(canvas, scene.field);
    else say(page, (scene.page ?? ["The subject’s screen is hidden", "Help or a briefing on it would give the condition away."]).join("\n\n"));
  }
  return { parts: [canvas, page], show };
}

export function readings() {
  const belief = h("dd"), help = h("dd"), assigned = h("dd");
  const pairs = [["Belief that help is due", belief], ["Help", help], ["Airplanes assigned", assigned]];
  const pace = h("dd"), paced = h("div", props({ hidden: true }), h("dt", "Pace of traffic"), pace);
  function show(scene) {
    say(belief, fixed(scene.belief));
    say(help, scene.help ?? "–");
    say(assigned, scene.assigned ?? "–");
    say(pace, `${fixed(scene.pace)} ×`);
    paced.hidden = scene.pace == null;
  }
  return { element: h("dl.readings", pairs.map(([name, value]) => h("div", h("dt", name), value)), paced), show };
}

/** A trace with its quality, for each signal. Those that `show` is not given are hidden. */
export function sensorTraces(kind) {
  const panels = Object.entries(SIGNALS).map(([signal, name]) => {
    const verdict = h("span"), canvas = h("canvas.strip", props({ role: "img", ariaLabel: `The trace: ${name}` }));
    return { signal, verdict, canvas, element: h(`${kind}#${signal}`, props({ hidden: true }), h("div.row.ends", h("h3", name), verdict), canvas) };
  });
  const show = (sensors) => panels.forEach((panel) => drawSensor(panel, sensors.find((sensor) => sensor.signal === panel.signal)));
  return { parts: panels.map((panel) => panel.element), show };
}

function drawSensor({ element, verdict, canvas }, sensor) {
  element.hidden = !sensor;
  if (!sensor) return;
  const pen = penOn(canvas), [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const quality = sensor.quality == null ? "" : `quality ${Math.round(100 * sensor.quality)}%`;
  const settling = sensor.reason.startsWith("too short"), poor = sensor.lost || !(settling || sensor.quality >= 0.8);
  const words = sensor.lost ? ["LOST"] : settling ? ["settling"] : [quality, poor && sensor.reason];
  say(verdict, [...words, sensor.simulated && "not from a sensor"].filter(Boolean).join(", "));
  verdict.classList.toggle("poor", poor);
  if (!sensor.trace.length) return;
  const values = sensor.trace.map(([, value]) => value), low = Math.min(...values), high = Math.max(...values);
  const point = ([t, value]) => [width * (1 + t / sensor.seconds), 21 + (height - 26) * (1 - (value - low) / (high - low || 1))];
  line(pen, sensor.trace.map(point), poor ? FINGER : HELP, 1.5);
  pen.fillStyle = MUTED;
  pen.fillText(`last ${sensor.seconds} s${sensor.signal === "eda" ? `, ${fixed(low)} to ${fixed(high)} µS` : ""}`, 8, 15);
}
