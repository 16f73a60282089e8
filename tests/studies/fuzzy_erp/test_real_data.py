"""The expected peaks and reaction time were measured on these files apart from this code."""

import mne
import numpy as np
import pytest

from tests.support.fuzzy_erp import measured, settings_with
from vigilance.datasets.public import eeglab_attention, muse_p300
from vigilance.datasets.registry import source_files
from vigilance.models.fuzzy_system import load_system
from vigilance.project import ROOT, read_yaml
from vigilance.recording import Recording
from vigilance.studies.fuzzy_erp.model import estimate


def public_settings(name, **changes):
    datasets = read_yaml(ROOT / "config" / "public.yaml")["datasets"]
    return settings_with(**datasets[name]["studies"]["fuzzy_erp"] | changes)


def test_eeglab_peak_and_reaction_time(mirror):
    file = source_files("eeglab-attention")["eeglab_data.set"]
    raw = eeglab_attention.read(mirror / "eeglab-attention" / file.name, file)
    settings = public_settings("eeglab-attention", ica=False)
    whole = measured([(raw, file.recording)], settings).phases.iloc[0]
    assert (whole["target_trials"], whole["hits"], whole["p300_flags"]) == (80, 74, "")
    assert whole["p300_amplitude_uv"] == pytest.approx(29.8, abs=0.2)
    assert whole["p300_latency_ms"] == pytest.approx(430, abs=4)
    assert whole["rt_median_ms"] == pytest.approx(406, abs=1)


def test_muse_difference_peaks(mirror):
    files = source_files("muse-p300").values()
    runs = [(muse_p300.read(mirror / "muse-p300" / f.name, f), f.recording) for f in files]
    wholes = measured(runs, public_settings("muse-p300")).phases
    assert wholes["p300_amplitude_uv"].tolist() == pytest.approx([-4.3, -2.5], abs=0.4)
    assert wholes["p300_latency_ms"].tolist() == pytest.approx([324, 418], abs=4)
    assert wholes["accuracy"].isna().all()


def emotiv_run(mirror, number):
    raw = mne.io.read_raw_fif(mirror / f"emotiv-p300/run{number}_raw.fif", preload=True)
    codes = raw.get_data("STIM")[0]
    samples = np.flatnonzero(codes)
    marks = mne.Annotations(samples / raw.info["sfreq"], 0, [f"{c:.0f}" for c in codes[samples]])
    recording = Recording.of(subject="1", task="speller", run=str(number))
    return raw.pick("eeg").set_meas_date(None).set_annotations(marks), recording


def test_the_papers_settings_run_on_an_emotiv(mirror):
    runs = [emotiv_run(mirror, number) for number in range(1, 5)]
    targets = sum((raw.annotations.description == "1").sum() for raw, _ in runs)
    settings = settings_with(events={"target": 1, "nontarget": 2})
    found = measured(runs, settings)
    vigilance, _ = estimate(found.segments, load_system(), settings["erp"])
    assert 0.95 * targets <= found.segments["target_trials"].sum() <= targets
    assert len(vigilance) == 2 and vigilance["vigilance"].between(0, 10).all()
    assert found.segments["p300_amplitude_se_uv"].between(0.1, 10).all()  # the 4 mV offset is gone
