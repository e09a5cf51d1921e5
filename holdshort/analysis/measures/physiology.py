"""The measures of the table `physiology`. `adaptation.physiology.segments` computes them, for `physio` too."""

from adaptation.physiology.variability import BANDS
from holdshort.analysis.measures.measure import Measure


def _usual(name: str, meaning: str, unit: str, title: str, key: bool = False) -> Measure:
    return Measure(name, meaning, title=title, unit=unit, role="outcome", topic="physiology", key=key)


def _wider(name: str, meaning: str, unit: str, title: str) -> Measure:
    """One that `--wider` adds."""
    return Measure(name, meaning, title=title, unit=unit, count=name.endswith("_count"), role="outcome", topic="wider")


PHYSIOLOGY_MEASURES = (
    _usual("mean_hr_bpm", "Mean heart rate.", "bpm", "Heart rate", key=True),
    _usual("rmssd_ms", "Root mean square of successive differences between intervals.", "ms", "RMSSD"),
    _usual("pnn50_pct", "The share of successive differences above 50 ms.", "%", "pNN50"),
    _usual("mean_scl_us", "Mean skin conductance, without the first and last 10 s.", "µS", "SCL", key=True),
    _usual("cms", "Combined Metric Score by the published weights. Low means high workload.", "", "CMS"),
    _usual("pnn50_stft_pct", "pNN50 from the spectrogram, without beat detection.", "%", "pNN50 by STFT"),
    Measure("quality", "The usable share of the pulse, 0 to 1."),
    Measure("intervals", "Intervals between beats, in finished rests and scored games.", count=True),
    Measure("intervals_rejected", "Those that were rejected.", count=True),
    Measure("eda_quality", "The usable share of skin conductance, 0 to 1."),
    _wider("sdnn_ms", "The SD of the intervals.", "ms", "SDNN"),
    _wider("sdsd_ms", "The SD of their successive differences.", "ms", "SDSD"),
    _wider("nn50_count", "Successive differences above 50 ms.", "", "NN50"),
    _wider("nn_range_ms", "The longest interval less the shortest.", "ms", "Interval range"),
    _wider("triangular_index", "Intervals, over those in the fullest bin.", "", "Triangular index"),
    *(
        _wider(
            name,
            f"The intervals' power from {band.low_hz:g} to {band.high_hz:g} Hz. It needs {band.needs_s:g} s.",
            "ms²",
            f"Power {band.low_hz:g}–{band.high_hz:g} Hz" if "study" in name else f"{name[:-4].upper()} power",
        )
        for name, band in BANDS.items()
    ),
    _wider("lf_norm", "LF power as a share of LF and HF.", "", "Normalised LF"),
    _wider("hf_norm", "HF power as a share of LF and HF.", "", "Normalised HF"),
    _wider("lf_hf", "LF power over HF power.", "", "LF/HF"),
    _wider("modulation_lf", "The LF power of heart-rate modulation.", "", "Modulation, LF"),
    _wider("modulation_hf", "The HF power of heart-rate modulation.", "", "Modulation, HF"),
    _wider("amif_beat_decay", "1 less the auto-mutual information at 0.6 s.", "", "AMIF beat decay"),
    *(
        _wider(
            f"amif_{band}_{key}",
            f"{what} of the auto-mutual information over the lags of {band.upper()}.",
            unit,
            f"AMIF {band.upper()} {key.removesuffix('_s').replace('_', ' ')}",
        )
        for band in ("lf", "hf")
        for key, what, unit in (
            ("area_s", "The area", "s"),
            ("peak_decay", "1 less the peak", ""),
            ("mean_decay", "1 less the mean", ""),
        )
    ),
    _wider("sample_entropy", "The intervals' sample entropy.", "", "Sample entropy"),
    _wider("approximate_entropy", "The intervals' approximate entropy.", "", "Approximate entropy"),
    _wider("scl_sd_us", "The SD of skin conductance.", "µS", "SCL SD"),
    _wider("scl_range_us", "The range of skin conductance.", "µS", "SCL range"),
    _wider("scl_slope_us_s", "Its mean slope.", "µS/s", "SCL slope"),
    _wider("scl_abs_slope_us_s", "Its mean absolute slope.", "µS/s", "SCL absolute slope"),
    _wider("scl_negative_slope_us_s", "Its mean slope while it falls.", "µS/s", "SCL negative slope"),
    _wider("scl_falling_share", "The share of the time that it falls.", "", "SCL falling"),
    _wider("tonic_mean_us", "The mean of its tonic part.", "µS", "Tonic level"),
    _wider("phasic_sd_us", "The SD of its phasic part.", "µS", "Phasic SD"),
    _wider("scr_count", "Skin-conductance responses.", "", "Responses"),
    _wider("scr_per_min", "Skin-conductance responses a minute.", "1/min", "Response rate"),
    _wider("scr_amplitude_us", "Their mean amplitude.", "µS", "Response amplitude"),
    _wider("scr_rise_s", "Their mean rise time.", "s", "Response rise"),
    _wider("scr_recovery_s", "Their mean time to half recovery.", "s", "Response recovery"),
)
