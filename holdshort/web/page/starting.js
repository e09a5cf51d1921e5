// The last look before a subject's screen opens.
import { get, post } from "./api.js";
import { ask, field, select, tick } from "./controls.js";
import { facts, h, muted, notice, props } from "./dom.js";
import { launch } from "./jobs.js";
import { pickCohort, study } from "./study.js";

const short = (path) => (path.startsWith(study.folder) ? path.slice(study.folder.length + 1) : path);

async function open(name, body) {
  await launch(name, body);
  pickCohort(""); // From now on it is people that matter, and no longer a rehearsal.
  location.hash = "live";
}

const DECISIONS = {
  apart: "Analyse apart: this is a new version of the study",
  together: "Analyse together: the change makes no difference, like a typo",
  back: "Go back to the design that the last subject had",
};

const afterGoingBack = (amended) => amended && [
  amended.set_aside.map((path) => notice("info", `Your edited file is kept as ${short(path)}.`)),
  amended.warnings.map((text) => notice("warn", text)),
];

function decideOnChange(protocol, { changes, decisions }, amended, then) {
  const reason = h("input", props({ type: "text", required: true }));
  const offered = Object.entries(DECISIONS).filter(([name]) => decisions.includes(name));
  const decision = select("decision", offered, "apart", (chosen) => { reason.required = !(reason.disabled = chosen === "back"); });
  ask({
    title: "The design has changed since the last subject",
    yes: "Go on",
    wide: true,
    content: [afterGoingBack(amended), h("ul", changes.map((text) => h("li", text))), field("What should happen", decision, ".wide"), field("Reason, which the report prints", reason)],
    action: async () => then(await post("amend", { protocol, decision: decision.value, reason: reason.value })),
  });
}

export async function confirmStart(subject, pilot = false, amended = null) {
  const { protocol } = study.choices, preview = await get("preview", { protocol, subject, pilot }), { display, bvp, eda } = preview.equipment;
  if (preview.decisions.length) return decideOnChange(protocol, preview, amended, (result) => confirmStart(subject, pilot, result));
  const note = h("input", props({ type: "text" })), sensors = [bvp, eda].filter(Boolean).join(", ");
  let sensor_check = true;
  ask({
    title: `Start ${preview.subject}?`,
    yes: preview.cautions.length + preview.warnings.length ? "Start anyway" : "Start",
    content: [
      facts([
        ["Subject", preview.subject],
        ["Pilot", pilot && "takes no place, and joins no analysis"],
        ["Visit", preview.visit > 1 && String(preview.visit)],
        ["Protocol", short(preview.protocol_file)],
        ["Condition", preview.condition],
        ["Same help as", preview.partner],
        ["Model", preview.models.map(short).join(", or ") || "none is used"],
        ["Display", String(display)],
        ["Sensors", sensors || "none"],
        ["Markers", sensors || study.choices.markers ? "sent" : "none"],
        ["Recorded in", preview.out],
      ]),
      afterGoingBack(amended),
      [...preview.cautions, ...preview.warnings].map((text) => notice("warn", text)),
      preview.cautions.length > 0 && preview.models.includes("bundled") && muted("To choose a model, cancel and go to Model."),
      field("A note to keep with the recording (optional)", note),
      sensors && tick("Start even if a sensor loses samples", false, (anyway) => { sensor_check = !anyway; }),
    ],
    action: () => open("start", { protocol, subject, note: note.value, sensor_check, pilot, seal: preview.seal }),
  });
}

export function confirmResume({ recording, subject }) {
  let sensor_check = true;
  ask({
    title: `Resume ${subject}?`,
    yes: "Resume",
    content: [
      h("p", "The interrupted block starts again, with new traffic. The game opens paused: choose Continue when the subject is ready."),
      (study.choices.bvp || study.choices.eda) && tick("Go on even if a sensor is missing", false, (anyway) => { sensor_check = !anyway; }),
    ],
    action: () => open("resume", { recording, sensor_check }),
  });
}
