// Live: the monitor's view, with the buttons that reach the game.
import { get, post } from "./api.js";
import { ask, button } from "./controls.js";
import { counted, fill, h, muted, notice, onChange, props } from "./dom.js";
import { onPulse, pulse, refresh } from "./jobs.js";
import { liveView } from "./live.js";
import { confirmResume } from "./starting.js";
import { nothingYet } from "./study.js";

export function sessionView(signal) {
  const controls = h("div.row"), errors = h("div"), notices = h("div.stack");
  let state = {};

  const showControls = onChange(({ running, status, recording, subject, simulated }) => {
    const send = (action) => post("control", { action, recording: running });
    const end = () => ask({
      title: "End this session?",
      content: h("p", "The subject’s screen closes. What was played is kept, and the session can be resumed from the start of this block."),
      yes: "End the session",
      kind: ".danger",
      action: () => send("end"),
    });
    if (["opening", "offline", "waiting", undefined].includes(status)) return fill(controls);
    if (running && status === "complete") return fill(controls, button(".primary", "Close the subject’s screen", errors, () => send("end")));
    // While the recording cannot be followed, nobody knows here whether the game is paused.
    if (running) return fill(controls,
      status !== "paused" && button("", "Pause", errors, () => send("pause"), "pause"),
      status !== "running" && button(".primary", "Continue", errors, () => send("continue"), status === "paused" ? "pause" : "continue"),
      button("", "End…", errors, end));
    const unfinished = ["stopped", "interrupted"].includes(status) && !simulated;
    fill(controls,
      unfinished && button(".primary", "Resume…", errors, () => confirmResume({ recording, subject })),
      h(unfinished ? "a.button" : "a.button.primary", props({ href: "#subjects" }), status === "not started" ? "Back to the subjects" : "Next subject"));
  });

  const showNotices = onChange(({ failure, warned, early, status }) => fill(notices,
    status === "opening" && h("section.card", muted("Opening the game on the subject’s screen."), h("progress", props({ ariaLabel: "Opening the game" }))),
    failure && notice("bad", failure),
    warned.length > 0 && h("details", props({ open: early }), h("summary", `${counted(warned.length, "warning")} from the start of this session`),
      h("div.stack", warned.map((text) => notice("warn", text)))),
    status === "waiting" && nothingYet("No session has been played yet. Once one runs, you can follow, pause and end it here.", "subjects", "Start a subject")));

  function draw() {
    const { status, recording, subject, simulated, place } = state, { play } = pulse.jobs;
    showControls({ running: pulse.running, status, recording, subject, simulated });
    showNotices({
      failure: play?.status === "failed" && !(play.killed && status === "interrupted") && `Subject ${play.about.subject}: ${play.error}`,
      warned: play?.status === "running" ? play.warnings.filter((text) => !play.about.seen.includes(text)) : [],
      early: !(place > 1),
      status: ["opening", "waiting"].includes(status) && status,
    });
  }

  async function fetchState() {
    const before = state.status;
    state = await get("state").catch(() => ({ status: "offline" }));
    if (state.status !== before && state.status !== "offline") await refresh().catch(() => {});
    draw();
    return state;
  }

  onPulse(signal, draw);
  const remedy = "The game is still open, but does not respond. If it stays so, close its window, and then resume.";
  return liveView({ signal, ask: fetchState, remedy, controls, notices: [errors, notices] });
}
