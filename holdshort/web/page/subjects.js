// Subjects: who is next, and how everyone's session went.
import { get, post } from "./api.js";
import { ask, attempt, button, field, select, tick } from "./controls.js";
import { card, counted, dated, fill, h, muted, notice, onChange, props, repeat, row, table, tag } from "./dom.js";
import { onPulse, warnings } from "./jobs.js";
import { confirmResume, confirmStart } from "./starting.js";
import { choose, noStudyYet, protocolField, study } from "./study.js";

const POLL_MS = 3000, PATIENCE_MS = 1000;
const STATUSES = {
  running: ["good", "Running"], complete: ["info", "Complete"], unfinished: ["warn", "Unfinished"],
  declined: ["plain", "Declined consent"], damaged: ["bad", "Damaged"],
};
const isExcluded = (session) => session.exclusions.some(({ game }) => game == null);

function addNote({ recording, subject }, reload) {
  const text = h("textarea", props({ rows: 3, required: true }));
  ask({ title: `A note on ${subject}`, content: field("Note", text), yes: "Add the note", action: () => post("note", { recording, text: text.value }).then(reload) });
}

function exclude({ recording, subject, games }, several, reload) {
  const scopes = [["session", "This session"], ...(several ? [["subject", `Every session of ${subject}`]] : []), ...games.map((name) => [`:${name}`, `Only the game ${name}`])];
  const scope = select("scope", scopes), reason = h("input", props({ type: "text", required: true, autofocus: true }));
  const body = () => ({ recording, reason: reason.value, subject: scope.value === "subject" ? subject : null, game: scope.value[0] === ":" ? scope.value.slice(1) : null });
  ask({
    title: `Exclude ${subject}?`,
    yes: "Exclude",
    content: [muted("The recording is kept. Every analysis leaves it out, and the report prints the reason. You can take this back."), field("Leave out", scope), field("Reason", reason)],
    action: () => post("exclude", body()).then(reload),
  });
}

async function withdraw({ recording, subject }, errors, reload) {
  const { recordings, results, models } = await get("erasure", { recording });
  const typed = h("input", props({ type: "text", required: true, autofocus: true, autocomplete: "off" }));
  ask({
    title: `Erase all data of ${subject}?`,
    yes: "Erase for good",
    kind: ".danger",
    content: [
      h("p", `This erases ${counted(recordings.length, "recording")}, the notes, and ${counted(results.length, "result")} that must then be made again. It cannot be undone. To keep the data and only leave it out, use Exclude.`),
      h("ul", recordings.map((path) => h("li", path.slice(study.folder.length + 1)))),
      models.length > 0 && notice("warn", `${counted(models.length, "model")} must then be calibrated again.`),
      field("Type the subject’s ID to confirm", typed),
    ],
    action: async () => {
      if (typed.value.trim() !== subject) throw new Error(`That is not ${subject}. Nothing was erased.`);
      const result = await post("withdraw", { recording });
      await reload();
      fill(errors, notice("good", `${subject} was erased.`), result.warnings.map((text) => notice("warn", text)));
    },
  });
}

function cells(session, all, conditions, errors, reload) {
  const { recording, subject, status } = session;
  const action = (label, run, key = label) => Object.assign(button(".small", label, errors, run, `${key} ${recording}`), { ariaLabel: `${label} ${subject}` });
  const exclusion = ({ game, reason }) => h("p.bad", `${game == null ? "Excluded" : `Game ${game} excluded`}: ${reason} `,
    action("Take back", () => post("include", { recording, game }).then(reload), game ?? "Exclude"));
  const several = () => all.filter((other) => other.subject === subject).length > 1;
  return [
    h("span", props({ title: recording }), subject ?? recording),
    session.protocol,
    ...(conditions ? [session.condition] : []),
    h("td.began", !session.simulated && dated(session.started_unix_s)),
    [tag(...(isExcluded(session) ? ["bad", "Excluded"] : STATUSES[status])), session.pilot && tag("plain", "Pilot"), session.visit > 1 && tag("plain", `Visit ${session.visit}`),
      ["running", "unfinished"].includes(status) && session.blocks != null && h("small.muted", props({ title: session.block }), ` ${session.blocks_done} of ${session.blocks} done`)],
    h("td.remarks", session.exclusions.map(exclusion), session.flags.map((text) => h("p.warn", `⚠ ${text}`)), [!session.simulated && session.note, ...session.notes].map((text) => text && h("p", text))),
    subject && row(
      ["unfinished", "declined"].includes(status) && !session.simulated && action("Resume", () => confirmResume(session)),
      action("Note", () => addNote(session, reload)),
      !isExcluded(session) && action("Exclude", () => exclude(session, several(), reload)),
      status !== "running" && !session.simulated && action("Withdraw", () => withdraw(session, errors, reload))),
  ];
}

