// The protocol: its timeline, its settings, and what `check` finds.
import { get, post } from "./api.js";
import { ask, button, field, select } from "./controls.js";
import { clock, counted, fill, h, muted, notice, props, row } from "./dom.js";
import { job, launch, onPulse, pulse, warnings } from "./jobs.js";
import { protocolField, redraw, study } from "./study.js";

const TINTS = new Map([["practice", "#c9ecd6"], ["easy", "#c6dbfb"], ["difficult", "#fbcf9d"], ["rest", "#e0d7f5"]]);
const OTHER_TINTS = ["#f6e9a8", "#f8cfdc", "#bfe9ec"];
const LANGUAGES = new Intl.DisplayNames("en", { type: "language" });
const languageName = (code) => (/^[a-z]{2,3}$/.test(code) ? LANGUAGES.of(code) : code);

export function timeline(all, pick) {
  const blocks = all.filter((block) => block.kind !== "countdown"), timed = blocks.filter((block) => block.seconds);
  const labels = [...new Set(timed.flatMap((block) => block.stretches.map(([, label]) => label)))];
  const tint = (label) => TINTS.get(label) ?? OTHER_TINTS[labels.indexOf(label) % OTHER_TINTS.length];
  const items = blocks.map(({ name, seconds, stretches }) => {
    if (!seconds) return h("li.page", props({ title: name }), name);
    const item = h("li", props({ title: `${name}: ${stretches.map(([, label]) => label).join(", then ")}` }), h("strong", name), h("small", clock(seconds)));
    const stops = stretches.map(([share, label], at) => `${tint(label)} ${100 * share}% ${100 * (stretches[at + 1]?.[0] ?? 1)}%`);
    Object.assign(item.style, { flex: `${seconds} 1 0`, background: `linear-gradient(90deg, ${stops})` });
    return item;
  });
  if (pick) blocks.forEach(({ key }, at) => { if (key) Object.assign(items[at], { onclick: () => pick(key) }).classList.add("picks"); });
  const timed_s = all.reduce((sum, block) => sum + block.seconds, 0), pages = blocks.length - timed.length;
  const length = h("p", h("strong", `${clock(timed_s)} minutes timed`), pages > 0 && `, and ${counted(pages, "step")} at the subject’s pace`);
  const legend = labels.map((label) => {
    const key = h("small.key", label);
    key.style.setProperty("--tint", tint(label));
    return key;
  });
  return [h("ol.timeline", props({ ariaLabel: "The first subject’s timeline" }), items), h("div.row.ends", length, row(legend))];
}

async function edit(name) {
  const [protocol, { sessions }] = await Promise.all([get("protocol", { name }), get("roster")]);
  const played = sessions.filter((session) => session.protocol === name && !session.simulated && !session.pilot).length;
  const language = select("language", protocol.languages.map((code) => [code, languageName(code)]), protocol.language);
  const consent = h("textarea", props({ rows: 9, value: protocol.consent ?? "", placeholder: protocol.usual_consent }));
  const durations = protocol.durations.map((own) => ({ ...own, input: h("input", props({ type: "number", step: "any", required: true, value: own.seconds })) }));
  const changed = (now, before) => (now === before ? null : now);
  ask({
    title: `Edit ${name}`,
    wide: true,
    yes: "Save",
    content: [
      played > 0 && notice("warn", `This protocol has been played in ${counted(played, "session")}. After a change, later subjects will not have had the same study.`),
      row(field("The subject’s language", language)),
      protocol.consent != null && h("div",
        field("Consent text, as your ethics board approved it", consent),
        h("small.muted", "It may be of any length. Begin a heading with # and an item of a list with -. Write **bold** between stars.")),
      h("fieldset", h("legend", "Durations, in seconds"), row(durations.map((own) => field(own.name, own.input)))),
      h("small.muted", "Every other setting is under Design."),
    ],
    action: async () => {
      const edited = durations.filter((own) => own.input.valueAsNumber !== own.seconds);
      await post("edit", {
        name,
        version: protocol.version,
        language: changed(language.value, protocol.language),
        consent: changed(consent.value, protocol.consent ?? ""),
        durations: Object.fromEntries(edited.map((own) => [own.place, own.input.valueAsNumber])),
      });
      redraw();
    },
  });
}

function findings(signal, name, protocol) {
  const check = job(signal, {
    name: "check",
    label: "Check again",
    working: "Checking the protocol.",
    body: () => ({ name }),
    concerns: (about) => about.protocol === name,
    show: (result) => {
      const problems = [...new Set(result.files.flatMap((file) => file.problems))];
      return [problems.map((text) => notice("bad", text)), warnings(result.warnings), result.ok && notice("good", "The check found no mistake.")];
    },
  });
  // Files may have been edited by hand. A check that is under way may be of the last version, so it is waited for.
  (async () => {
    while (pulse.jobs.check?.status === "running" && !signal.aborted) await new Promise((resolve) => setTimeout(resolve, 200));
    if (!signal.aborted && !pulse.running && protocol) await launch("check", { name }).catch(() => {});
  })();
  return check;
}

export async function protocolCard(signal) {
  const name = study.choices.protocol, errors = h("div");
  const protocol = await get("protocol", { name }).catch((error) => { errors.append(notice("bad", error.message)); });
  const { edited } = pulse;
  onPulse(signal, (now) => now.edited !== edited && !document.querySelector("dialog") && redraw());
  const check = findings(signal, name, protocol), about = muted(study.protocols.find((own) => own.name === name).about);
  about.classList.add("grow");
  const buttons = protocol ? [button("", "Edit consent, language and durations", errors, () => edit(name)), h("a.button", props({ href: "#design" }), "Edit the whole design"), check.start] : button("", "Read it again", errors, redraw);
  const timelines = protocol?.timelines ?? [], drawn = h("div.stack"), draw = (at) => fill(drawn, timeline(timelines[at].blocks));
  const conditions = timelines[0]?.condition && field("Timeline of the condition", select("condition", timelines.map((own, at) => [at, own.condition]), 0, draw));
  if (protocol) draw(0);
  return h("section.card",
    h("div.row.ends", h("h2", "1. Protocol"), row(buttons)),
    h("div.row.fields", protocolField("In use", errors), about, conditions),
    errors,
    protocol && [
      drawn,
      protocol.placeholder && notice("warn", "The consent page still shows a placeholder. Put in the text that your ethics board approved."),
      check.status,
    ]);
}
