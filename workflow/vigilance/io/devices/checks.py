"""What shows in the signal itself: a wrong unit, dead channels, spikes and offsets."""

import numpy as np

from vigilance.errors import InputError
from vigilance.io.devices.channels import VOLTS
from vigilance.io.devices.limits import PLAUSIBLE_UV

PLAUSIBLE_VOLTS = (PLAUSIBLE_UV[0] / 1e6, PLAUSIBLE_UV[1] / 1e6)
RAILED_SHARE = 0.5
SPIKE_VOLTS = 2000e-6
OFFSET_VOLTS = 300e-6
_SECONDS_JUDGED = 600


def typical_amplitude(channel: np.ndarray, sfreq: float) -> float:
    """The median SD over seconds spread through the recording: blinks and drift barely move it."""
    finite = channel[np.isfinite(channel)]
    if not len(finite):
        return 0.0
    length = min(round(sfreq), len(finite))
    seconds = finite[: len(finite) // length * length].reshape(-1, length)
    seconds = seconds[:: len(seconds) // _SECONDS_JUDGED + 1]
    return float(np.median((seconds - seconds[:, :1]).std(axis=1)))


def check_unit(amplitudes: list[float], volts: float, fixed: bool, where: object) -> list[str]:
    """Refuse if another unit would make the signal EEG; otherwise warn. `volts` is the one used."""
    live = [amplitude for amplitude in amplitudes if amplitude > 0]
    if not live or PLAUSIBLE_VOLTS[0] <= (typical := np.median(live)) <= PLAUSIBLE_VOLTS[1]:
        return []
    finding = f"typical amplitude is {typical * 1e6:.3g} µV, which is not scalp EEG"
    fitting = [name for name, other in VOLTS.items() if 0.5e-6 <= typical / volts * other < 500e-6]
    if fitting and not fixed:
        raise InputError(
            f"{where}: its {finding}. Its numbers look like {fitting[0]}: give --unit {fitting[0]}."
        )
    return [
        f"The {finding}, so the workflow would leave it out. Check the electrodes and the unit."
    ]


def fault_of(channel: np.ndarray, amplitude: float) -> str | None:
    finite = channel[np.isfinite(channel)]
    if len(finite) < len(channel) / 2:
        return "mostly empty"
    at_limit = np.isin(finite, [finite.min(), finite.max()]).mean()
    return "flat or railed" if amplitude == 0 or at_limit > RAILED_SHARE else None


def spike_rows(channel: np.ndarray, amplitude: float) -> np.ndarray:
    """Single samples that leap far from both neighbours, as a garbled packet does."""
    steps = np.diff(channel)
    leaps = np.abs(steps) > max(SPIKE_VOLTS, 50 * amplitude)
    rows = np.flatnonzero(leaps[:-1] & leaps[1:])
    return rows[np.sign(steps[rows]) != np.sign(steps[rows + 1])] + 1


def remove_offsets(data: np.ndarray) -> list[str]:
    """Centre the channels in place, if the amplifier's zero is far from 0."""
    finite = (channel[np.isfinite(channel)] for channel in data)
    offsets = np.array([np.median(values) if len(values) else 0.0 for values in finite])
    typical = np.median(np.abs(offsets))
    if typical < OFFSET_VOLTS:
        return []
    data -= offsets[:, np.newaxis]
    return [f"Each channel's constant offset, typically {typical * 1e6:,.0f} µV, was taken out."]
