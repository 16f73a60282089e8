"""Eyes closed and open by turns. Open eyes bring frontal theta and blinks, and damp alpha.

The sizes are round numbers. They were not chosen to reach any accuracy.
"""

from itertools import cycle

import mne

from vigilance.datasets.simulation.scene import Scene
from vigilance.io.events import Event
from vigilance.project import Settings
from vigilance.recording import Recording

CHANNELS = ["TP9", "AF7", "AF8", "TP10"]
SFREQ = 256.0
TURN_SECONDS = 30.0
BLINKS_PER_MINUTE = 8.0
# name: site, band in Hz, RMS in µV, and the change in dB with open eyes at effect size 1
RHYTHMS = {
    "theta": ("AFz", (4.0, 8.0), 8.0, 3),
    "alpha": ("Oz", (8.5, 11.5), 20.0, -6),
}


def simulate(
    recording: Recording, seed: int, minutes: float, effect_size: float
) -> tuple[mne.io.BaseRaw, Settings]:
    scene = Scene(seed, recording, CHANNELS, SFREQ, minutes)
    events = _turns(scene, at_will=recording.labels["task"] == "natural")

    scene.add_background()
    for name, (site, band, rms_uv, open_db) in RHYTHMS.items():
        response = effect_size * scene.person(f"{name} response").lognormal(0, 0.3)
        change_db = {"closed": 0.0, "open": response * open_db}
        scene.add_rhythm(name, site, band, rms_uv, scene.by_state(events, change_db))
        scene.truth["rhythms"][name]["change_db"] = change_db
    # Blinks tell the states apart too, so a null data set must have them in both.
    rates = {"open": BLINKS_PER_MINUTE, "closed": BLINKS_PER_MINUTE * max(0, 1 - effect_size)}
    scene.add_blinks(scene.by_state(events, rates))
    scene.add_artefacts()
    return scene.to_raw(events), scene.truth


def _turns(scene: Scene, at_will: bool) -> list[Event]:
    events = [Event(0.0, TURN_SECONDS, "closed")]
    states = cycle(["open", "closed"])
    while (onset := events[-1].onset + events[-1].duration) < scene.duration:
        length = float(scene.rng.integers(15, 46)) if at_will else TURN_SECONDS
        events.append(Event(onset, min(length, scene.duration - onset), next(states)))
    return events
