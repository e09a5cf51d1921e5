import json

import pytest
import typer

from holdshort.cli.stats import stats as command
from holdshort.commands.stats import stats
from holdshort_base.errors import InputError
from tests.support import REFERENCE, invoke

TLX = REFERENCE / "nasa-tlx.csv"
GAMES = ["E1", "D", "E2"]
SMALL = "subject,segment,x\n007,A,1\n007,B,3\n7,A,2\n7,B,7\nNA,A,4\nNA,B,5\n"


def first_against_last(result):
    return next(pair["p"] for pair in result["pairs"] if (pair["a"], pair["b"]) == ("E1", "E2"))


@pytest.fixture
def run(capsys):
    app = typer.Typer()
    app.command()(command)

    def run_command(*args):
        assert not typer.main.get_command(app).main(list(map(str, args)), standalone_mode=False)
        return capsys.readouterr()

    return run_command


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return save


def test_published_workload_of_cohort_1(run):
    result = json.loads(run(TLX, "--measure", "TLX", "--where", "cohort=1", "--segments", "e1, D,E2", "--json").out)
    assert round(result["f"], 3) == 393.004
    assert result["df"] == [2, 24]
    assert [round(df, 3) for df in result["df_gg"]] == [1.043, 12.518]
    assert round(first_against_last(result), 3) == 0.308
    assert [round(segment["mean"], 2) for segment in result["segments"]] == [6.34, 74.81, 7.05]


def test_published_multivariate_f_of_cohort_3():
    result = stats(TLX, "tlx", where={"cohort": 3})
    assert (round(result["multivariate_f"], 3), result["multivariate_df"]) == (787.828, [2, 10])


@pytest.mark.parametrize(("cohort", "p"), [("1", 0.595), ("2", 0.068), ("3", 0.169)])
def test_published_cms(cohort, p):
    result = stats(REFERENCE / "cms.csv", "cms", segments=GAMES, where={"cohort": cohort})
    assert round(first_against_last(result), 3) == p


def test_printed_result_names_who_is_left_out_and_what_is_not_tested(run, saved):
    done = run(saved(SMALL + "<b>x</b>,A,1\n"), "--measure", "x")
    assert "n = 3 (left out: <b>x</b>)" in done.out
    assert "No Mauchly's test: with two segments" in done.out
    assert "SPSS" in done.out
    assert "Subject <b>x</b> is left out: no value for B" in done.err


def test_malformed_condition_is_bad_input(run):
    with pytest.raises(InputError, match="COLUMN=VALUE"):
        run(TLX, "--measure", "tlx", "--where", "1")


def test_ids_stay_apart_and_segment_case_does_not(saved):
    result = stats(saved(SMALL.replace("NA,B", "NA,b")), "x")
    assert result["subjects"] == ["007", "7", "NA"]
    assert result["warnings"] == ["Segment 'b' is read as 'B'."]


def test_where_matches_exported_whole_numbers_and_reports_rows_without_a_group(saved):
    result = stats(saved("g,subject,segment,x\n1,a,A,1\n1.0,b,A,2\n10,c,A,3\n,d,A,4\n"), "x", where={"g": 1})
    assert result["subjects"] == ["a", "b"]
    assert "line 5: rows with an empty 'g'" in result["warnings"][0]


def test_cohorts_are_never_pooled():
    with pytest.raises(InputError, match=r"lines \d+ and \d+: .* twice.*--where \"cohort=1\""):
        stats(TLX, "tlx")


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        (SMALL + "7,B,8\n", {}, "lines 5 and 8: subject '7' has segment 'B' twice"),
        (SMALL + ",B,8\n", {}, "line 8: the subject is empty"),
        (SMALL.replace("7,B,7", "7,B.,7"), {}, r"no subject .* 'B\.' has 1.*--segments"),
        (SMALL, {"segments": ["A", "C"]}, "no segment 'C'.*'A', 'B'"),
        (SMALL, {"segments": ["A", "a"]}, "twice"),
        (SMALL, {"where": {"subject": "07"}}, "no row has '07'.*'007', '7', 'NA'"),
        (SMALL, {"where": {"group": "1"}}, "no column 'group'"),
        ("subject,segment,x\n" + "".join(f"1,s{at},1\n" for at in range(101)), {}, "limit of 100"),
    ],
    ids=range(8),
)
def test_bad_tables_get_a_message(saved, text, choices, message):
    with pytest.raises(InputError, match=message):
        stats(saved(text), "x", **choices)


def exported(tmp_path, *changes):
    """As subjects.csv is: three conditions of four subjects. Each change is (row, column, value)."""
    header = ["subject", "condition", "design", "status", "visit", "score", "rate.help", "rate.no help"]
    rows = [[f"{n:03}", "abc"[n % 3], "own-1", "complete", 1, n * n % 7 + 3 * (n % 3), n % 5, n % 2] for n in range(12)]
    for row, column, value in changes:
        rows[row][header.index(column)] = value
    (path := tmp_path / "subjects.csv").write_text("\n".join(",".join(map(str, row)) for row in [header, *rows]))
    return path


def test_an_export_is_counted_as_the_report_counts_it_and_mixed_designs_are_named(tmp_path):
    assert stats(exported(tmp_path), "score", between="condition")["warnings"] == []
    table = exported(
        tmp_path, (0, "status", "dropped_out"), (1, "subject", "003"), (1, "visit", 2), (2, "design", "own-2")
    )
    result = stats(table, "score", between="condition")
    assert result["subjects"] == [f"{n:03}" for n in range(2, 12)]
    status, visit, design = result["warnings"]
    assert "000" in status and "003" in visit and "mixes designs" in design and "--where design=own-1" in design
    one = stats(table, "score", between="condition", where={"design": "own-1"})
    assert one["n"] == 9 and not any("mixes" in warning for warning in one["warnings"])


def test_a_table_of_subjects_gives_segments_by_its_columns_or_says_what_to_give(tmp_path):
    (pair,) = stats(exported(tmp_path), "rate")["pairs"]
    assert (pair["a"], pair["b"], pair["difference"]) == ("help", "no help", pytest.approx((21 - 6) / 12))
    with pytest.raises(InputError, match="--between condition"):
        stats(exported(tmp_path), "score")


def test_planned_contrasts_are_corrected_among_themselves(tmp_path):
    table = exported(tmp_path)
    every = stats(table, "score", between="condition")["pairs"]
    done = invoke("stats", table, "--measure", "score", "--between", "condition", "--contrast", "C, a", "--json")
    (pair,) = json.loads(done.stdout)["pairs"]
    assert (pair["a"], pair["b"], pair["t"]) == ("c", "a", pytest.approx(-every[1]["t"]))
    assert pair["p_holm"] == pytest.approx(every[1]["p"]) and every[1]["p_holm"] > every[1]["p"]
    with pytest.raises(InputError, match="no 'd' to compare"):
        stats(table, "score", between="condition", contrasts=[("a", "d")])


def test_an_export_of_simulated_players_says_so_and_another_protocols_games_are_no_segments(tmp_path):
    rows = ["subject,design,simulated,x.E,x.D,x.help", "a,w,True,1,2,", "b,w,True,2,5,", "c,h,False,,,3"]
    (table := tmp_path / "subjects.csv").write_text("\n".join(rows))
    result = stats(table, "x", where={"design": "w"})
    assert [segment["name"] for segment in result["segments"]] == ["E", "D"]
    assert result["warnings"] == ["These figures come from simulated players, not from people."]
    assert not stats(table, "x", where={"design": "h"})["warnings"]
