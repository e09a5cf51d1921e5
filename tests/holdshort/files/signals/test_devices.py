"""Device exports: the real ones, and small ones with what the real ones lack."""

import gzip
import json

import numpy as np
import pytest
from pytest import approx

from holdshort.files.signals.read import read_signals
from holdshort_base.errors import InputError
from tests.holdshort.files.signals.files import BIOGRAPH, START, e4, opensignals, xdf, zipped


@pytest.fixture
def devices(shared_data):
    return shared_data / "devices"


@pytest.mark.parametrize(
    ("name", "options", "kind", "rate_hz", "samples", "second_value"),
    [
        ("e4-folder/BVP.csv", {}, "bvp", 64, 228_173, 0),
        ("e4-folder/EDA.csv", {}, "eda", 4, 14_262, 0.622764),
        ("e4-folder/IBI.csv", {}, "ibi", 0, 360, 0.9375),
        ("e4-folder/TEMP.csv", {"wider": True}, "temp", 4, 14_264, 34.79),
        ("e4-text-dates.zip", {}, "bvp", 64, 106_128, 0),
        ("e4-text-dates.zip", {"bvp": "none"}, "eda", 4, 6630, 0.830302),
        ("e4-text-dates.zip", {"bvp": "ibi"}, "ibi", 0, 1470, 0.6875),
        ("../cogwear/pilot/0/baseline/empatica_eda.csv.gz", {}, "eda", 4, 807, 0.340629),
        ("biograph/Biograph_SCR.txt", {}, "eda", 32, 3970, 3.422),
        ("biograph/Biograph_HB.txt", {}, "ibi", 0, 94, 0.645508),
        ("opensignals/bvp_sample.txt", {}, "bvp", 1000, 27_300, 39_088),
        ("opensignals/bvp_motion_artifact.txt", {"bvp": "A2"}, "bvp", 1000, 29_850, 504),
        ("opensignals/eda_hot_surface.txt", {}, "eda", 1000, 37_050, 460 / 2**10 * 3.3 / 0.132),
        ("opensignals/eda_slow_signal.txt", {}, "eda", 100, 2820, 46_958 / 2**16 * 3 / 0.12),
    ],
)
def test_real_exports(devices, name, options, kind, rate_hz, samples, second_value):
    signal = read_signals(devices / name, **options).signals[kind]
    assert (signal.rate_hz, len(signal.values), signal.values[1]) == approx((rate_hz, samples, second_value))
    assert not rate_hz or np.allclose(np.diff(signal.t_s), 1 / rate_hz)


def test_real_e4_starts_and_tags(devices):
    folder, archive = (read_signals(devices / name, bvp="none") for name in ("e4-folder", "e4-text-dates.zip"))
    assert (folder.start_unix_s, len(folder.markers), folder.markers[0]) == (START, 9, (622, "tag 1"))
    assert (archive.start_unix_s, archive.markers[0]) == (None, (67, "tag 1"))


@pytest.mark.parametrize(
    "name",
    [
        *(f"e4-folder/{name}" for name in ("ACC.csv", "HR.csv", "TEMP.csv", "tags_S02.csv", "info.txt")),
        *(f"xdf/{name}.xdf" for name in ("minimal", "empty_streams", "clock_resets")),
        "opensignals/bvp_motion_artifact.txt",
    ],
)
def test_real_files_without_such_a_signal_say_so(devices, name):
    with pytest.raises(InputError, match=r"holds no pulse"):
        read_signals(devices / name)


@pytest.mark.parametrize("name", ["minimal.xdf", "empty_streams.xdf", "clock_resets.xdf"])
def test_real_xdf_agrees_with_pyxdf(devices, name):
    streams = json.loads((devices / "xdf" / "expected.json").read_text())["files"][name]["synced"]
    (numeric,) = [stream for stream in streams if stream["format"] != "string" and stream["samples"]]
    file = read_signals(devices / "xdf" / name, bvp=f"{numeric['name']}:1")
    signal = file.signals["bvp"]
    assert (len(signal.values), signal.values[0]) == (numeric["samples"], numeric["first_sample"][0])
    assert file.origin_s + signal.t_s[[0, -1]] == approx([numeric["first_t"], numeric["last_t"]], abs=0.1)
    assert len(file.markers) == sum(stream["samples"] for stream in streams if stream["format"] == "string")


