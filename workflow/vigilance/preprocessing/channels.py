"""Channel names, types and positions, and which channels are bad."""

from collections import Counter
from collections.abc import Sequence

import mne
import numpy as np

from vigilance.errors import InputError, SettingsError, listing, suggest
from vigilance.io.channel_names import (
    has_ribbon_labels,
    match_channels,
    standard_name,
    standard_names,
    type_from_name,
)
from vigilance.io.devices.limits import PLAUSIBLE_UV
from vigilance.io.gaps import name_breaks
from vigilance.preprocessing.ribbons import place_ribbons
from vigilance.project import Settings

STANDARD_MONTAGE = "colin27_1005"
_VOLTS_PER_MICROVOLT = 1e-6


def eeg_names(raw: mne.io.BaseRaw) -> list[str]:
    return [raw.ch_names[pick] for pick in mne.pick_types(raw.info, eeg=True, exclude=[])]


def apply_corrections(
    raw: mne.io.BaseRaw, excluded: list[str], scale: float, breaks: Sequence[str] = ()
) -> list[str]:
    """What the config says about the whole data set. Returns notes."""
    if breaks:
        name_breaks(raw, breaks)
    named = [*excluded, *filter(None, match_channels(excluded, raw.ch_names))]
    unwanted = {standard_name(name).casefold() for name in named}
    dropped = [name for name in raw.ch_names if standard_name(name).casefold() in unwanted]
    if len(dropped) == len(raw.ch_names):
        raise SettingsError("exclude.channels: no channel is left. Exclude fewer.")
    raw.drop_channels(dropped)
    notes = [f"Excluded in the config: {listing(dropped)}."] if dropped else []
    if scale == _VOLTS_PER_MICROVOLT and _is_plausible(raw):
        # Up to 0.2.0, an EDF's unit was volts unless spelled just so, and configs made up for it.
        notes.append("`scale` was not applied, since the signal is in its right unit. Remove it.")
    elif scale != 1:
        raw.apply_function(lambda channel: channel * scale, picks="all", verbose="error")
        notes.append(f"Every value was multiplied by {scale:g}, as `scale` asks.")
    return notes


def _is_plausible(raw: mne.io.BaseRaw) -> bool:
    amplitudes = typical_amplitudes(raw, np.ones(raw.n_times, bool)).values()
    live = [amplitude for amplitude in amplitudes if amplitude > 0]
    return bool(live and PLAUSIBLE_UV[0] <= np.median(live) <= PLAUSIBLE_UV[1])


def standardise_channels(raw: mne.io.BaseRaw, where: object) -> None:
    """Keep EEG and EOG, under their 10-10 names."""
    retyped = {name: kind for name in eeg_names(raw) if (kind := type_from_name(name))}
    raw.set_channel_types(retyped, on_unit_change="ignore")
    if not eeg_names(raw):
        raise InputError(
            f"{where}: none of its channels ({listing(raw.ch_names)}) has the type EEG. "
            "Correct the types in its channels.tsv."
        )
    raw.pick(mne.pick_types(raw.info, eeg=True, eog=True, exclude=[]))
    names = standard_names(raw.ch_names, eeg_names(raw))
    raw.rename_channels(dict(zip(raw.ch_names, names, strict=True)))


def positions(info: mne.Info) -> dict[str, np.ndarray]:
    """The EEG channels that have a position, and one of their own."""
    located = {
        info["ch_names"][pick]: info["chs"][pick]["loc"][:3]
        for pick in mne.pick_types(info, eeg=True, exclude=[])
    }
    uses = Counter(tuple(place) for place in located.values())
    return {
        name: place
        for name, place in located.items()
        if np.isfinite(place).all() and place.any() and uses[tuple(place)] == 1
    }


def set_positions(raw: mne.io.BaseRaw, montage: str) -> list[str]:
    """`auto` keeps the data set's own positions, if it has any. Returns notes."""
    name, notes = STANDARD_MONTAGE if montage == "auto" else montage, []
    if name not in (known := mne.channels.get_builtin_montages()):
        raise SettingsError(f"preprocess.montage: there is no '{name}'. {suggest(name, known)}")
    if has_ribbon_labels(eeg_names(raw)):
        notes = place_ribbons(raw, eeg_names(raw), montage)
    elif montage != "auto" or not positions(raw.info):
        raw.set_montage(name, match_case=False, on_missing="ignore")
    unplaced = sorted(set(eeg_names(raw)) - set(positions(raw.info)))
    notes += [f"No position for {listing(unplaced)}: maps leave these out."] if unplaced else []
    return notes


def typical_amplitudes(raw: mne.io.BaseRaw, valid: np.ndarray) -> dict[str, float]:
    """Each channel's median SD over seconds, in µV: blinks and drift barely move it."""
    length = max(min(round(raw.info["sfreq"]), int(valid.sum())), 1)
    amplitudes = {}
    for name in eeg_names(raw):
        channel = raw.get_data([name])[0, valid] * 1e6
        seconds = channel[: len(channel) // length * length].reshape(-1, length)
        amplitudes[name] = float(np.median(seconds.std(axis=1))) if len(seconds) else 0.0
    return amplitudes


def check_unit(amplitudes: dict[str, float], where: object) -> None:
    live = [amplitude for amplitude in amplitudes.values() if amplitude > 0]
    if live and not PLAUSIBLE_UV[0] <= (typical := np.median(live)) <= PLAUSIBLE_UV[1]:
        scale = np.format_float_positional(1000.0 ** np.round(np.log10(20 / typical) / 3), trim="-")
        raise InputError(
            f"{where}: its typical amplitude is {typical:.3g} µV, which is not scalp EEG. The unit "
            f"in its header is probably wrong: if so for all, give the data set `scale: {scale}`."
        )


def find_bad_channels(
    raw: mne.io.BaseRaw, amplitudes: dict[str, float], valid: np.ndarray, limits: Settings
) -> dict[str, str]:
    """Channel -> why it is bad."""
    live = [amplitude for amplitude in amplitudes.values() if amplitude > limits["flat_uv"]]
    usual = np.median(live) if len(live) >= 3 else np.inf  # fewer have no majority
    bad = {}
    for name, amplitude in amplitudes.items():
        channel = raw.get_data([name])[0, valid]
        if name in raw.info["bads"]:
            bad[name] = "marked bad in the data set"
        elif amplitude <= limits["flat_uv"]:
            bad[name] = "flat"
        elif (share := _share_at_extremes(channel)) > limits["railed_share"]:
            bad[name] = f"railed: {share:.0%} of its samples are at its extremes"
        elif amplitude > limits["noisy_factor"] * usual:
            bad[name] = f"noisy: {amplitude / usual:.1f} times the median channel's amplitude"
        elif (peak := np.abs(channel).max() * 1e6) > limits["spike_uv"]:
            bad[name] = f"spike: it reaches {peak:.0f} µV"
    return bad


def _share_at_extremes(channel: np.ndarray) -> float:
    return float(np.isin(channel, [channel.min(), channel.max()]).mean())
