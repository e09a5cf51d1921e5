// The display and the sensors, their traces, and what `doctor` finds.
import { request } from "./api.js";
import { attempt, button, field, select, tick } from "./controls.js";
import { card, dated, fill, h, muted, notice, onChange, row, sentence, tag } from "./dom.js";
import { sensorTraces } from "./drawing.js";
import { job, launch, onPulse, pulse, warnings } from "./jobs.js";
import { choose, redraw, study } from "./study.js";

const FRESH_S = 300; // An older list of devices is made again.
const STATUSES = { ok: ["good", "OK"], warning: ["warn", "Warning"], problem: ["bad", "Problem"], skipped: ["plain", "Skipped"] };
const UNITS = [["", "As the sensor states"], ["uS", "µS"], ["nS", "nS"], ["mS", "mS"], ["S", "S"], ["kohm", "kΩ"], ["ohm", "Ω"]];

/** Each channel, named as --bvp and --eda take it. */
function channelsOf(streams) {
  return streams.filter((stream) => stream.numeric).flatMap((stream) => {
    const twinned = streams.filter((other) => other.name === stream.name).length > 1, name = twinned ? stream.source_id : stream.name;
    if (stream.channels.length === 1) return [[name, `${name} (${stream.type})`]];
    return stream.channels.map(({ label }, at) => [`${name}:${at + 1}`, `${name}: ${label || `channel ${at + 1}`}`]);
  });
}

/** A choice that was made earlier stays in its list, though the device may now be unplugged. */
const including = (options, value, text) => (value == null || options.some(([own]) => own === value) ? options : [...options, [value, text]]);

/** Traces of the chosen sensors. They are let go when a session starts, and when the view is left. */
function traces(signal) {
  const panels = sensorTraces("div"), messages = h("div.stack");
  const tell = onChange(({ error, warned, waiting }) => fill(messages, waiting && muted("Connecting to the sensors…"), error && notice("bad", error), warnings(warned)));
  let life = new AbortController();
  async function follow() {
    life.abort();
    const ended = AbortSignal.any([signal, (life = new AbortController()).signal]);
    const waiting = Boolean(study.choices.bvp || study.choices.eda) && !pulse.running;
    panels.show([]);
    tell({ waiting });
    if (!waiting) return;
    try {
      const reader = (await request("api/traces", { signal: ended })).body.pipeThrough(new TextDecoderStream()).getReader();
      for (let rest = "", piece; !(piece = await reader.read()).done; ) {
        const lines = (rest + piece.value).split("\n");
        rest = lines.pop();
        if (!lines.length) continue;
        const look = JSON.parse(lines.at(-1));
        panels.show(look.sensors ?? []);
        tell({ error: look.error, warned: look.warnings });
        if (look.error) return;
      }
      throw new Error("The traces have stopped. Choose “Look for devices” to try again.");
    } catch (error) {
      if (!ended.aborted) tell({ error: error.message });
    }
  }
  const onSession = onChange(follow);
  onPulse(signal, ({ running }) => onSession(running));
  return { parts: [messages, panels.parts], follow };
}

function findings(result, { began_unix_s }) {
  const finding = ({ check, status, detail, remedy }) =>
    [tag(...STATUSES[status]), h("div", h("p", h("strong", `${sentence(check)}: `), detail), remedy && muted(remedy))];
  const [tone, verdict] = !result.ok ? ["bad", "Mend the problems before a session."]
    : result.checks.some(({ status }) => status === "warning") ? ["warn", "Read the warnings before a session."] : ["good", "No problem found."];
  return [notice(tone, `${verdict} Checked ${dated(began_unix_s)}.`), h("div.findings", result.checks.map(finding))];
}

export function equipmentCard(signal) {
  const errors = h("div"), lists = h("div.row.fields"), unit = h("div"), live = traces(signal), found = { displays: [], channels: [] };
  const set = (changes) => attempt(errors, () => choose(changes));
  const sensed = () => Boolean(study.choices.bvp || study.choices.eda);
  async function setSensor(changes) {
    const before = sensed();
    await set(changes);
    if (sensed() === before) live.follow();
    else redraw(); // Some blocks of the timeline are played only with sensors.
  }
  function drawLists() {
    const { display, bvp, eda, eda_unit } = study.choices;
    const displays = including(found.displays.map(([w, tall], at) => [at + 1, `${at + 1}: ${w} × ${tall}`]), display, `Display ${display}`);
    const sensor = (key, label, value) => field(label,
      select(key, [["", "None"], ...including(found.channels, value, `${value} (not found)`)], value ?? "", (name) => setSensor({ [key]: name || null })), ".grow");
    fill(lists,
      field("The subject’s display", select("display", displays, display, (number) => set({ display: Number(number) })), ".grow"),
      sensor("bvp", "Pulse", bvp),
      sensor("eda", "Skin conductance", eda));
    fill(unit, field("Unit of skin conductance", select("unit", UNITS, eda_unit ?? "", (name) => setSensor({ eda_unit: name || null }))));
  }
  drawLists();

  const finder = (name, working, take) => job(signal, { name, working, show: (result) => { take(result); drawLists(); } }).status;
  const finders = [
    finder("displays", "Looking for displays.", (result) => { found.displays = result.displays; }),
    finder("streams", "Looking for sensors.", (result) => { found.channels = channelsOf(result.streams); }),
  ];
  const look = () => Promise.all(["displays", "streams"].filter((name) => pulse.jobs[name]?.status !== "running").map((name) => launch(name)));
  if (!pulse.running && !(Date.now() / 1000 - pulse.jobs.displays?.began_unix_s < FRESH_S)) attempt(errors, look);
  const doctor = job(signal, { name: "doctor", label: "Check the equipment", working: "Draw large circles on the subject’s screen with one finger.", show: findings });
  return card("2. Equipment",
    lists,
    h("details", h("summary", "More settings"), h("div.row.fields", unit, h("div.stack",
      tick("Play in a window, not on the full screen", study.choices.windowed, (windowed) => set({ windowed })),
      tick("Send markers, for EEG or an eye tracker, even with no sensor chosen", study.choices.markers, (markers) => set({ markers })),
      tick("Look for sensors on the whole network", study.choices.network, (network) => setSensor({ network }).then(() => attempt(errors, look)))))),
    live.parts,
    row(doctor.start, button("", "Look for devices", errors, () => look().then(live.follow))),
    errors, finders, doctor.status);
}
