"""From a sender's time stamps to this machine's LSL clock."""

from holdshort_base.arrays import Floats

_EARLIEST_S, _LATEST_S = -1.0, 60.0  # The age at arrival that a true stamp can have.


class SenderClock:
    """Trusts LSL's own correction where the result is believable, then Unix time, and last the time of arrival."""

    def __init__(self) -> None:
        self.basis = "lsl"
        self._offset_s = 0.0
        self._settled = False

    def convert(self, stamps: Floats, correction_s: float, now_s: float, unix_now_s: float) -> Floats:
        newest_s = float(stamps.max())
        age_s = now_s - newest_s - (correction_s if self.basis == "lsl" else self._offset_s)
        # Once a basis has held, samples may be as late as they like: a sender can be catching up.
        if age_s < _EARLIEST_S or (age_s > _LATEST_S and not self._settled):
            if _EARLIEST_S <= unix_now_s - newest_s <= _LATEST_S:
                self.basis, self._offset_s = "unix", now_s - unix_now_s
            else:
                self.basis, self._offset_s = "arrival", now_s - newest_s
        self._settled = True
        return stamps + (correction_s if self.basis == "lsl" else self._offset_s)
