"""Each maker's format gives the same subject's numbers, or says what is wrong with the file."""

import gzip
import json
import random

import numpy as np
import pytest
from pytest import approx

from holdshort.commands.physio import physio
from holdshort.files.signals.read import read_signals
from holdshort_base.errors import InputError
from tests.holdshort.files.signals import devices
from tests.holdshort.files.signals.devices import BVP, EDA, FILES, RIGHT, T_S, save
from tests.holdshort.files.signals.files import BIOGRAPH, START, zipped


@pytest.fixture
def acq(shared_data):
    return shared_data / "devices" / "biopac" / "physio-4.4.0-c.acq"


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_right_values_with_no_option(tmp_path, name):
    result = physio(save(tmp_path, FILES[name]()))
    (row,) = result["segments"]
    right = {key: value for key, value in RIGHT.items() if (name, key) != ("OpenBCI", "mean_scl_us")}
    assert result["format"] == name and result["signals"]["bvp"]["rate_hz"] == approx(64, abs=0.02)
    assert {key: row[key] for key in right} == approx(right, rel=0.015)
    unix = name in ("EmbracePlus", "Shimmer", "EmotiBit", "OpenBCI")
    assert result["start_unix_s"] == (approx(START, abs=0.02) if unix else None)


@pytest.mark.parametrize("name", ["EDF", "BDF", "EmbracePlus", "OpenBCI", "BIDS"])
def test_each_formats_markers(tmp_path, name):
    ((at_s, text),) = read_signals(save(tmp_path, FILES[name]())).markers
    assert (at_s, text) == (approx(10, abs=0.5 if name == "OpenBCI" else 1e-6), "tag 1" if "Embr" in name else "7")


def test_a_real_acq_file(acq):
    file = read_signals(acq, wider=True)
    eda = file.signals["eda"]
    assert (eda.channel, eda.rate_hz, eda.values.mean()) == ("EDA - GSR100C", 2000, approx(3.718, abs=5e-4))
    assert file.signals["resp"].rate_hz == 2000 / 512 and (approx(4.309), "Breathe In") in file.markers
    assert file.start_unix_s == approx(1454430656.276, abs=1e-3)


def test_a_cut_or_damaged_acq_file_says_so(acq, read, capfd):
    content = acq.read_bytes()
    for cut in (content[:3], content[:3000], content[:30_000], content[:500_000], content[:500_000].ljust(10**6)):
        with pytest.raises(InputError, match=r"a\.acq is cut short or damaged"):
            read(cut, "a.acq")
    assert not capfd.readouterr().err


@pytest.mark.parametrize("name", ["EDF", "BDF", "EmbracePlus", "XDF"])
def test_a_cut_binary_file_is_never_read_in_silence(tmp_path, name):
    file, content = next(iter(FILES[name]().items()))
    for length in np.geomspace(9, len(content) - 1, 25).astype(int):
        try:
            said = " ".join(read_signals(save(tmp_path, {file: content[:length]})).warnings)
        except InputError as error:
            said = str(error)
        assert "cut short" in said, length


@pytest.mark.parametrize("name", FILES)
def test_damage_gives_a_sound_result_or_a_message_that_names_the_file(tmp_path, name):
    rng, files = random.Random(name), FILES[name]()
    for _ in range(8):
        data = files[file := rng.choice(list(files))]
        data = bytearray(data.encode() if isinstance(data, str) else data)
        at = rng.randrange(min(len(data), rng.choice([300, 1200, len(data)])))
        data[at : at + rng.choice([1, 1, 8, len(data)])] = rng.choice([b"", b"0", b"9", b"-", b"\n", b"\xff", b"\0"])
        try:
            json.dumps(physio(save(tmp_path, files | {file: bytes(data)})), allow_nan=False)
        except InputError as error:
            assert str(tmp_path) in str(error)


def test_an_interrupted_edf_file_keeps_its_pause(read):
    content = devices.edf().replace(b"EDF+C", b"EDF+D")
    for second in range(39, 19, -1):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 30))
    assert read(content).signals["bvp"].t_s == approx(T_S + 30 * (T_S >= 20))


@pytest.mark.parametrize("layout", ["held", "spaced", "packed"])
def test_a_slower_channel_of_a_biopac_export(read, layout):
    slow, values = EDA[::8], np.full(len(EDA), np.nan)
    values[slice(len(slow)) if layout == "packed" else slice(None, None, 8)] = slow
    signal = read(devices.acq_text(np.repeat(slow, 8) if layout == "held" else values, len(slow)), eda="CH8").signals[
        "eda"
    ]
    assert (signal.rate_hz, signal.t_s, signal.values) == (8, approx(T_S[::8]), approx(slow, abs=1e-4))


