"""The report's first screen: the answer, who it rests on, the detector beside its rival, and the warnings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from holdshort.analysis.dictionary.physiology import PHYSIOLOGY
from holdshort.analysis.results.groups import Group
from holdshort.reporting.page import Columns, Part, Section, Table, Text
from holdshort.reporting.sections.comparison import comparison_parts, further_table
from holdshort.reporting.wording import fixed, ranged, short
from holdshort_base.phrases import counted, joined

_MOST_LEFT_OUT, _MOST_GROUPS = 3, 6
_WARNING_LINES, _LINE = 7, 80  # What the first screen has room for, and the letters in a line.


def summary_parts(found: Mapping[str, Any], groups: Sequence[Group]) -> list[Part]:
    """Comparisons after the main one are folded under their verdicts."""
    comparisons, blocks = found["comparisons"], list[Section]()
    for own in comparisons:
        stamp = max(group.stamp(bodily=own["measure"] in PHYSIOLOGY) for group in groups if own in group.compared)
        title = f"{own['title']} · {own['of']}" if len(comparisons) > 1 else own["title"]
        parts = comparison_parts(own, stamp)
        if blocks:
            blocks.append(Section(f"{title}. {own['verdict']}", parts[1:], folded=True))
        else:
            blocks.append(Section(title, parts))
    main: list[Part] = [*blocks] or [Section("Result", [Text("These recordings have no scored game.")])]
    return [Columns([main, [_who(found), *_detector(found, groups), _warnings(found["warnings"])]], "first")]


def summary_chapters(found: Mapping[str, Any]) -> list[Section]:
    """The detail behind the first screen."""
    sections = [
        Section(f"Further measures by group: {own['of']}", [further_table(own)], folded=True, headed=True)
        for own in found["comparisons"]
        if own["further"] and own["groups"]
    ]
    for own in found["overlap"]:
        rows = [
            [pair["subject"], pair["partner"], *(fixed(pair[f"{k}_pct"], 1) for k in ("own", "partner", "chance"))]
            for pair in own["pairs"]
        ]
        caption = "The share of help that fell in a subject's own difficult stretches, in %."
        note = "Chance is the difficult share of the time. A dash means no help, or no partner among the inputs."
        table = Table(caption, ["Yoked subject", "Partner", "Own", "Partner's", "Chance"], rows, note, (0, 1))
        sections.append(
            Section(f"Overlap of yoked help: {own['protocol']}, {own['group']}", [table], folded=True, headed=True)
        )
    return sections


def _who(found: Mapping[str, Any]) -> Section:
    parts: list[Part] = []
    rows, left_out = found["took_part"], found["left_out"]
    cohorts = dict.fromkeys((row["protocol"], row["simulated"]) for row in rows)
    for protocol, simulated in cohorts:
        own = [row for row in rows if (row["protocol"], row["simulated"]) == (protocol, simulated)]
        subjects = {subject for row in own for subject in row["subjects"]}
        who = counted(len(subjects), "simulated player" if simulated else "subject")
        sizes = Counter(row["condition"] or row["group"] for row in own for _ in row["subjects"])
        split = joined(f"{name} ({size})" if len(sizes) > 1 else name for name, size in sizes.items())
        unfinished = sum(len(row["subjects"]) - row["finished"] for row in own)
        ending = f" Unfinished: {unfinished}." if unfinished else ""
        parts.append(Text(f"{who} in the protocol {protocol}: {split}.{ending}"))
    if not left_out:
        return Section("Who took part", [*parts, Text("Nobody was left out.")])
    kinds = Counter((row["how"], "game" if row["game"] else "recording") for row in left_out)
    parts.append(Text(f"Left out: {joined(counted(n, f'{how} {what}') for (how, what), n in kinds.items())}."))
    lines = [(_whose(row), "see the warning" if row["how"] == "damaged" else row["reason"]) for row in left_out]
    brief = [(who, why if len(why) <= 60 else f"{why[:59]}…") for who, why in lines[:_MOST_LEFT_OUT]]
    parts += [Text(f"{who}: {why}", style="item") for who, why in brief]
    if brief != lines:
        table = Table("Everything left out.", ["Who", "Why"], lines, words=(0, 1))
        parts.append(Section(f"All {len(lines)}, with the full reasons", [table], folded=True))
    return Section("Who took part", parts)


def _whose(row: Mapping[str, Any]) -> str:
    condition, game = (row[key] and form.format(row[key]) for key, form in (("condition", " ({})"), ("game", ", {}")))
    return f"{row['subject']}{condition or ''}{game or ''}"


def _detector(found: Mapping[str, Any], groups: Sequence[Group]) -> list[Section]:
    """Of the main comparison's protocol; every chapter has its own."""
    main = found["comparisons"][0] if found["comparisons"] else None
    own = [
        g for g in groups if main and (g.plan.protocol, g.simulated, g.turn) == (main["protocol"], main["simulated"], 1)
    ]
    rows = [row for group in own for row in _detector_rows(group)]
    if not any(any(row[1:]) for row in rows):
        return [Section("The detector", [Text("There are no predictions. To score the strokes, add --model FILE.")])]
    header = ["", "Detector", "Rival", "Helped when difficult", "When easy"]
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    note = "Balanced accuracy; chance is 50. The detector goes by how strokes are drawn, its rival by performance."
    if any(str(cell).endswith("*") for row in rows for cell in row[3:]):
        note += " *Advised, not shown."
    parts: list[Part] = [
        Table(
            "Accuracy, and time with help, in %.",
            [header[at] for at in kept],
            [[r[at] for at in kept] for r in rows],
            note,
        )
    ]
    if len(rows) > _MOST_GROUPS:  # The warnings must stay in sight.
        parts = [Section(f"In each of {len(rows)} groups", parts, folded=True)]
    for item in (item for item in found["overlap"] if main and item["protocol"] == main["protocol"]):
        mine, theirs, chance = (item[f"{name}_pct"] for name in ("own", "partner", "chance"))
        if mine["n"]:
            partners = f"{theirs['mean']:.0f}% for their partners, " if theirs["n"] else ""
            text = (
                f"Overlap in {item['group']}: {mine['mean']:.0f}% of the help fell in the subjects' own difficult "
                f"stretches; {partners}{chance['mean']:.0f}% by chance."
            )
            parts.append(Text(text))
    return [Section("The detector beside its rival", parts)]


