"""From one recording's files to all that its timeline shows."""

from dataclasses import dataclass, field

import mne
import numpy as np

from vigilance.errors import InputError, listing
from vigilance.io.bids_read import read_recording
from vigilance.io.channel_names import is_site
from vigilance.io.events import Event
from vigilance.io.gaps import GAP, annotated, runs
from vigilance.labels.states import Span, state_spans
from vigilance.labels.tables import Tables, trial_states
from vigilance.labels.trials import Trial
from vigilance.preprocessing import channels
from vigilance.preprocessing.epochs import events_of
from vigilance.preprocessing.gaps import mark_gaps
from vigilance.preprocessing.levels import with_doubtful
from vigilance.project import Settings
from vigilance.signals.blinks import LOWPASS_HZ, NEAR_THE_EYES
from vigilance.timeline import indices

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
# A Muse's reference is on the forehead, so its ear channels have the clearest blinks.
_MUSE = ("TP9", "TP10", "AF7", "AF8")
_DENSE_CAP, _ENOUGH_SITES = 24, 15
GAPS, BREAKS, MARKED = "gap", "break", "marked bad"


@dataclass
class Timeline:
    grid: indices.Grid
    sfreq: float
    channels: list[str]  # those behind the spectrogram
    bad: dict[str, str]  # channel -> why
    density: np.ndarray
    series: dict[str, np.ndarray]  # a value for each step
    lost: dict[str, list[Span]]
    doubtful: list[str] = field(default_factory=list)
    blink_channel: str | None = None
    blinks: np.ndarray = field(default_factory=lambda: np.empty(0))  # their peaks
    states: dict[str, list[Span]] = field(default_factory=dict)
    trials: list[tuple[Trial, str]] = field(default_factory=list)  # each with its state
    notes: list[str] = field(default_factory=list)


def read_timeline(name: str, labels: Settings, settings: Settings) -> Timeline:
    """`labels` and `settings` come from `inputs`. Raises InputError for an unusable signal."""
    tables = Tables.of(name, labels)
    raw, notes = read_recording(tables.recording)
    notes += channels.apply_corrections(raw, **settings["corrections"])
    timeline = measure(raw, settings, tables.recording.file)
    timeline.notes += notes
    try:
        _add_labels(timeline, raw, tables, labels)
    except InputError as error:
        timeline.notes.append(f"Its states or trials cannot be shown: {error}")
    return timeline


def measure(raw: mne.io.BaseRaw, settings: Settings, where: object) -> Timeline:
    """The part that the signal alone gives. Changes `raw`."""
    channels.standardise_channels(raw, where)
    notes = _thin_out(raw)
    mark_gaps(raw)
    gap, marked = annotated(raw, GAP), annotated(raw, "bad")
    if gap.all():
        raise InputError(f"{where}: its signal is missing or stands still. Check the export.")
    amplitudes = channels.typical_amplitudes(raw, ~gap)
    channels.check_unit(amplitudes, where)
    bad, doubtful = _bad_channels(raw, amplitudes, ~gap, settings)
    good = [name for name in amplitudes if name not in bad]

    sfreq, usable = raw.info["sfreq"], ~(gap | marked)
    lost = _lost(events_of(raw), marked & ~gap, sfreq)
    grid = indices.Grid(raw.n_times / sfreq)
    recorded = indices.usable_seconds(usable, sfreq, grid)
    for onset, _ in lost[BREAKS]:  # so that no window spans it
        usable[min(round(onset * sfreq), raw.n_times - 1)] = False
    shown = good or [name for name in amplitudes if amplitudes[name] > 0]
    density, bands = indices.spectral_indices(raw, shown, usable, grid)
    series = {"usable": np.add.reduceat(recorded, grid.starts) / (grid.stops - grid.starts)}
    series |= bands if good else {}
    timeline = Timeline(grid, sfreq, shown, bad, density, series, lost, notes=notes)
    timeline.doubtful = doubtful
    if sfreq > 2 * LOWPASS_HZ and (channel := _blink_channel(raw, good)):
        blinks = indices.find_blinks(raw, channel, usable)
        timeline.blink_channel, timeline.blinks = channel, blinks["peak"].to_numpy(float)
        series |= indices.blink_indices(blinks, recorded, grid)
    return timeline


def _bad_channels(
    raw: mne.io.BaseRaw, amplitudes: dict[str, float], valid: np.ndarray, settings: Settings
) -> tuple[dict[str, str], list[str]]:
    """Why each channel that is left out is bad, and the doubtful ones that stay in."""
    bad: dict[str, str] = {}
    for limits in settings["bad_limits"]:
        bad = channels.find_bad_channels(raw, amplitudes, valid, limits) | bad
    found = with_doubtful(bad, raw, valid, {"doubtful": settings["quality"]})
    if settings["quality"]["doubtful_is_bad"]:
        return found, []
    return bad, [name for name in found if name not in bad]


def _thin_out(raw: mne.io.BaseRaw) -> list[str]:
    """More channels than the 10-20 system has add much to the time, and little to a median."""
    eeg = channels.eeg_names(raw)
    sites = [name for name in eeg if name in TEN_TWENTY.split()]
    if len(eeg) <= _DENSE_CAP or len(sites) < _ENOUGH_SITES:
        return []
    raw.drop_channels([name for name in eeg if name not in sites])
    return [f"Of its {len(eeg)} EEG channels, only those of the 10-20 system are looked at."]


def _blink_channel(raw: mne.io.BaseRaw, good: list[str]) -> str | None:
    vertical = [name for name in raw.ch_names if name.upper().startswith(("VEOG", "EOGV"))]
    is_muse = set(filter(is_site, raw.ch_names)) == set(_MUSE)
    candidates = [name for name in (_MUSE if is_muse else NEAR_THE_EYES) if name in good] + vertical
    return next((name for name in candidates if name not in raw.info["bads"]), None)


def why_no_blinks(timeline: Timeline) -> str:
    if timeline.sfreq <= 2 * LOWPASS_HZ:
        return f"a sampling rate of {timeline.sfreq:g} Hz is too low"
    if bad := [name for name in NEAR_THE_EYES if name in timeline.bad]:
        return f"every channel near the eyes is bad ({listing(bad)})"
    return f"that needs one of {', '.join(NEAR_THE_EYES)}, or a VEOG"


def _lost(events: list[Event], marked: np.ndarray, sfreq: float) -> dict[str, list[Span]]:
    """A break, where two pieces were joined, has no length, or that of a single sample."""
    marks = [(event.onset, event.duration) for event in events if event.name == GAP]
    return {
        GAPS: [(onset, onset + length) for onset, length in marks if length * sfreq > 1.5],
        BREAKS: [(onset, onset) for onset, length in marks if length * sfreq <= 1.5],
        MARKED: [(first / sfreq, last / sfreq) for first, last in runs(marked)],
    }


def _add_labels(timeline: Timeline, raw: mne.io.BaseRaw, tables: Tables, labels: Settings) -> None:
    states, duration = tables.settle(labels["states"]), timeline.grid.duration
    name = tables.recording.name
    spans = state_spans(states, events_of(raw), duration, name)
    timeline.states = {state: own for state, own in spans.items() if own}
    if labels["trials"]:
        trials = tables.trials(labels["trials"])
        names = trial_states(trials, states, tables.markers(), duration, name)
        timeline.trials = list(zip(trials, names, strict=True))
