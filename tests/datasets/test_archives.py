"""Planning the registry's BIDS archives. tests/workflow/test_archives.py runs them."""

import shutil
from collections import namedtuple
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.stand_ins import unpack_tables, write_signal
from vigilance.config.downloads import plan_with_tables
from vigilance.config.plan import Plan
from vigilance.datasets import registry
from vigilance.datasets.listing import file_table
from vigilance.errors import InputError
from vigilance.io.bids_read import read_recording

RECORDINGS = {"nm000275": 62, "ds004902": 218, "ds003061": 39, "ds005555": 256, "ds003690": 375}
MD5 = "md5:" + 32 * "0"


def config_for(folder, source, **dataset):
    lab = {"source": source, "studies": {"calibrated": {}}} | dataset
    return {"results_dir": str(folder), "datasets": {"lab": lab}}


@pytest.fixture(scope="module")
def tables(mirror, tmp_path_factory):
    """A mirror of the archives without their signals."""
    folder = tmp_path_factory.mktemp("tables")
    for source in RECORDINGS:
        unpack_tables(mirror, source, folder)
    return folder


@pytest.fixture
def planned(tables, tmp_path, monkeypatch):
    monkeypatch.setenv("VIGILANCE_MIRROR", str(tables))
    return lambda *args, **more: plan_with_tables(config_for(tmp_path, *args, **more)).datasets[
        "lab"
    ]


@pytest.fixture
def entries(tmp_path, monkeypatch):
    monkeypatch.setenv("VIGILANCE_REGISTRY", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize("source", RECORDINGS)
def test_the_registry_lists_the_real_files(mirror, tables, source):
    signals = (mirror / "archives" / f"{source}.signals.tsv").read_text().splitlines()
    listed = (registry.REGISTRY / f"{source}.tsv").read_text().splitlines()
    assert set(listed) == {*signals, *file_table(tables / source).splitlines()}


@pytest.mark.parametrize("source", RECORDINGS)
def test_a_plan_without_tables_knows_every_recording_and_writes_nothing(tmp_path, source):
    states = {"states": {"a": {"run": 1}, "b": {"run": 2}}} if source == "ds003061" else {}
    dataset = plan_with_tables(config_for(tmp_path, source, **states), True).datasets["lab"]
    assert len(dataset.recordings) == RECORDINGS[source] and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("subjects", "balanced"), [("all", True), (["01", "08"], True), (["01", "02", "03"], False)]
)
def test_people_who_all_had_one_order_are_not_counterbalanced(planned, subjects, balanced):
    assert planned("ds004902", subjects=subjects).counterbalanced is balanced


def test_the_nights_belong_to_a_hundred_people(planned):
    dataset = planned("ds005555")
    assert (len(dataset.all_analysed), len(dataset.people)) == (128, 100)


def test_the_headband_takes_the_stages_of_the_psg(planned):
    states = {f"stage{n}": {"acq": "headband", "where": {"stage_hum": n}} for n in (0, 1)}
    dataset = planned("ds005555", subjects=["1"], states=states)
    (headband,) = dataset.all_analysed
    assert [file.name[-14:] for file in dataset.borrowed_events(headband)] == ["psg_events.tsv"]


def test_a_wrong_channel_is_named_before_any_signal_is_fetched(planned):
    with pytest.raises(InputError, match="no EEG channel 'Oz2'"):
        planned("nm000275", subjects=["54"], studies={"calibrated": {"channels": ["Oz2"]}})


def test_a_disk_that_is_too_small_is_refused_at_once(planned, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(1e9))
    with pytest.raises(InputError, match=r"take 19\.5 GB, but .* has 1\.0 GB free"):
        planned("nm000275")
    assert not list(tmp_path.iterdir())


def test_the_size_of_a_converted_source_is_said_too(mirror, tmp_path, capsys):
    plan_with_tables(config_for(tmp_path, "eegmat", subjects=["00", "01"]), dry_run=True)
    real = sum(file.stat().st_size for file in (mirror / "eegmat").glob("Subject0[01]_*")) / 1e6
    assert f"About {real:.0f} MB" in capsys.readouterr().err


def test_the_cars_position_is_no_eeg_under_either_spelling(mirror, tmp_path):
    recording = unpack_tables(mirror, "nm000275", tmp_path).recordings()[0]
    table = recording.sidecars("channels.tsv")[0]
    text = table.read_text()
    table.write_text(text.replace("vehicle_position", "vehicle position"))
    write_signal(recording, 100, 2)
    table.write_text(text)
    assert read_recording(recording)[0].get_channel_types(["vehicle position"]) == ["misc"]


def test_a_users_archive_is_a_listing_and_an_address(entries):
    link = entries / "clone/sub-1/eeg/sub-1_task-a_eeg.edf"
    link.parent.mkdir(parents=True)
    link.symlink_to(f"../../.git/annex/objects/MD5E-s5000000--{32 * '0'}.edf")
    (entries / "mine.tsv").write_text(file_table(entries / "clone"))
    (entries / "mine.yaml").write_text("url: http://127.0.0.1/{file}")
    states = {"a": {"minutes": [0, 1]}, "b": {"minutes": [1, 2]}}
    dataset = Plan(config_for(entries / "results", "mine", states=states)).datasets["lab"]
    (file,) = dataset.archive.files.values()
    assert (file.url, file.sha256) == ("http://127.0.0.1/sub-1/eeg/sub-1_task-a_eeg.edf", MD5)
    assert dataset.signal_mb == {"sub-1/eeg/sub-1_task-a": 20}


@pytest.mark.parametrize(
    ("entry", "row", "cause"),
    [
        ("title: Mine", "", "needs a `url`"),
        ("url: x{file}\nlicense: CC0", "", "Did you mean 'licence'"),
        ("url: x{file}\nsnapshot: ds1", "", "`snapshot` needs"),
        ("url: x{file}", f"../README\t1\t{MD5}", "no path within"),
        ("url: x{file}", f"README\t1.205\t{MD5}", "digits alone"),
        ("url: x{file}", "README\t1\t12ab", "write the checksum"),
        ("url: x{file}", f"README\t1\t{MD5}", "lists no EEG recording"),
    ],
)
def test_a_faulty_entry_is_named(entries, entry, row, cause):
    (entries / "mine.yaml").write_text(entry)
    (entries / "mine.tsv").write_text(f"file\tbytes\tchecksum\n{row}\n")
    with pytest.raises(InputError, match=cause):
        Plan(config_for(entries / "results", "mine"))


@given(st.text("ab./\\ ", max_size=8))
def test_no_listed_file_lands_outside_its_archive(tmp_path_factory, name):
    table = tmp_path_factory.mktemp("listed") / "files.tsv"
    table.write_text(f"file\tbytes\tchecksum\n{name}\t1\t{MD5}\n")
    try:
        files = registry.archive_files(table, "{file}")
    except InputError as error:
        assert str(table) in str(error)
    else:
        assert all(Path("/x/root", own).resolve().is_relative_to("/x/root") for own in files)