def test_a_biopac_export_whose_columns_were_moved_is_refused(read):
    lines = devices.acq_text().splitlines()
    with pytest.raises(InputError, match="columns have been moved"):
        read("\n".join(lines[:7] + ["\t".join(line.split("\t")[2::-1]) for line in lines[7:]]))


def test_shimmer_with_written_dates_from_a_device_named_like_a_signal(read):
    head = "GSR_Timestamp_FormattedUnix_CAL,GSR_GSR_Skin_Resistance_CAL,GSR_PPG_A13_UNCAL,GSR_PPG_A13_CAL,"
    head += "GSR_PPG_IBI_CAL,"
    body = devices.rows("2020/10/27 14:03:{:06.3f},{:.2f},0,{:.4f},-1.0,", T_S, 1000 / EDA, BVP)
    signals = read(f'"sep=,"\n{head}\nyyyy/mm/dd hh:mm:ss.000,kOhms,no_units,mV,ms,\n{body}').signals
    assert (signals["bvp"].values, signals["eda"].values) == (approx(BVP, abs=1e-4), approx(EDA, abs=1e-3))
    assert signals["bvp"].t_s == approx(T_S, abs=1e-3)


def test_openbci_counts_its_lost_samples(read):
    kept = np.random.RandomState(0).rand(len(T_S)) > 0.02
    signal = read(devices.openbci(kept)).signals["bvp"]
    assert signal.t_s[np.isfinite(signal.values)] == approx(T_S[kept], abs=0.002)


def test_embraceplus_files_of_one_device_are_joined_once(read):
    files = FILES["EmbracePlus"]()
    assert read(zipped(files | {"copy.avro": files["a.avro"]})).signals["bvp"].values == approx(BVP, abs=1e-6)
    with pytest.raises(InputError, match="one subject's"):
        read(zipped(files | {"other.avro": devices.embrace(device="X")}))


def test_a_bids_sidecar_may_stand_higher_in_the_data_set(tmp_path):
    table, sidecar, _ = devices.bids().items()
    path = save(tmp_path / "sub-1", dict([table]))
    with pytest.raises(InputError, match=r"needs its sidecar sub-1_task-a_physio\.json"):
        read_signals(path)
    assert read_signals(path, rate=64, bvp="1").format == "table"
    save(tmp_path, {"dataset_description.json": "{}", "task-a_physio.json": sidecar[1], "task-b_physio.json": "{"})
    assert read_signals(path).signals["eda"].values == approx(EDA, abs=1e-4)
    with pytest.raises(InputError, match="3 cells, where the table has 2 columns"):
        read_signals(save(tmp_path / "other", devices.bids(Columns=["cardiac", "eda"])))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.vhdr", "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\n", "BrainVision.*EDF"),
        ("a.eeg", b"\1\0\0\0" * 99, "BrainVision"),
        ("a.adicht", b"\0\0\0\x40\0\0" * 99, "LabChart.*as text"),
        ("a.txt", "Interval=\t0.01 s\nChannelTitle=\tPulse\n0\t1\n0.01\t2\n", "LabChart.*--time 1"),
        ("a.dat", gzip.compress(b"MATLAB 5.0 MAT-file, Platform: PCWIN64\0\1IM"), "MATLAB.*writetable"),
        ("a.csv", "531473,17298,3,PI,1,100,112870,112866,112867\n", "EmotiBit.*DataParser"),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_a_format_that_is_not_read_is_named_with_the_way_out(read, name, content, said):
    with pytest.raises(InputError, match=said):
        read(content, name)


def test_the_way_out_of_labchart_works(read):
    head = "Interval=\t0.015625 s\nTimeFormat=\tStartOfBlock\nChannelTitle=\tPulse\tGSR\nRange=\t10.000 V\t40.0 µS\n"
    signals = read(head + devices.rows("{:.6f}\t{:.4f}\t{:.4f}", T_S, BVP, EDA), time="1", bvp="2", eda="3").signals
    assert (signals["bvp"].t_s, signals["eda"].values) == (approx(T_S), approx(EDA, abs=1e-4))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_biograph_with_no_break_spaces(read, encoding):
    file = read(BIOGRAPH.replace(" ", "\xa0").encode(encoding))
    assert (file.format, file.signals["eda"].rate_hz, len(file.signals["eda"].values)) == ("BioGraph", 32, 40)
