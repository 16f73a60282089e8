"""Pupil size and gaze that are channels of the EEG's own file, and so on its clock."""

import re

import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.bids_read import read_stored_values
from vigilance.io.eye_index import GAZE, PUPIL, EyeChannel, eye_channels
from vigilance.io.eye_track import Eye, EyeTrack, Screen, eye_of
from vigilance.recording import Recording

_DEGREES_PER_UNIT = {"deg": 1, "degree": 1, "degrees": 1, "°": 1, "rad": 180 / np.pi}
_PIXELS = ("px", "pixel", "pixels", "n/a", "")
_MOST_BELOW_ZERO = 0.05


def read_eye_channels(recording: Recording, screen: Screen | None = None) -> EyeTrack | None:
    """The channels whose type is PUPIL or EYEGAZE in channels.tsv; None without any."""
    if not (channels := eye_channels(recording)):
        return None
    where = recording.sidecars("channels.tsv")[-1]
    values, sfreq = read_stored_values(recording, [channel.name for channel in channels])
    units, scale = _gaze_units([c for c in channels if c.kind == GAZE], screen, where)
    eyes = {
        side: _one_eye({c: values[c.name] for c in channels if _side(c) == side}, scale, where)
        for side in sorted(set(map(_side, channels)))
    }
    areas = [_is_area(channel) for channel in channels if channel.kind == PUPIL]
    if any(areas) and not all(areas):
        raise InputError(f"{where}: has pupil areas and diameters. Give one kind the type MISC.")
    return EyeTrack(
        times=np.arange(len(values[channels[0].name])) / sfreq,
        sfreq=sfreq,
        eyes=eyes,
        units=units,
        screen=screen,
        pupil_measure="area" if any(areas) else "diameter",
        start_time=0.0,
    )


def _one_eye(signals: dict[EyeChannel, np.ndarray], scale: float, where: object) -> Eye:
    """Several pupil channels, such as its width and height, are averaged."""
    absent = np.full(len(next(iter(signals.values()))), np.nan)
    sizes = [_sizes(c, signal, where) for c, signal in signals.items() if c.kind == PUPIL]
    pupil = np.nan_to_num(np.mean(sizes, axis=0) if sizes else absent)
    gaze = {c: signal for c, signal in signals.items() if c.kind == GAZE}
    if not gaze:
        return eye_of(absent, absent, pupil)
    axes = {_axis(channel): signal * scale for channel, signal in gaze.items()}
    if len(gaze) != 2 or set(axes) != {"x", "y"}:
        raise InputError(
            f"{where}: each eye needs one EYEGAZE channel with x in its name and one with y, such "
            f"as L-GAZE-X or xpos_left, but there are {listing([c.name for c in gaze])}. "
            "Give the others the type MISC."
        )
    return eye_of(axes["x"], axes["y"], pupil)


def _sizes(channel: EyeChannel, signal: np.ndarray, where: object) -> np.ndarray:
    # One value below zero is a tracker's mark for a lost eye; many different ones are a filter's.
    below = signal[signal < 0]
    if len(below) > _MOST_BELOW_ZERO * len(signal) and np.median(below) != below.min():
        raise InputError(
            f"{where}: the pupil channel '{channel.name}' swings below zero, as if it was filtered "
            "or centred with the EEG, so its blinks cannot be found. Use the unfiltered recording."
        )
    return np.where(signal > 0, signal, np.nan)


def _gaze_units(gaze: list[EyeChannel], screen: Screen | None, where: object) -> tuple[str, float]:
    stated = {channel.units.lower() for channel in gaze} or {"deg"}
    if len(stated) == 1 and stated <= _DEGREES_PER_UNIT.keys():
        return "degree", _DEGREES_PER_UNIT[stated.pop()]
    if not stated <= set(_PIXELS):
        raise InputError(
            f"{where}: gaze has the units {listing(sorted(stated))}. "
            "Give all its channels one of pixel, deg and rad."
        )
    if screen is None:
        raise InputError(
            f"{where}: gaze is in pixels, and the screen's geometry is not known. "
            "Set the study's eye.screen, or correct the units to deg."
        )
    return "pixel", 1


def _side(channel: EyeChannel) -> str:
    return _named(channel, left="l|left", right="r|right") or "cyclopean"


def _axis(channel: EyeChannel) -> str:
    return _named(channel, x="x|xpos|g(aze)?x", y="y|ypos|g(aze)?y")


def _named(channel: EyeChannel, **patterns: str) -> str:
    """The first key whose pattern is a whole word of the channel's name, or ''."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", channel.name)
    fits = (k for k, p in patterns.items() if any(re.fullmatch(p, w.lower()) for w in words))
    return next(fits, "")


def _is_area(channel: EyeChannel) -> bool:
    return "area" in channel.name.lower() or channel.units.endswith(("2", "²"))