@pytest.mark.parametrize(
    ("start", "tags", "tag"),
    [(f"{START}.00", "tags_S02.csv", START + 1), ("2013-02-23 18:03:27", "tags.csv", "2013-02-23 18:03:28")],
)
def test_e4_starts_as_seconds_or_as_a_date(read, start, tags, tag):
    members = {f"S02/{name}": text for name, text in (e4(start) | {tags: f"{tag}\r\n"}).items()}
    file = read(zipped(members | {"__MACOSX/S02/._BVP.csv": "\0"}))
    assert file.markers == [(1, "tag 1")]
    assert {kind: signal.rate_hz for kind, signal in file.signals.items()} == {"bvp": 64, "eda": 4}


@pytest.mark.parametrize("form", ["{}\r\n", '"{}"\n', "{},\n", "{}\n\n", "{}\r"])
def test_e4_files_saved_again(read, form):
    signal = read("".join(map(form.format, e4()["EDA.csv"].splitlines())), "EDA.csv").signals["eda"]
    assert (signal.rate_hz, signal.values.tolist()) == (4, [0.5, 0.75] * 4)


def test_e4_faults_name_the_true_line(read):
    with pytest.raises(InputError, match=r"EDA\.csv, line 11.*'oops'"):
        read(e4()["EDA.csv"] + "oops\n", "EDA.csv")
    with pytest.raises(InputError, match="one session"):
        read(zipped({f"{session}/{name}": text for session in "ab" for name, text in e4().items()}))


@pytest.mark.parametrize(
    "content",
    [BIOGRAPH, gzip.compress(BIOGRAPH.encode()), BIOGRAPH.replace(",", ";").replace(".", ",").encode("utf-16")],
    ids=["plain", "gzip", "German Windows"],
)
def test_biograph_takes_the_exports_rate_and_not_the_sensors(read, content):
    found = {kind: (s.rate_hz, len(s.values), s.values[0]) for kind, s in read(content).signals.items()}
    assert found == {"bvp": (32, 40, 31.25), "eda": (32, 40, 3.42)}


def test_opensignals_allows_for_lost_packets(read):
    file = read(opensignals([*range(14), *range(19, 30)]))
    assert file.signals["eda"].t_s[[13, 14]] == approx([0.13, 0.19])
    assert "5 samples were lost" in file.warnings[0]


def test_counts_of_an_unknown_device_are_not_taken_for_microsiemens(read):
    assert read(opensignals()).signals["eda"].values[0] == 12.5
    with pytest.raises(InputError, match="converter counts"):
        read(opensignals(device="prototype"))
    with pytest.raises(InputError, match=r"line 4.*does not fit 8 bits"):
        read(opensignals(resolution=[4, 1, 8]))


def test_xdf_keeps_gaps_and_removes_jitter(read):
    true_s = np.concatenate((np.arange(200), np.arange(264, 500))) / 64
    stamps_s = 900 + true_s + 0.004 * np.random.RandomState(0).standard_normal(len(true_s))
    file = read(xdf(("Finger", "GSR", 64, stamps_s, 5 + true_s), ("Game", "Markers", 0, [902.0], ["go"])))
    assert file.signals["eda"].t_s == approx(true_s, abs=0.002)
    assert file.markers == [(approx(2, abs=0.002), "go")]
    assert not file.warnings


def test_xdf_cut_short_is_read_up_to_the_cut(read):
    t_s = np.arange(20) / 4
    file = read(xdf(("a", "EDA", 4, t_s, 5 + t_s), ("b", "PPG", 4, t_s, t_s))[:-30])
    assert list(file.signals) == ["eda"]
    assert "cut short" in file.warnings[0]
