"""BioSemi's Status channel: 16 trigger inputs, and above them the amplifier's state."""

import numpy as np

from vigilance.io.gaps import runs

_TRIGGER_BITS = 0xFFFF
_SECOND_PORT = 0xFF00  # inputs 9 to 16, which a parallel port does not reach
_NEW_EPOCH = 1 << 16
_CMS_IN_RANGE = 1 << 20
_PULSE_SECONDS = 1.0


def resumptions(status: np.ndarray) -> list[int]:
    """The samples at which saving went on after a pause."""
    return [start for start, _ in runs(status & _NEW_EPOCH > 0) if start]


def trigger_codes(status: np.ndarray, sfreq: float) -> tuple[np.ndarray, list[str]]:
    """The codes that were sent, and warnings.

    An input that is not connected is always on. So is a bit that all codes share, if each is held
    until the next; such a line has no resting value between brief pulses.
    """
    codes = status & _TRIGGER_BITS
    always = int(np.bitwise_and.reduce(codes))
    lengths = [stop - start for start, stop in runs(codes != always)]
    is_pulsed = not lengths or np.median(lengths) <= _PULSE_SECONDS * sfreq
    if not is_pulsed:
        changing = int(np.bitwise_or.reduce(codes)) & ~always
        # A held code may share a bit with the others, but hardly all the inputs above its own.
        above = _TRIGGER_BITS & -(1 << changing.bit_length())
        always &= _SECOND_PORT | (above if always & above == above else 0)
    warnings = []
    if inputs := [str(bit + 1) for bit in range(16) if always >> bit & 1]:
        warnings.append(
            f"Trigger inputs that are always on, so their bits ({always} in all) were cleared "
            f"from the codes: {', '.join(inputs)}."
        )
    if 0 < (out := np.count_nonzero(status & _CMS_IN_RANGE == 0)) < len(status):
        warnings.append(f"By the Status channel, CMS was out of range for {out / sfreq:.2f} s.")
    return codes & ~always, warnings
