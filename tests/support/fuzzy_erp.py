"""The fuzzy ERP study from signal to segments, through the library alone."""

import json

import numpy as np
import pandas as pd

from vigilance.config.load import load_config
from vigilance.datasets.simulation.mackworth import simulate
from vigilance.labels.states import names_in
from vigilance.preprocessing.ica_fit import fit_ica
from vigilance.preprocessing.preprocess import preprocess
from vigilance.preprocessing.stage import epoch_recording
from vigilance.recording import Recording
from vigilance.seeds import rng_for
from vigilance.studies.fuzzy_erp.features import extract
from vigilance.studies.fuzzy_erp.segments import measure
from vigilance.studies.fuzzy_erp.stored import phases
from vigilance.studies.fuzzy_erp.trends import PEAK_MEASURES, trend_table


def settings_with(**options):
    dataset = {"source": "simulated-mackworth", "studies": {"fuzzy_erp": options}}
    settings = load_config({"datasets": {"d": dataset}})["datasets"]["d"]["studies"]["fuzzy_erp"]
    events = settings["events"]
    settings["epochs"]["events"] = names_in(events["target"]) + names_in(events["nontarget"])
    return settings | {"seed": 0, "states": {"task": {}}, "overrides": {}}


def features_of(raw, recording, settings):
    sidecar, _ = preprocess(raw, settings["preprocess"], recording.name)
    stage, fit = settings | {"ica": None}, None
    if settings["ica"]["enabled"]:
        count = settings["ica"]["max_components"]
        stage, fit = settings, fit_ica(raw.copy(), count, rng_for(0, "ica", recording.name))
    epochs, _ = epoch_recording(raw.copy(), recording, sidecar, fit, stage)
    return extract(
        raw,
        sidecar,
        epochs.assign_attrs(settings=json.dumps(stage)),
        settings,
        *recording.sidecars("events.tsv"),
    )


def measured(recordings, settings):
    """`recordings` are pairs of a signal and its Recording."""
    features = (features_of(raw, recording, settings) for raw, recording in recordings)
    return measure(phases(features, list(settings["states"])), settings)


def recovery(people, minutes, effect_size, ica):
    """For each person and measure, what was found beside what was planted; and the trends."""
    settings, rows, trends = settings_with(ica=ica), [], []
    for person in range(people):
        recording = Recording.of(subject=f"{person + 1:02}", session="1", task="phase1")
        raw, truth = simulate(recording, 0, minutes, effect_size)
        found = measured([(raw, recording)], settings)
        trends.append(trend_table(found.segments))
        for name in PEAK_MEASURES:
            planted, slope = planted_mean(truth, name, minutes)
            own = trends[-1].set_index("measure").loc[name]
            whole, error = found.phases[[name, "_se_".join(name.rsplit("_", 1))]].iloc[0]
            rows.append((name, whole, error, planted, np.nan_to_num(own["estimate"]), slope))
    columns = ["measure", "found", "se", "planted", "found_slope", "planted_slope"]
    return pd.DataFrame(rows, columns=columns), pd.concat(trends)


def planted_mean(truth, measure, minutes):
    """The mean of a measure over the phase, and its slope per minute."""
    component, what = measure.split("_", 1)
    slope = truth[component][f"{what}_per_minute"]
    return truth[component][what] + slope * minutes / 2, slope
