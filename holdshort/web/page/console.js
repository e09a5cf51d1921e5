// The console: one view at a time, chosen by the address's fragment.
import { trustQuestions } from "./trust.js";
import { designView } from "./design.js";
import { fill, h, notice, repeat, say } from "./dom.js";
import { onPulse, pulse, refresh } from "./jobs.js";
import { modelView } from "./model.js";
import { resultsView } from "./results.js";
import { sessionView } from "./session.js";
import { designsView, setupView } from "./setup.js";
import { load, noStudyYet, study } from "./study.js";
import { subjectsView } from "./subjects.js";

const VIEWS = { setup: setupView, design: designView, subjects: subjectsView, live: sessionView, model: modelView, results: resultsView };
const BEFORE_A_DESIGN = { setup: designsView, design: designsView, model: noStudyYet };
const main = document.querySelector("main"), offline = document.getElementById("offline"), badge = document.getElementById("running");
let life = new AbortController();

async function show() {
  life.abort();
  const { signal } = (life = new AbortController());
  let content;
  try {
    await Promise.all([load(), refresh()]);
    const begun = study.choices.protocol != null, wanted = location.hash.slice(1);
    const name = Object.hasOwn(VIEWS, wanted) ? wanted : pulse.running ? "live" : "setup";
    history.replaceState(null, "", `#${name}`);
    for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
    Object.assign(document.getElementById("study"), { textContent: study.name, title: study.folder });
    document.title = `${study.name} · Holdshort`;
    if (signal.aborted) return;
    content = await ((!begun && BEFORE_A_DESIGN[name]) || VIEWS[name])(signal);
  } catch (error) {
    content = h("div.stack", notice("bad", error.message));
    const { edited } = pulse;
    onPulse(signal, (now) => now.edited !== edited && show());
  }
  if (!signal.aborted) fill(main, content);
}

// "restudy" says that the study has changed under the view.
addEventListener("restudy", show);
addEventListener("hashchange", async () => {
  await show();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
onPulse(undefined, ({ running }) => { badge.hidden = !running; });
main.before(trustQuestions());
await show();
repeat(undefined, async () => {
  const problem = await refresh().then(() => "", (error) => error.message);
  if (!problem && !offline.hidden) show();
  say(offline, problem);
  offline.hidden = !problem;
  if (problem) badge.hidden = true;
  const busy = Object.entries(pulse.jobs).some(([name, job]) => job.status === "running" && !(name === "play" && pulse.running));
  return busy && !problem ? 300 : 1500;
});
