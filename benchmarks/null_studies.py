"""How often the report finds an effect of help that nobody can see.

    python -m benchmarks.null_studies [STUDIES]

Each study is the shipped `between`, played by 24 new simulated players who ignore cues and guides, and analysed by the
report's own code, without its drawing. The assistant still takes airplanes over and holds shuffles, so the conditions'
means also show how far help moves the measure by itself. A study takes about 25 s of one core. The figures so
far are printed after every ten.
"""

import sys
import tempfile

import numpy as np
from scipy import stats

import holdshort
from benchmarks.support import show
from holdshort.analysis.cohorts.recordings import gather, read_each
from holdshort.analysis.results.details import Choices
from holdshort.analysis.results.reading import read_for_report
from holdshort.analysis.results.study import analyse
from holdshort.analysis.statistics.answer import answer

REDEALT = 1000


def study(seed):
    with tempfile.TemporaryDirectory() as folder:
        holdshort.simulate("between", subjects=24, seed=seed, player="blind", out=folder, jobs=1)
        each = read_each(gather(folder), read_for_report, "Reading recordings", 1, None, False)
        return analyse(each, Choices()).summary["comparisons"][0]


def summarise(studies):
    count = len(studies)
    print(f"{count} studies of 24 simulated players who cannot see help, on {studies[0]['measure']}")
    low, high = stats.binom.interval(0.95, count, 0.05)
    show("studies that find an effect", sum(s["effect"] for s in studies), f"chance gives {low:.0f} to {high:.0f}")
    named = sum(s["effect"] and any(pair["p_holm"] < 0.05 for pair in s["pairs"]) for s in studies)
    show("that also name a pair", named)
    show("with any pair at p < 0.05, uncorrected", sum(any(p["p"] < 0.05 for p in s["pairs"]) for s in studies))
    values = {}
    for group in (group for s in studies for group in s["groups"]):
        values.setdefault(group["name"], []).extend(group["values"].values())
    random = np.random.default_rng(0)
    redealt = [
        {name: {f"{name}{at}": own[at] for at in random.choice(len(own), 6, False)} for name, own in values.items()}
        for _ in range(REDEALT)
    ]
    share = np.mean([answer(arms, paired=False)["effect"] for arms in redealt])
    show(f"{REDEALT} studies dealt anew from these players, by condition", f"{share:.1%}")
    show("mean of `none`", f"{np.mean(values['none']):.2f}", f"SD {np.std(values['none'], ddof=1):.2f}")
    for name in (name for name in values if name != "none"):
        low, high = stats.ttest_ind(values[name], values["none"], equal_var=False).confidence_interval()
        show(f"`{name}` less `none`", f"{(low + high) / 2:+.2f}", f"95% CI {low:+.2f} to {high:+.2f}")


if __name__ == "__main__":
    wanted, done = int(sys.argv[1]) if sys.argv[1:] else 100, []
    for seed in range(1, wanted + 1):
        done.append(study(seed))
        print(f"{seed}: p = {done[-1]['test']['p']:.3f}", file=sys.stderr)
        if seed % 10 == 0 or seed == wanted:
            summarise(done)
