// Set up: a design to start from; then the protocol, the equipment and a rehearsal.
import { post } from "./api.js";
import { button, field } from "./controls.js";
import { card, counted, h, muted, notice, props, row } from "./dom.js";
import { equipmentCard } from "./equipment.js";
import { job, warnings } from "./jobs.js";
import { protocolCard } from "./protocol.js";
import { pickCohort, redraw, study } from "./study.js";

export function designsView() {
  const errors = h("div"), first = (design) => Number(design.name === "workload");
  const offer = ({ name, about }) => card(name, muted(about),
    button(first({ name }) ? ".primary" : "", `Start with ${name}`, errors, () => post("begin", { design: name }).then(redraw)));
  return h("div.stack",
    h("h1", "Start a study"),
    muted(`Every design is copied into ${study.folder}, so you can change over at any time. Most studies begin with workload. To build your own, start with any, and go to Design.`),
    errors,
    h("div.designs", study.protocols.toSorted((a, b) => first(b) - first(a)).map(offer)));
}

function rehearsalCard(signal) {
  const players = h("input", props({ type: "number", name: "players", min: 1, value: 12 }));
  const rehearsal = job(signal, {
    name: "rehearse",
    label: "Rehearse",
    working: "Rehearsing.",
    body: () => ({ name: study.choices.protocol, subjects: Number(players.value) }),
    show: (result, { about }) => {
      const link = (view, text) => h("a.button", props({ href: `#${view}`, onclick: () => pickCohort(about.cohort) }), text);
      const done = notice("good", `Recorded ${counted(about.subjects, "simulated player")} in ${result.out}.`);
      return [done, warnings(result.warnings), row(link("model", "Calibrate on them"), link("results", "See their results"))];
    },
  });
  return card("3. Rehearsal",
    muted("Simulated players play this protocol in seconds, so that you can try every later step. They are never mixed with people."),
    h("div.row.fields", field("Simulated players", players), rehearsal.start),
    rehearsal.status);
}

export async function setupView(signal) {
  const ready = card("4. Ready?", row(h("a.button.primary", props({ href: "#subjects" }), "Go to the subjects")));
  return h("div.stack", await protocolCard(signal), h("div.columns", equipmentCard(signal), h("div.stack", rehearsalCard(signal), ready)));
}