def _detector_rows(group: Group) -> list[list[str | None]]:
    timing, judged = group.results.get("timing"), group.results.get("classifier", [])
    shares = [timing and fixed(timing[f"{level}_pct"]["mean"], 0) for level in ("difficult", "easy")]
    helped = [share and share + "*" * (not group.helps) for share in shares]
    rows = []
    for result in judged or [None]:
        name = short(group.name, 30) + (f", {result['model']}" if len(judged) > 1 else "")
        rows.append([name, *(_accuracy(r) for r in (result, result and result["rivals"].get("performance"))), *helped])
    return rows


def _accuracy(result: Mapping[str, Any] | None) -> str | None:
    if not result or (state := result["state"])["balanced"] is None:
        return None
    return ranged(100 * state["balanced"], [end and 100 * end for end in state["balanced_ci"]], 0)


def _warnings(warnings: Sequence[str]) -> Section:
    parts: list[Part] = []
    lines = 0
    for text in warnings:
        lines += -(-len(text) // _LINE)
        if parts and lines > _WARNING_LINES:
            rest: list[Part] = [Text(text, caution=True) for text in warnings[len(parts) :]]
            parts.append(Section(f"{len(rest)} more", rest, folded=True))
            break
        parts.append(Text(text, caution=True))
    return Section(f"Warnings ({len(warnings)})" if warnings else "Warnings", parts or [Text("There are none.")])
