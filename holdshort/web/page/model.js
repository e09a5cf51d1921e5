// Model: calibrating, reading the verdict, and choosing for the next cohort.
import { get, post } from "./api.js";
import { button, field, select } from "./controls.js";
import { card, counted, dated, fill, fixed, h, muted, notice, onChange, percent, props, row, table, tag } from "./dom.js";
import { job, warnings } from "./jobs.js";
import { cohortField, protocolField, study, usualCohort } from "./study.js";

const BUILT_IN = [
  { name: "personal", about: "Needs no first cohort. It learns what is familiar from each subject’s own practice, and notices any departure from it." },
  { name: "bundled", about: "Comes with Holdshort, and was fitted on simulated players. It is for trying things out, not for a study." },
];
const RATES = [[0.1, "0.1: rarer and later help"], [0.2, "0.2: the usual"], [0.5, "0.5: quicker help"]];

export function interval(figure) {
  const ends = figure?.balanced_ci?.filter(Number.isFinite) ?? [];
  return [percent(figure?.balanced), ends.length === 2 && h("small.muted", ` (${ends.map((end) => Math.round(100 * end)).join(" to ")})`)];
}

function evidence(model) {
  if (model.problem) return notice("bad", model.problem);
  if (model.about) return muted(model.about);
  const rivals = Object.values(model.rivals ?? {}).map((rival) => [h("span.muted", rival.name), interval(rival.state)]);
  const rows = [["This model", interval(model.state)], ...rivals, [h("span.muted", "Chance"), "50.0%"]];
  const tone = !model.better_than_chance || model.confounded ? "warn" : "info";
  return [
    muted(`Calibrated on ${counted(model.subjects, model.data === "simulated" ? "simulated player" : "subject")}, ${dated(model.made_unix_s)}.`),
    h("div.columns.even",
      h("div.stack", model.stale && notice("bad", model.stale), model.verdict && notice(tone, model.verdict), model.warnings?.map((text) => notice("warn", text))),
      h("div", table("figures", ["Telling easy from difficult", `Right on unseen ${model.held_out ?? "subjects"} (95% interval)`], rows),
        Number.isFinite(model.easy_time_helped) && muted(`False help: ${percent(model.easy_time_helped)} of easy time, and ${fixed(model.false_alarms_per_min)} starts a minute.`))),
  ];
}

function calibrationCard(signal, cohorts, reload) {
  if (!cohorts.length) {
    const hint = muted("There are no recordings yet. Run a first cohort of ten or more on workload, or ", h("a", props({ href: "#setup" }), "rehearse"), " with simulated players.");
    return card("Calibrate a model", hint);
  }
  const rate = select("rate", RATES, 0.2), share = select("share", [0.05, 0.1, 0.2, 0.3].map((own) => [own, `at most ${100 * own}%`]), 0.1);
  const calibration = job(signal, {
    name: "calibrate",
    label: "Calibrate",
    kind: ".primary",
    working: "Calibrating.",
    body: () => ({ cohort: usualCohort(cohorts).name, false_alarms: Number(rate.value), false_help: Number(share.value) }),
    show: async (result) => {
      const own = (await reload()).models.find((model) => model.name === result.model)?.warnings ?? [];
      return [muted(`The last calibration was saved as ${result.model}.`), warnings(result.warnings.filter((text) => !own.includes(text)))];
    },
  });
  return card("Calibrate a model",
    h("div.row.fields", cohortField("Learn from", cohorts), field("False starts of help in a minute", rate), field("Easy time with help", share), calibration.start),
    calibration.status);
}

export async function modelView(signal) {
  const { protocol } = study.choices, errors = h("div"), list = h("div.stack"), now = h("p.grow"), hint = muted();
  const draw = onChange(({ models, chosen, helps }) => {
    const use = (model) => post("use", { protocol, model }).then(draw);
    const offer = (model) => h(model.name === chosen ? "section.card.chosen" : "section.card", props({ ariaLabel: model.name }),
      h("div.row.ends",
        row(h("h3", model.name), ["simulated", "mixed"].includes(model.data) && tag("warn", "Fitted on simulated players")),
        model.name === chosen ? tag("good", `Used by ${protocol}`) : !model.problem && button("", `Use for ${protocol}`, errors, () => use(model.name), model.name)),
      evidence(model));
    fill(now, "Its model is ", h("strong", chosen), ".");
    fill(hint, !helps && `No model decides on help in ${protocol}. To choose one for a helped cohort, pick its protocol here.`);
    fill(list, models.map(offer), h("div.columns.even.level", BUILT_IN.map(offer)));
  });
  const reload = async () => {
    const found = await get("models", { protocol });
    draw(found);
    return found;
  };
  const [{ cohorts }] = await Promise.all([get("roster"), reload().catch((error) => errors.append(notice("bad", error.message)))]);
  const next = card("The next cohort", h("div.row.fields", protocolField("Plays", errors), now), hint);
  return h("div.stack", h("div.columns.level", calibrationCard(signal, cohorts, reload), next), errors, list);
}