function tally(sessions) {
  const kept = sessions.filter((session) => session.status === "complete" && !session.pilot && !isExcluded(session)), excluded = sessions.filter((session) => !session.pilot && isExcluded(session)).length;
  const groups = Map.groupBy(kept.filter((session) => session.condition), (session) => session.condition);
  const each = [...groups].map(([condition, own]) => `${own.length} ${condition}`).sort().join(", ");
  const pilots = sessions.filter((session) => session.pilot).length;
  return `${counted(sessions.length - pilots, "session")}: ${kept.length} complete${each && ` (${each})`}, ${excluded} excluded${pilots ? `; and ${counted(pilots, "pilot")}` : ""}.`;
}

function nextCard(signal, subject) {
  const errors = h("div"), busy = h("div"), start = h("button.primary", "Start the next subject…");
  const pilot = tick("A pilot, or my own try", false, (on) => { subject.value = on ? `pilot-${subject.defaultValue}` : subject.defaultValue; });
  const form = h("form.row.fields", protocolField("Protocol", errors), field("Subject ID", subject), start);
  let asking = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (asking || start.ariaDisabled === "true") return;
    asking = true;
    await attempt(errors, () => confirmStart(subject.value, pilot.control.checked));
    asking = false;
  };
  const showBusy = onChange((running) => {
    start.ariaDisabled = String(running);
    fill(busy, running && notice("info", "A session is running. ", h("a", props({ href: "#live" }), "Follow it in Live"), "."));
  });
  onPulse(signal, ({ running, jobs }) => showBusy(Boolean(running) || jobs.play?.status === "running"));
  return card("Next subject", form, pilot, busy, errors);
}

export async function subjectsView(signal) {
  const subject = h("input", props({ type: "text", name: "subject", required: true, autocomplete: "off", spellcheck: false }));
  const list = h("div.stack", muted("Reading the recordings."), h("progress", props({ ariaLabel: "Reading the recordings" }))), errors = h("div");
  let wanted; // Until the experimenter has said which to show: the rehearsals, for as long as there is nobody else.
  const which = tick("Show the rehearsals instead", false, (on) => { wanted = on; attempt(errors, reload); });
  const draw = onChange(({ roster, wanted }) => {
    const rehearsed = (which.control.checked = wanted ?? (roster.sessions.length > 0 && roster.sessions.every((session) => session.simulated)));
    subject.defaultValue = roster.next_subject;
    const shown = roster.sessions.filter((session) => session.simulated === rehearsed).sort((a, b) => (b.started_unix_s ?? 0) - (a.started_unix_s ?? 0));
    const conditions = shown.some((session) => session.condition);
    const header = ["Subject", "Protocol", ...(conditions ? ["Condition"] : []), "Began", "Progress", "Flags and notes", h("span", props({ ariaLabel: "Actions" }))];
    fill(list, warnings(roster.warnings), rehearsed && notice("warn", "These are simulated players, not people."), shown.length
      ? [muted(tally(shown)), table("roster", header, shown.map((session) => cells(session, shown, conditions, errors, reload)))]
      : h("p.empty", rehearsed ? "There has been no rehearsal." : "Nobody has played yet. Each subject appears here, the latest first."));
  });
  const reload = async () => draw({ roster: await get("roster"), wanted });
  // The view comes whole, with the next ID in its field, unless the recordings take long to read.
  await new Promise((show) => {
    setTimeout(show, PATIENCE_MS);
    repeat(signal, () => reload().then(() => POLL_MS, (error) => { fill(errors, notice("bad", error.message)); return 4 * POLL_MS; }).finally(show));
  });
  const switches = row(which, tick("Hide conditions", study.choices.blind, (blind) => attempt(errors, () => choose({ blind }).then(reload))));
  const next = study.choices.protocol ? nextCard(signal, subject) : noStudyYet();
  return h("div.stack", next, h("section.card", h("div.row.ends", h("h2", "Everyone so far"), switches), errors, list));
}
