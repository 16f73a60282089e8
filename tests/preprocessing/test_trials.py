"""Reaction times and their classes."""

import tarfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.config.labels import trial_settings
from vigilance.errors import InputError
from vigilance.io.tables import Table, read_table
from vigilance.labels.trials import find_trials


def trials_of(rows, **settings):
    columns = ("onset", "trial_type", "response_time")[: len(rows[0])]
    cells = {n: dict(zip(columns, map(str, row), strict=True)) for n, row in enumerate(rows)}
    return find_trials(Table(Path("events.tsv"), cells, columns), trial_settings(settings))


def timed(times, every=10, **settings):
    return trials_of([(every * n, "go", time) for n, time in enumerate(times)], **settings)


def speeds(times, **settings):
    return "".join((trial.speed or "-")[0] for trial in timed(times, **settings))


def test_a_response_belongs_to_the_stimulus_before_it():
    rows = [(1, "key"), (2, "go"), (2.4, "key"), (2.6, "key"), (5, "go"), (9, "go"), (12, "key")]
    found = trials_of(rows, stimulus="go", response="key")
    assert [(t.onset, t.response_time, t.outcome) for t in found] == [
        (2, 0.4, "response"),
        (5, None, "miss"),
        (9, 3, "response"),
    ]
    assert [trial.quiet for trial in found[1:]] == pytest.approx([2.6, 4])
    assert trials_of(rows, stimulus="go", response="key", timeout=2)[2].outcome == "miss"


def test_a_code_is_found_however_it_was_saved():
    rows = [(1, "251.0"), (1.5, "253")]
    assert trials_of(rows, stimulus=251, response=253)[0].response_time == 0.5


def test_each_rule_on_times_worked_by_hand():
    times = [0.3, 0.9, 0.5, "", 0.2, 0.49, 0.7, -0.1]
    assert speeds(times) == "fs--f-s-"
    assert speeds(times, thirds={"share": 0.5}) == "fss-ffs-"
    assert speeds(times, rule="lapse") == "fsssffs-"
    assert speeds(times, rule="lapse", lapse={"limit": 0.8}, min_response=0.25) == "fsfs-ff-"
    assert speeds(times, rule="lapse", min_quiet=9.6) == "fs--ff--"
    # The alert time is 1 s. The means over two trials are 1, 1, 1.95, 2.95, 2.1 and 1.1.
    driving = {"rule": "driving", "driving": {"history": 15, "percentile": 0}}
    assert speeds([1, 1, 2.9, 3, 1.2, 1, 0.2], **driving) == "ff-s-f-"


@given(st.lists(st.integers(100, 900), min_size=1, max_size=40), st.randoms())
def test_thirds_go_by_the_time_alone_and_never_by_order(milliseconds, random):
    def classes():
        return {(t.response_time, t.speed) for t in timed(milliseconds, unit="ms")}

    found = classes()
    random.shuffle(milliseconds)
    assert classes() == found and len(found) == len(set(milliseconds))
    fast, slow = ([time for time, speed in found if speed == own] for own in ("fast", "slow"))
    assert max(fast, default=0) < min(slow, default=1)
    if len(found) == len(milliseconds):
        assert len(fast) == len(slow) == len(found) // 3


@pytest.mark.parametrize(("times", "unit", "other"), [([395], "s", "ms"), ([0.4], "ms", "s")])
def test_the_wrong_unit_is_refused(times, unit, other):
    with pytest.raises(InputError, match=f"set `trials.unit` to {other}"):
        timed(times, unit=unit)


def test_the_driving_rule_gives_the_known_counts(mirror, tmp_path):
    with tarfile.open(mirror / "archives/nm000275.tar.gz") as archive:
        tables = [member for member in archive if member.name.endswith("_events.tsv")]
        archive.extractall(tmp_path, tables, filter="data")
    settings = trial_settings({"stimulus": [251, 252], "response": 253, "rule": "driving"})
    drives = {
        file.name: Counter(t.speed for t in find_trials(read_table(file, ["onset"]), settings))
        for file in tmp_path.rglob("*_events.tsv")
    }
    total = sum(drives.values(), Counter())
    assert (total["fast"], total["slow"], total.total()) == (8947, 3943, 27192)
    full = [name for name, own in drives.items() if min(own["fast"], own["slow"]) >= 50]
    assert (len(full), len({name.split("_")[0] for name in full})) == (23, 11)
