// What every view knows of the study.
import { get, post } from "./api.js";
import { attempt, field, select } from "./controls.js";
import { counted, h, props } from "./dom.js";

export let study;
export const load = async () => { study = await get("overview"); };
export const choose = async (changes) => { study = await post("choose", { changes }); };
export const redraw = () => dispatchEvent(new Event("restudy"));

/** One protocol is in use at a time, in every view. */
export function protocolField(label, errors) {
  const change = (protocol) => attempt(errors, () => choose({ protocol }).then(redraw));
  return field(label, select("protocol", study.protocols.map(({ name }) => [name, name]), study.choices.protocol, change));
}

/** The cohort that was picked last; else the people of this protocol, or its latest rehearsal. With `whole`, all people. */
export function usualCohort(cohorts, whole = false) {
  const own = cohorts.filter((cohort) => cohort.protocol === study.choices.protocol);
  if (whole) own.unshift(...cohorts.filter((cohort) => cohort.name === "everyone"));
  const picked = cohorts.find((cohort) => cohort.name === sessionStorage.getItem("cohort"));
  return picked ?? [...own, ...cohorts].find((cohort) => !cohort.simulated) ?? own.at(-1) ?? cohorts.at(-1);
}

export const pickCohort = (name) => sessionStorage.setItem("cohort", name);

export function cohortField(label, cohorts, whole = false) {
  const text = ({ title, subjects, simulated }) => `${title}: ${counted(subjects, simulated ? "simulated player" : "subject")}`;
  const options = cohorts.map((cohort) => [cohort.name, text(cohort)]);
  return field(label, select("cohort", options, usualCohort(cohorts, whole).name, (name) => { pickCohort(name); redraw(); }), ".wide");
}

export const nothingYet = (text, view, label) => h("section.card.empty", h("p", text), h("a.button.primary", props({ href: `#${view}` }), label));
export const noStudyYet = () => nothingYet("This folder holds no protocol yet.", "setup", "Choose a design");
