"""What a device writes where it has no sample."""

import edfio
import numpy as np
import pytest
from pytest import approx

import holdshort
from holdshort import InputError
from tests.holdshort.files.signals.files import START, table

T_S = np.arange(2500) / 250
WAVE = 10 * np.sin(2 * np.pi * 10 * T_S) + 5 * np.sin(2 * np.pi * 2 * T_S)


def bands(path, channel, **options):
    (row,) = holdshort.physio(path, eeg=[channel], **options)["segments"]
    return row[f"eeg_{channel}_delta"], row[f"eeg_{channel}_alpha"]


@pytest.mark.parametrize(
    ("offset", "filler", "where"),
    [
        (7000, 0, slice(1)),
        (7000, 0, slice(-40, None)),
        (7000, 0, slice(1200, 1220)),
        (0, 0, slice(-1000, None)),
        (0, -9999, slice(1200, 1201)),
        (0, 187500, slice(1100, 1400)),
        (7000, 7003, slice(-1000, None)),
        (7000, -187500 + 0.02 * (np.arange(1000) % 3), slice(-1000, None)),
    ],
)
def test_filler_is_left_out(tmp_path, offset, filler, where):
    values = offset + WAVE
    values[where] = filler
    (tmp_path / "s.csv").write_text(table("cz", values))
    assert bands(tmp_path / "s.csv", "cz", rate=250) == approx((12.5, 50), rel=0.05)


@pytest.mark.parametrize("every", [2, 8])
def test_a_slow_channel_that_is_filled_up_with_zeros(tmp_path, every):
    t_s = np.arange(960) / 8
    (tmp_path / "s.csv").write_text(table("time_s,temp", t_s, (33 + np.sin(t_s) / 10) * (np.arange(960) % every == 0)))
    (row,) = holdshort.physio(tmp_path / "s.csv", temp="temp")["segments"]
    assert (row["temp_mean"], row["temp_range"]) == approx((33, 0.2), abs=0.01)


def test_the_last_record_of_an_edf_file_is_filled_up(tmp_path):
    values = np.append(7000 + WAVE[:-100], np.zeros(100))
    edfio.Edf([edfio.EdfSignal(values, 250, label="cz", physical_range=(-8000, 8001))]).write(tmp_path / "s.edf")
    assert bands(tmp_path / "s.edf", "cz") == approx((12.5, 50), rel=0.02)


def test_openbcis_first_row_of_zeros_is_no_sample(read, tmp_path):
    head = "%OpenBCI Raw EEG Data\n%Sample Rate = 250 Hz\n0.0,0.0,0.0"
    file = read(table(head, np.arange(2500) % 256, 7000 + WAVE, 1000 * (START + T_S)), eeg=["2"])
    assert len(file.signals["eeg:2"].values) == 2500 and file.start_unix_s == approx(START, abs=0.01)
    assert "line 3: a row of zeros" in file.warnings[0]
    assert bands(tmp_path / "signal.dat", "2") == approx((12.5, 50), rel=0.01)


@pytest.mark.parametrize(("start_s", "before", "after"), [(START, 2, 0), (0, 0, 30), (-1, 0, 0), (0, 0, 0)])
def test_rows_of_zeros_are_no_samples_unless_the_clock_is_at_zero(read, start_s, before, after):
    text = table("time_s,bvp" + "\n0,0" * before, start_s + T_S, np.round(WAVE, 3)) + "0,0\n" * after
    values = read(text).signals["bvp"].values
    assert len(values) == 2500 and np.isfinite(values).all()


def test_a_wristbands_first_conductance_of_zero_is_left_out(read):
    file = read(f"{START}\n4\n0.000000\n" + "0.62\n0.63\n" * 20, "EDA.csv")
    assert np.isnan(file.signals["eda"].values).tolist() == [True] + [False] * 40 and "padding" in file.warnings[0]


@pytest.mark.parametrize(("names", "cells"), [("\t\tRemarks", "\t\tchecked"), ("\tTrial", "\t7")])
def test_biopacs_counts_are_found_beside_further_columns(read, names, cells):
    head = f"a.acq\n20 msec/sample\n1 channels\nEDA100C\nmicrosiemens\nsec\tCH1{names}\n\t100{cells}\n"
    rows = [f"{row / 50}\t{5 + row / 100}{cells}\n" for row in range(100)]
    assert read(head + "".join(rows)).signals["eda"].values == approx(5 + np.arange(100) / 100)
    with pytest.raises(InputError, match="line 10: the time is missing"):
        read(head + "".join(rows).replace("0.04\t", "\t"))
