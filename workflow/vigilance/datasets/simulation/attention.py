"""Focused, unfocused, then drowsy, with changes in the directions that the attention paper names.

The sizes are round numbers. They were not chosen to reach any accuracy.
"""

import mne

from vigilance.datasets.simulation.scene import Scene
from vigilance.io.events import Event
from vigilance.project import Settings
from vigilance.recording import Recording

CHANNELS = ["F3", "F4", "Fz", "C3", "C4", "Cz", "Pz"]
SFREQ = 128.0
STATES = ("focused", "unfocused", "drowsy")
# name: site, band in Hz, RMS in µV, and the change in dB in each state at effect size 1
RHYTHMS = {
    "frontal slow": ("Fz", (1.0, 6.0), 9.0, (3, -3, 0)),
    "alpha": ("Pz", (10.0, 13.0), 7.0, (0, -2, 4)),
    "beta": ("Cz", (15.0, 25.0), 3.0, (0, -2, 0)),
}


def simulate(
    recording: Recording, seed: int, minutes: float, effect_size: float
) -> tuple[mne.io.BaseRaw, Settings]:
    scene = Scene(seed, recording, CHANNELS, SFREQ, minutes)
    third = scene.duration / len(STATES)
    events = [Event(index * third, third, state) for index, state in enumerate(STATES)]

    scene.add_background()
    for name, (site, band, rms_uv, changes) in RHYTHMS.items():
        response = effect_size * scene.person(f"{name} response").lognormal(0, 0.3)
        change_db = {state: response * db for state, db in zip(STATES, changes, strict=True)}
        scene.add_rhythm(name, site, band, rms_uv, scene.by_state(events, change_db))
        scene.truth["rhythms"][name]["change_db"] = change_db
    scene.add_blinks(per_minute=12)
    scene.add_artefacts()
    return scene.to_raw(events), scene.truth
