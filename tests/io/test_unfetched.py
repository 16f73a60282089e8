"""A DataLad tree of which only a part is fetched."""

import pytest

import vigilance as api
from tests.support.exports import vigilance
from tests.support.recordings import lab_config, small_study, write_lab
from tests.support.trees import names_of, planned, touch, tree_config
from tests.support.workflow import jobs_in, run_workflow
from vigilance.config.plan import Plan
from vigilance.errors import InputError

KEY = f"MD5E-s5000--{32 * '0'}.eeg"
ONE, TWO = "sub-1_task-a", "sub-2_task-a"
FORMATS = [["eeg.edf"], ["eeg.vhdr", "eeg.vmrk", "eeg.eeg"], ["eeg.set", "eeg.fdt"]]
SIDECARS = ["eeg.json", "channels.tsv", "events.tsv"]


def drop(file, pointer=None):
    """Returns what fetches it again."""
    content = file.read_bytes() if file.exists() else b""
    file.unlink(missing_ok=True)
    if pointer:
        file.write_text(pointer)
    else:
        file.symlink_to(f"../../.git/annex/objects/Xk/9v/{KEY}/{KEY}")
    return lambda: (file.unlink(), file.write_bytes(content))


def part(root, name, suffix):
    return touch(root, name, suffix).with_name(f"{name}_{suffix}")


@pytest.mark.parametrize(
    "pointer", [None, f"/annex/objects/{KEY}\n", f"../../.git/annex/objects/Xk/9v/{KEY}/{KEY}"]
)
@pytest.mark.parametrize(
    ("parts", "absent"),
    [*((own, one) for own in FORMATS for one in own), *((FORMATS[0], one) for one in SIDECARS)],
)
def test_any_absent_part_leaves_its_recording_out(tmp_path, parts, absent, pointer):
    touch(tmp_path, ONE)
    touch(tmp_path, TWO, *parts)
    part(tmp_path, TWO, "channels.tsv").write_text("name\ttype\nFz\tEEG\n")
    fetch = drop(part(tmp_path, TWO, absent), pointer)
    dataset = planned(tmp_path)
    (why,) = dataset.misfiled.values()
    assert names_of(dataset) == [ONE] and f"`datalad get {TWO}_{absent}`" in why
    with pytest.raises(InputError, match="datalad get"):
        Plan(tree_config(tmp_path) | {"strict": True})
    fetch()
    assert names_of(planned(tmp_path)) == [ONE, TWO]


@pytest.mark.parametrize(
    "choice",
    [{"subjects": ["1"]}, {"exclude": {"subjects": ["2"]}}, {"exclude": {"recordings": [TWO]}}],
)
def test_what_is_not_chosen_is_not_missed(tmp_path, choice):
    touch(tmp_path, ONE)
    drop(part(tmp_path, TWO, "eeg.edf"))
    assert Plan(tree_config(tmp_path, **choice) | {"strict": True}).datasets["lab"].misfiled == {}


def test_a_choice_or_state_without_a_fetched_recording_names_the_cause(tmp_path):
    touch(tmp_path, ONE)
    drop(part(tmp_path, "sub-2_task-b", "eeg.edf"), "version https://git-lfs.github.com/spec/v1\n")
    with pytest.raises(InputError, match=r"none of the chosen .*git lfs pull"):
        planned(tmp_path, subjects=["2"])
    with pytest.raises(InputError, match=r"states.b: none of its .*git lfs pull"):
        planned(tmp_path, {"a": {"task": "a"}, "b": {"task": "b"}})


def test_a_headband_takes_the_stages_of_a_psg_that_is_not_fetched(tmp_path):
    touch(tmp_path, f"{ONE}_acq-band")
    drop(part(tmp_path, f"{ONE}_acq-psg", "eeg.edf"))
    events = part(tmp_path, f"{ONE}_acq-psg", "events.tsv")
    events.write_text("onset\tduration\tstage\n0\t30\tW\n30\t30\tN1\n")
    dataset = planned(tmp_path, {s: {"acq": "band", "where": {"stage": s}} for s in ("W", "N1")})
    assert dataset.borrowed_events(dataset.all_analysed[0]) == [events] and not dataset.misfiled


@pytest.mark.parametrize("pointer", [None, f"/annex/objects/{KEY}\n"])
@pytest.mark.parametrize(
    "name", ["participants.tsv", "dataset_description.json", "sub-1/sub-1_scans.tsv", "sub-1/a.mp4"]
)
def test_a_file_that_a_run_can_do_without_is_named_once(tmp_path, capsys, name, pointer):
    touch(tmp_path, ONE)
    drop(tmp_path / name, pointer)
    dataset = planned(tmp_path)
    assert (names_of(dataset), dataset.started, dataset.find("sub-1/*.mp4")) == ([ONE], {}, [])
    (line,) = capsys.readouterr().err.splitlines()
    assert name in line and "datalad get" in line


def test_configure_and_python_go_on_without_it(tmp_path, capsys):
    write_lab(tmp_path, seconds=120)
    drop(tmp_path / "sub-02/eeg/sub-02_task-rest_eeg.eeg")
    done = vigilance(capsys, "configure", tmp_path)
    assert (done.status, done.err.count("datalad get")) == (0, 1)
    assert "exclude" not in done.out  # or it would stay out once it is fetched
    with pytest.warns(UserWarning, match="Left out sub-02_task-rest.*datalad get"):
        data = api.load(tmp_path, lab_config(tmp_path)["datasets"]["lab"]["states"])
    windows = data.windows(30, progress=False)
    assert windows.meta["recording"].nunique() == 3
    assert list(windows.left_out) == ["sub-02_task-rest_eeg.vhdr"]


def test_the_workflow_goes_on_and_takes_it_in_once_it_is_fetched(tmp_path):
    config = small_study(tmp_path / "bids")
    for file in sorted(tmp_path.glob("bids/sub-01/eeg/*task-work*")):
        again = file.with_name(file.name.replace("work", "work_run-2"))
        again.write_bytes(file.read_bytes().replace(b"task-work", b"task-work_run-2"))
    fetch = drop(tmp_path / "bids/sub-01/eeg/sub-01_task-work_run-2_eeg.eeg")
    assert "datalad get" in run_workflow(tmp_path, config)
    assert "datalad get" in (tmp_path / "results/report/left_out.tsv").read_text()
    fetch()
    said = run_workflow(tmp_path, config, "--dry-run")
    assert "task-work_run-2_eeg.eeg" in said
    assert (jobs_in(said)["theta_threshold_model"], jobs_in(said)["overview"]) == (1, 1)
