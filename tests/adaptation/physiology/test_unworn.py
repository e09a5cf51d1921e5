"""A sensor that lies on the table gives no measurement."""

import numpy as np
import pytest
from pytest import approx

from adaptation.physiology.live import LivePhysiology
from tests.adaptation.physiology.waves import clock, row

T_S = clock(120, 16)
NOISE = np.random.RandomState(0).uniform(-0.5, 0.5, len(T_S))
WORN = 2 + 0.1 * np.sin(T_S / 3)


@pytest.mark.parametrize(("level_us", "range_us"), [(0.0303, 5e-6), (0.0128, 0.0013), (0.21, 0.001), (2.5, 1e-4)])
def test_conductance_on_a_devices_floor_is_flat_afterwards_and_live(level_us, range_us):
    found = row(T_S, eda=level_us + range_us * NOISE, options={"wider": True})
    assert (found["mean_scl_us"], found["scl_sd_us"], found["eda_quality"]) == (None, None, 0)
    assert "flat" in found["reasons"]["mean_scl_us"]
    live = LivePhysiology()
    live.add("eda", T_S, level_us + range_us * NOISE)
    live.set_baseline(0, 60)
    assert not live.read(119).values and "flat" in live.read(119).unavailable["eda"]


def test_the_time_after_the_sensor_came_off_is_left_out():
    found = row(T_S, eda=np.where(T_S < 80, WORN, 0.0303 + 5e-6 * NOISE))
    assert found["mean_scl_us"] == approx(2, abs=0.02) and found["eda_quality"] == approx(0.66, abs=0.02)
    assert "flat" in found["flags"][0]


def test_dry_skin_is_measured():
    assert row(T_S, eda=0.03 + 0.003 * np.sin(T_S / 3) + 0.002 * NOISE)["mean_scl_us"] == approx(0.03, abs=0.001)


@pytest.mark.parametrize(("room", "skin"), [(21.5, 33), (70, 91)])
def test_the_rooms_temperature_is_not_the_skins(room, skin):
    assert "is the sensor on it" in row(T_S, temp=room + 0.02 * NOISE)["reasons"]["temp_mean"]
    found = row(T_S, temp=np.where(T_S < 80, skin, room) + 0.02 * NOISE)
    assert found["temp_mean"] == approx(skin, abs=0.01) and "66% of the temperature" in found["flags"][0]


@pytest.mark.parametrize("code", [0, -127, 382.21, -9999])
def test_a_thermometers_code_for_no_reading_is_no_temperature(code):
    assert row(T_S, temp=code + 0 * NOISE)["reasons"]["temp_mean"] == f"the temperature signal is flat at {code}"


def test_a_slack_belt_and_a_railed_amplifier_give_nothing():
    assert row(T_S, resp=512 + NOISE)["resp_sd"] is None
    assert row(T_S / 16, **{"eeg:cz": 187500 + 0.04 * NOISE})["eeg_cz_alpha"] is None
