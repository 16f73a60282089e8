"""Small cohorts for the calibrated study, made without Snakemake."""

from tests.support.recordings import epochs_of, make_raw, study_settings
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort, extract
from vigilance.studies.calibrated.model import final_model, run

CHANNELS = ["Fz", "Pz", "T7"]
STATES = {"rest": {"task": "rest"}, "work": {"task": "work"}}
QUICK = {"features": {"window": 4}, "model": {"calibration": 10, "c": [10, 100]}}
NEW_PERSON = [("generic", "subject")]


def settings_with(states=STATES, **given):
    return study_settings("calibrated", **given) | {"states": list(states)}


SETTINGS = settings_with(**QUICK)


def features_of(raw, name, states, settings=SETTINGS):
    return extract(epochs_of(raw, states, name, settings)[0], **settings["features"])


def recording(subject, task, seconds=40, session=""):
    """Rest has alpha. People differ in gain by far more than the states do."""
    seed = 10 * subject + (task == "work")
    raw = make_raw(CHANNELS, seconds, seed=seed, alpha_uv=8 * (task == "rest"))
    raw.apply_function(lambda channel: channel * 2.0**subject)
    name = f"sub-{subject}{session and '_ses-'}{session}_task-{task}"
    return features_of(raw, name, {task: {}})


def analyse(parts, settings=SETTINGS, **options):
    cohort = Cohort.of(parts)
    adapted = adapt(cohort, settings["states"][0], settings)
    return adapted, run(adapted, cohort, settings, **options)


def train(parts):
    adapted, outcome = analyse(parts, protocols=NEW_PERSON)
    about = {"name": "lab", "states": STATES, "simulated": True}
    return final_model(adapted, CHANNELS, outcome, SETTINGS, about)
