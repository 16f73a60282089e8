"""The preprocess stage: one raw recording to clean continuous EEG."""

import mne
import numpy as np
import xarray as xr

from vigilance.errors import InputError, listing
from vigilance.io.channel_names import find_channels
from vigilance.io.gaps import GAP, annotated, pieces
from vigilance.preprocessing import channels, filters, levels
from vigilance.preprocessing.gaps import mark_gaps
from vigilance.preprocessing.quality import spectrum
from vigilance.project import Settings

MIN_CHANNELS_TO_INTERPOLATE = 6
MIN_CHANNELS_TO_AVERAGE = 2


def examine(
    raw: mne.io.BaseRaw, settings: Settings, where: object
) -> tuple[dict[str, str], list[str]]:
    """The steps before any filter, in place. Returns why each bad channel is bad, and notes."""
    filters.check_frequencies(raw, settings, where)
    channels.standardise_channels(raw, where)
    notes = channels.set_positions(raw, settings["montage"])
    mark_gaps(raw)
    valid = ~annotated(raw, GAP)
    if not valid.all() and not any(b - a >= raw.info["sfreq"] for a, b in pieces(raw)):
        raise InputError(
            f"{where}: its signal is missing or stands still {1 - valid.mean():.0%} of the time, "
            "and never runs for a whole second. Check that this is the raw EEG."
        )
    amplitudes = channels.typical_amplitudes(raw, valid)
    channels.check_unit(amplitudes, where)
    bad = channels.find_bad_channels(raw, amplitudes, valid, settings["bad_channels"])
    return levels.with_doubtful(bad, raw, valid, settings["bad_channels"]), notes


def preprocess(
    raw: mne.io.BaseRaw, settings: Settings, where: object, agreed: Settings | None = None
) -> tuple[Settings, xr.Dataset]:
    """Change `raw` in place. Returns a record of what was done, and spectra before and after.

    `agreed` is this recording's entry in `session.agree`. Without it, the recording stands alone.
    """
    bad, notes = examine(raw, settings, where)
    if agreed:
        bad, notes = agreed["bad"], notes + agreed["notes"]
    raw.info["bads"] = list(bad)
    before = spectrum(raw, "recorded")

    forward_only = settings.get("forward_only", False)
    reach = filters.band_pass(raw, settings) + filters.notch(raw, settings["notch"], forward_only)
    if bad and settings["bad_channels"]["interpolate"]:
        notes += _interpolate(raw)
    rereference(raw, settings["reference"], where)
    reach += filters.resample(raw, settings["resample"], forward_only)

    record = {
        "SamplingFrequency": raw.info["sfreq"],
        "RecordingDuration": raw.n_times / raw.info["sfreq"],
        "Settings": settings,
        "FilterReach": reach,
        "BadChannels": {
            name: {"reason": reason, "interpolated": name not in raw.info["bads"]}
            for name, reason in bad.items()
        },
        "CleanedTogether": agreed["together"] if agreed else [],
        "Notes": notes,
    }
    return record, xr.merge([before, spectrum(raw, "preprocessed")], join="outer")


def _interpolate(raw: mne.io.BaseRaw) -> list[str]:
    placed = channels.positions(raw.info)
    if len(set(placed) - set(raw.info["bads"])) < MIN_CHANNELS_TO_INTERPOLATE:
        return [
            f"Nothing was interpolated: that needs {MIN_CHANNELS_TO_INTERPOLATE} good channels "
            "with positions."
        ]
    unplaced = [name for name in channels.eeg_names(raw) if name not in placed]
    still_bad = [name for name in raw.info["bads"] if name not in placed]
    raw.interpolate_bads(exclude=unplaced, origin=(0.0, 0.0, 0.04), verbose="error")
    raw.info["bads"] = still_bad
    return []


def rereference(
    raw: mne.io.BaseRaw, reference: list[str] | str | None, where: object, stage: str = "preprocess"
) -> None:
    """Bad channels get the new reference too, since a study may still ask for them."""
    if reference is None:
        return
    eeg = channels.eeg_names(raw)
    if reference == "average":
        sites = [name for name in eeg if name not in raw.info["bads"]]
        if len(sites) < MIN_CHANNELS_TO_AVERAGE:
            raise InputError(
                f"{where}: an average reference needs two good channels, but it has "
                f"{listing(sites)}. Set {stage}.reference to null."
            )
    else:
        sites = find_channels(reference, eeg, where)
    common = np.mean(raw.get_data(sites), axis=0)
    raw.apply_function(lambda channel: channel - common, picks=eeg, verbose="error")
