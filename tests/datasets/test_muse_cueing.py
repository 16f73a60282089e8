"""The registry's entry against what was counted in the published files, independently."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.bids import validate
from vigilance.datasets.convert import convert
from vigilance.datasets.public import muse_cueing
from vigilance.datasets.registry import describe, source_files
from vigilance.errors import InputError
from vigilance.io.bids_write import write_description
from vigilance.io.events import Event, aliases, read_events
from vigilance.io.task_logs.log import LogOptions
from vigilance.preprocessing.task_log.match import match_trials

ABOUT = describe("muse-cueing")
SIGNALS = [file for file in source_files("muse-cueing").values() if file.name.endswith(".csv")]


@pytest.fixture(scope="module")
def tree(mirror, tmp_path_factory):
    root = tmp_path_factory.mktemp("cueing")
    for file in SIGNALS:
        if (origin := mirror / "muse-cueing" / file.name).exists():
            convert(origin, file, root, ABOUT["reader"], ABOUT["line_frequency"])
    return root


def test_every_target_has_its_trial_and_invalid_cues_cost_73_ms(tree):
    files = sorted(tree.rglob("*_events.tsv"))
    events = pd.concat(pd.read_csv(f, sep="\t").assign(person=f.parts[-3]) for f in files)
    targets = events[events["trial_type"].isin(["valid", "invalid"])]
    assert (len(files), len(targets), events["response_time"].count()) == (56, 2096, 2096)
    assert (targets["value"] == 11 + targets["position"] + 10 * targets["validity"]).all()
    assert set(events["trial_type"]) == {"cueing", "cue", "valid", "invalid"}
    timely = targets[targets["response_time"].between(0.15, 3)]
    medians = timely.groupby(["person", "trial_type"])["response_time"].median().unstack()
    assert (medians["invalid"] - medians["valid"]).mean() == pytest.approx(0.073, abs=0.0005)
    # The task waits for the key, so the EEG's own intervals vouch for each reaction time.
    waits = (targets["onset"].diff().shift(-1) - targets["response_time"]).to_numpy()
    assert np.ptp(waits[np.r_[np.diff(targets["trial"]) == 1, False]]) < 0.75


def test_a_person_is_valid_bids_with_the_promised_events(tree, tmp_path):
    (tmp_path / "sub-101").symlink_to(tree / "sub-101")
    write_description(tmp_path, ABOUT | {"subjects": ["101"]})
    validate(tmp_path)
    events, _ = read_events(tree / "sub-101/eeg/sub-101_task-cueing_run-2_events.tsv")
    assert set().union(*(aliases(event.name) for event in events)) >= set(ABOUT["events"])


def test_the_next_person_s_log_is_refused(tree, mirror):
    logs = sorted((mirror / "muse-cueing").glob("subject2*/session2/*.mat"))
    for log, other in zip(logs, np.roll(logs, 1), strict=True):
        (file,) = tree.glob(f"sub-{log.name[7:10]}/eeg/*run-2_events.tsv")
        table = pd.read_csv(file, sep="\t").query("trial_type != 'cueing'")
        markers = [Event(row.onset, 0, str(row.value)) for row in table.itertuples()]
        match = match_trials(muse_cueing.read_log(log), markers, LogOptions())
        assert len(match.trials) == table["trial"].count()
        with pytest.raises(InputError, match="same person"):
            match_trials(muse_cueing.read_log(other), markers, muse_cueing.FROM_THE_START)


def test_a_run_whose_log_does_not_fit_has_no_trials(mirror, tmp_path, monkeypatch, capsys):
    read = muse_cueing.read_log
    monkeypatch.setattr(muse_cueing, "read_log", lambda p: replace(read(p), codes=["7"] * 73))
    convert(mirror / "muse-cueing" / SIGNALS[0].name, SIGNALS[0], tmp_path, ABOUT["reader"], 60)
    assert "has no trials" in capsys.readouterr().out
    assert "response_time" not in next(tmp_path.rglob("*_events.tsv")).read_text()
