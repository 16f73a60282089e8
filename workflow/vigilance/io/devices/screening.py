"""Before rows are laid on a timeline: what is no EEG, and rows that are filler or damaged."""

import re

import numpy as np
import pandas as pd

from vigilance.errors import listing
from vigilance.io.channel_names import is_site
from vigilance.io.devices.channels import DROP, kind_of
from vigilance.io.devices.columns import key
from vigilance.io.devices.counters import skips_of
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.roles import COUNTER, MARKERS, codes_of, role_of
from vigilance.io.devices.samples import Samples, markers_from_codes
from vigilance.io.devices.timeline import BURST_SECONDS, JUMP_SECONDS, stray_times
from vigilance.io.gaps import runs

FLAG = "filler flag"
_FILLER = r"(eeg)?(is)?(interp(olated?|olation)?|filler|filled|padded|lost|missing|dropped)"
_GENUINE = r"(eeg)?(is)?valid(ation)?"  # g.tec's Unicorn writes 0 for a lost sample
FLAG_NAMES = rf"({_FILLER}|{_GENUINE})(samples?|flag|indicator)?"
_COUNTER_NAMES = r".*(count(er)?|index|seq(uence)?)|(sample|pack(et|age)|row).*|unnamed\d*|id|"


def screen(samples: Samples, options: ReadOptions) -> None:
    """Every format goes through this."""
    if not samples.columns:  # a reader that accounts for each column has sorted them
        sort_out(samples, options)
    drop_stray_rows(samples)
    if samples.counter is not None:
        samples.break_before(skips_of(samples.counter).restarts)


def sort_out(
    samples: Samples, options: ReadOptions, shown: list[str] | None = None
) -> dict[int, str]:
    """Put counters, markers and filler flags to use, and type them and clocks as `misc`.

    Returns the role of each such channel. `shown` are their names for a warning.
    """
    types = list(samples.types or map(kind_of, samples.names))
    # Who labels every channel, those that look like no EEG included, has the last word.
    eeg = [i for i, kind in enumerate(types) if kind == "eeg"]
    labels = dict(zip(eeg, options.channels, strict=False))
    labels = labels if len(options.channels) == len(eeg) else {}
    roles = roles_of(samples.names, types, samples.data)
    roles = {i: role for i, role in roles.items() if labels.get(i, DROP) == DROP}

    for i, role in roles.items():
        if role == FLAG:
            add_flag(samples, samples.names[i], samples.data[i])
        elif role == MARKERS and options.marker_column is None:
            samples.markers += markers_from_codes(codes_of(samples.data[i]))
    counters = [samples.data[i] for i, role in roles.items() if role == COUNTER]
    if counters and samples.counter is None:  # the device's own skips, a row number need not
        samples.counter = max(counters, key=lambda own: sum(map(np.sum, skips_of(own)))).copy()

    retyped = {i: role for i, role in roles.items() if types[i] == "eeg" and i not in labels}
    if retyped:
        samples.types = ["misc" if i in retyped else kind for i, kind in enumerate(types)]
        samples.warnings.append(not_eeg_warning(shown or samples.names, retyped))
    return roles


def roles_of(names: list[str], types: list[str], data: np.ndarray) -> dict[int, str]:
    """Of the channels that pass for EEG, or are called counters or flags."""
    roles = {}
    for i, (name, kind) in enumerate(zip(names, types, strict=True)):
        if is_flag(name):
            roles[i] = FLAG
        elif kind == "eeg" or (kind == "misc" and is_counter(name)):
            role = role_of(data[i])
            # A dead electrode can look like markers or a clock, but it never counts.
            if role == COUNTER or (role and kind == "eeg" and not is_site(name)):
                roles[i] = role
    electrodes = {i for i, name in enumerate(names) if is_site(name)}
    if electrodes <= roles.keys():  # an amplifier's test signal
        return {i: role for i, role in roles.items() if i not in electrodes}
    return roles


def not_eeg_warning(names: list[str], roles: dict[int, str]) -> str:
    found = (f"{names[i] or f'channel {i + 1}'} ({role})" for i, role in roles.items())
    return f"Not taken as EEG: {listing(found)}. To overrule that, label them too in --channels."


def is_counter(name: str) -> bool:
    """Whether a column that is no EEG may be one. Its values decide."""
    return bool(re.fullmatch(_COUNTER_NAMES, key(name)))


def is_flag(name: str) -> bool:
    return bool(re.fullmatch(FLAG_NAMES, key(name)))


def shows_losses(name: str) -> bool:
    return is_counter(name) or is_flag(name)


def flagged(name: str, values: np.ndarray) -> np.ndarray:
    """The rows that the recorder made up, by a column for which `is_flag` holds."""
    return np.abs(values - (0.0 if re.match(_GENUINE, key(name)) else 1.0)) < 0.5


def add_flag(samples: Samples, name: str, values: np.ndarray | pd.Series) -> None:
    """`values` are numbers, or the filled cells of a table."""
    if isinstance(values, pd.Series):
        raised = values.index[values.map(str.casefold).isin(["1", "true", "yes", "t", "y"])]
        values = np.isin(np.arange(samples.data.shape[1]), raised)
    lost = flagged(name, np.asarray(values))
    if lost.all():
        samples.warnings.append(f"{name} flags every sample as filler, and was not heeded.")
    else:
        samples.lost = lost if samples.lost is None else samples.lost | lost


def drop_stray_rows(samples: Samples) -> None:
    """A row with a stray timestamp is kept only where its neighbours show its place."""
    if samples.times is None or not (stray := stray_times(samples.times)).any():
        return
    times = samples.times = np.where(stray, np.nan, samples.times)
    steps = np.diff(times)
    step = np.mean(steps[np.abs(steps) <= BURST_SECONDS])
    drop = stray.copy()
    for start, stop in runs(stray):
        if start and stop < len(times):
            room, needed = times[stop] - times[start - 1], (stop - start + 1) * step
            fits = abs(room - needed) < JUMP_SECONDS and (stop - start == 1 or room > needed / 2)
            drop[start:stop] = not fits
    if placed := np.sum(stray & ~drop):
        samples.warnings.append(f"Rows with a stray timestamp, placed by their order: {placed}.")
    if drop.any():
        samples.warnings.append(f"Damaged rows dropped, for a stray timestamp: {drop.sum()}.")
        samples.keep_rows(~drop)
