// Results: the report, exports, verification, re-scoring, and the replay.
import { address, get } from "./api.js";
import { field, select, tick } from "./controls.js";
import { card, counted, dated, fill, h, muted, notice, percent, props, row, table, tag } from "./dom.js";
import { job, warnings } from "./jobs.js";
import { interval } from "./model.js";
import { scrubberCard } from "./scrubber.js";
import { cohortField, nothingYet, study, usualCohort } from "./study.js";

const FORMATS = [["csv", "CSV tables"], ["sav", "SPSS, JASP or jamovi files"], ["bids", "BIDS data set"], ["xdf", "XDF files"]];

const age = ({ made_unix_s, outdated }) => (outdated ? tag("warn", "Out of date: make it again") : h("small.muted", `made ${dated(made_unix_s)}`));

/** Links to what has been made, redrawn whenever a job has made more. */
function shelf(cohort) {
  const places = [];
  async function restock() {
    const made = await get("made", { cohort: cohort.name });
    for (const [place, offers] of places) {
      const link = ([name, text]) => h(name.endsWith(".html") ? "a.button.primary" : "a.button",
        props({ href: address(made[name].file), ...(name.endsWith(".html") ? { target: "_blank" } : { download: "" }) }), text);
      fill(place, offers.filter(([name]) => made[name]).map((offer) => row(link(offer), age(made[offer[0]]))));
    }
    return made;
  }
  const offer = (...offers) => places[places.push([h("div.row"), offers]) - 1][0];
  return { restock, offer };
}

const answer = ({ summary }) => summary?.comparisons?.[0]?.verdict && notice("info", summary.comparisons[0].verdict);

const unlessBlind = (content) => (study.choices.blind && content.flat().some(Boolean) ? h("details", h("summary", "What was found"), h("div.stack", content)) : content);

function verified(result, { began_unix_s }) {
  const differing = result.verification.filter((own) => !own.verified), all = result.verification.length + result.skipped.length;
  const verdict = `${result.verification.length - differing.length} of ${counted(all, "recording")} verified, ${dated(began_unix_s)}.`;
  const differences = differing.map((own) => notice("bad", `${own.recording} differs at ${own.first_difference.message}`));
  return [notice(result.ok ? "good" : "bad", verdict), differences, warnings(result.warnings)];
}

function rescored(result) {
  const points = (share) => (Number.isFinite(share) ? (100 * share).toFixed(1) : "–");
  const rows = result.models.map((own) => [own.model, interval(own.stroke), interval(own.state)]);
  const rivals = Object.values(result.models[0].rivals ?? {}).map((rival) => [h("span.muted", rival.name), "", interval(rival.state)]);
  const gains = result.comparisons.map(({ model, against, state }) =>
    muted(`${model} against ${against}: ${points(state.gain)} points of running state (${(state.gain_ci ?? []).map(points).join(" to ")}).`));
  return [table("figures", ["Model", "Each stroke", "Running state"], [...rows, ...rivals, [h("span.muted", "Chance"), percent(0.5), percent(0.5)]]), gains];
}

export async function resultsView(signal) {
  const { sessions, cohorts } = await get("roster");
  if (!cohorts.length) return nothingYet("There are no recordings yet. Run a subject, or rehearse with simulated players to see what you will get.", "setup", "Go to Set up");
  const cohort = usualCohort(cohorts, true), made = shelf(cohort);
  const making = (name, label, working, more = () => ({}), show = () => null) => job(signal, {
    name, label, working,
    body: () => ({ cohort: cohort.name, ...more() }),
    concerns: (about) => about.cohort === cohort.name,
    show: async (result, { about }) => !(await made.restock())[about.file]?.outdated && unlessBlind([show(result), warnings(result.summary?.warnings ?? result.warnings)]),
  });

  const report = making("report", "Make the report", "Making the report.", undefined, answer);
  const anonymous = tick("Anonymous: new codes, and no dates, notes or free text", false, () => {});
  const format = select("format", FORMATS), exporting = making("export", "Export", "Exporting.", () => ({ format: format.value, anonymous: anonymous.control.checked }));
  const verification = job(signal, { name: "verify", label: "Verify all", working: "Playing every recording again.", show: verified });
  const names = (await get("model_names")).map((name) => [name, name]);
  const first = select("model", names), second = select("rival", [["", "nothing"], ...names]);
  const rescoring = making("rescore", "Re-score", "Re-scoring.", () => ({ models: [first.value, second.value].filter(Boolean) }), rescored);

  const view = h("div.stack",
    h("div.row.fields", cohortField("Results of", cohorts, true),
      cohort.simulated && notice("warn", "These are simulated players, not people."),
      study.choices.blind && notice("info", "Results name the conditions, so opening them ends your blindness.")),
    h("div.columns.even.level",
      card("Report", muted("The answer first, then figures, statistics and a methods paragraph."),
        row(report.start, made.offer(["report.html", "Open the report"])), made.offer(["report_figures", "Download its figures"]), report.status),
      card("Export", h("div.row.fields", field("For other programs", format), exporting.start), anonymous,
        made.offer(...FORMATS.flatMap(([name, text]) => [[name, `Download ${text}`], [`${name}-anonymous`, `Download anonymous ${text}`]])), exporting.status),
      card("Verify", muted("Recomputes every recording of the study from its touches, to show that none was damaged or edited."),
        row(verification.start), verification.status),
      card("Re-score", h("div.row.fields", field("With the model", first, ".grow"), field("Compared with", second, ".grow"), rescoring.start),
        rescoring.status, made.offer(["predictions.csv", "Download the predictions"]))),
    scrubberCard(signal, sessions.filter((session) => session.subject && cohort.recordings.includes(session.recording))));
  await made.restock();
  return view;
}
