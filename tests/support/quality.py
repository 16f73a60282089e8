"""Quality control without Snakemake."""

from pathlib import Path

import numpy as np

from vigilance.config import quality
from vigilance.config.load import load_config
from vigilance.layout import QC_FILES
from vigilance.preprocessing.assessment import assess, assess_each
from vigilance.report.qc_page import write_qc_page
from vigilance.report.quality.cohort import write_cohort_page

ENTRY = load_config({"datasets": {"any": {"studies": {"calibrated": {}}}}})["datasets"]["any"]
LIMITS = ENTRY["quality"]


def assess_raw(raw, states=None, name="sub-01_task-rest", **limits):
    settings = {
        "corrections": {"excluded": [], "scale": 1},
        "limits": LIMITS | limits,
        "bad_limits": [ENTRY["studies"]["calibrated"]["preprocess"]["bad_channels"]],
        "trial_seconds": 1,
    }
    files = {"events": [], "borrowed": []}
    labels = {"states": states or {}, "identity": {}, "person": None, "root": None, "files": files}
    return assess(raw, name, labels, settings, [])


def add(raw, channel, microvolts, hertz=None, seconds=slice(None)):
    """A sine or else white noise, of this RMS."""
    wave = np.random.default_rng(1).normal(size=raw.n_times)
    if hertz:
        wave = 2**0.5 * np.sin(2 * np.pi * hertz * raw.times)
    during = (raw.times >= (seconds.start or 0)) & (raw.times < (seconds.stop or np.inf))
    return raw.apply_function(lambda own: own + 1e-6 * microvolts * wave * during, picks=[channel])


def write_pages(plan, name, folder, simulated=False):
    """Every page of a data set, without the studies' cleaning. Returns the cohort's."""
    dataset, entry = plan.datasets[name], plan.config["datasets"][name]
    context = {"dataset": {"name": name, "simulated": simulated}, "command": None}
    for subject, recordings in dataset.shown.items():
        given = {
            own.name: {"files": own.files, "labels": quality.labels_for_quality(dataset, own)}
            for own in recordings
        }
        assessed = assess_each(given, quality.settings_for_quality(dataset, entry))
        own = context | {"subject": subject}
        write_qc_page(Path(folder, f"sub-{subject}"), [], [], [], own, assessed)
    shown = [own for recordings in dataset.shown.values() for own in recordings]
    context |= {"limits": entry["quality"], "states": list(dataset.states), "misfiled": {}}
    paths = {key: Path(folder, file) for key, file in QC_FILES.items()}
    folders = [Path(folder, f"sub-{subject}") for subject in dataset.shown]
    write_cohort_page(folders, quality.exclusion_rules(dataset, entry, shown), context, paths)
    return paths["page"]
