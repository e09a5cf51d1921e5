"""Real recordings against a chest strap or an ECG, all with the default settings.

The peers' errors are those that `python -m benchmarks.physiology` prints.
"""

import numpy as np
import pytest

from benchmarks import physiology_data as recordings


@pytest.fixture(scope="module")
def with_artefacts(shared_data):
    return recordings.recording_with_artefacts(shared_data)


@pytest.fixture(scope="module")
def clean(shared_data):
    return recordings.clean_recording(shared_data)


def errors(pulse, truth, **options):
    return np.abs(np.subtract(recordings.ours(pulse, **options), truth))


def test_camera_recordings_agree_with_the_chest_strap(shared_data):
    found = [errors(*recording) for recording in recordings.camera_recordings(shared_data)]
    assert len(found) == 11
    assert (np.median(found, axis=0) <= (0.5, 15, 10)).all()


def test_rmssd_amid_artefacts_is_within_8_ms_of_the_ecg(with_artefacts):
    assert with_artefacts[1] == pytest.approx((69.6, 32.8, 10.2), abs=0.1)
    assert errors(*with_artefacts)[1] <= 8


def test_a_clean_recording_is_no_worse_than_the_best_of_neurokit_and_heartpy(clean):
    assert (errors(*clean) <= (0.16, 1.80, 1.88)).all()


def test_pnn50_at_0_db_has_at_most_half_of_neurokits_error(clean, with_artefacts):
    def median_error(pulse, truth, **options):
        return np.median([errors(draw, truth, **options)[2] for draw in recordings.with_noise(pulse, 0)])

    assert median_error(*clean, pnn50="pnn50_stft_pct") <= 35.9 / 2
    assert median_error(*with_artefacts) <= 15.3 / 2
