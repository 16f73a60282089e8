import json
import shutil

import mne
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from tests.support.exports import vigilance
from vigilance.io import store
from vigilance.verify.values import tree_difference

SCORES = "subject\tvalue\tp\n01\t0.75\t1e-09\nall\tn/a\t0.5\n"


def write_results(folder, volts=1e-5, power=2.0, settings=None):
    for name in ("report", "logs"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    texts = {
        "scores.tsv": SCORES,
        "left_out.tsv": f"what\treason\nsub-02\t{folder.name}/x/bids/sub-02.vhdr: too short\n",
        "qc.json": json.dumps({"seed": 123456789, "share": 0.25}),
        "report/config.yaml": f"results_dir: {folder.name}\nseed: 0\n",
        "report/index.html": f'<p>75 %<span class="command">--configfile {folder.name}.yaml</span>',
        "report/figure.svg": "<svg/>",
        "report/provenance.html": f"<pre>results_dir: {folder.name}\nseed: 0</pre>",
        "logs/job.log": folder.name,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    raw = mne.io.RawArray(np.full((1, 50), volts), mne.create_info(["Fz"], 100, "eeg"), verbose=0)
    raw.info["description"] = folder.name  # so that the bytes differ, as the time of day makes them
    raw.save(folder / "x_eeg.fif", overwrite=True, verbose="error")
    data = xr.Dataset({"power": ("window", [1, np.nan, power])}, {"state": ("window", list("aab"))})
    store.save(data, folder / "x.nc", settings or {"window": 5})


@pytest.fixture
def verify(tmp_path, capsys):
    for name in "ab":
        write_results(tmp_path / name)
    return lambda *options: vigilance(capsys, "verify", tmp_path / "a", tmp_path / "b", *options)


def differences(done):
    return json.loads(done.out)["differences"]


def test_runs_agree_whatever_their_folders_and_logs(verify):
    done = verify()
    assert (done.status, done.out) == (0, "The folders agree (9 files).\n")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("scores.tsv", "0.75", "0.7501", "column value differs in 1 of 2 values, first at 1"),
        ("scores.tsv", "1e-09", "2e-09", "'1e-09' in A and '2e-09' in B"),
        ("scores.tsv", "01", "1", "column subject"),
        ("scores.tsv", "n/a", "0", "first at 2: 'n/a' in A"),
        ("scores.tsv", "all\tn/a\t0.5\n", "", "2 values in A and 1 in B"),
        ("scores.tsv", "value", "mean", "column value is only in A"),
        ("scores.tsv", SCORES, "", "cannot be read in B"),
        ("left_out.tsv", "too short", "flat", "column reason"),
        ("qc.json", "123456789", "123456788", "seed is"),
        ("qc.json", "}", "", "cannot be read in B"),
        ("report/config.yaml", "seed: 0", "seed: 1", "seed is '0' in A and '1' in B"),
        ("report/index.html", "75", "57", "line differs"),
        ("report/figure.svg", "svg", "SVG", "the bytes differ"),
    ],
)
def test_one_change_is_found_and_named(verify, tmp_path, name, old, new, message):
    file = tmp_path / "b" / name
    file.write_text(file.read_text().replace(old, new))
    done = verify()
    assert done.status == 1
    assert done.out.startswith(f"{name}: ") and message in done.out
    assert done.out.endswith("differ in 1 of 9 files.\n")


def test_signals_arrays_and_settings_are_compared(verify, tmp_path):
    write_results(tmp_path / "b", volts=1.001e-5, power=2.1, settings={"window": 6})
    found = differences(verify("--json"))
    assert list(found) == ["x.nc", "x_eeg.fif"]
    assert "first at 3: '2.0' in A and '2.1' in B" in found["x.nc"]
    assert "settings.window" in found["x.nc"]
    assert "50 of 50 values" in found["x_eeg.fif"]


def test_the_tolerance_decides_about_rounding(verify, tmp_path):
    write_results(tmp_path / "b", power=2 + 1e-9)
    (tmp_path / "b/scores.tsv").write_text(SCORES.replace("0.75", "0.7500000001"))
    assert verify().status == 0
    assert list(differences(verify("--json", "--tolerance", "0"))) == ["scores.tsv", "x.nc"]
    assert verify("--tolerance", "nan").status == 2


def test_missing_damaged_and_left_out_files(verify, tmp_path):
    (tmp_path / "a/report/figure.svg").unlink()
    (tmp_path / "a/x_eeg.fif").write_text("vigilance left this recording out: too short\n")
    (tmp_path / "b/x.nc").write_bytes((tmp_path / "b/x.nc").read_bytes()[:200])
    (tmp_path / "b/report/loop").symlink_to(tmp_path / "b")
    found = differences(verify("--json"))
    assert found.pop("x.nc").startswith("cannot be read in B")
    left_out = {"x_eeg.fif": "its recording was left out in A only"}
    assert found == {"report/figure.svg": "only in B"} | left_out
    assert list(differences(verify("--json", "--numbers-only"))) == ["x.nc", "x_eeg.fif"]


def test_nothing_to_compare_is_no_agreement(verify, tmp_path):
    shutil.rmtree(tmp_path / "b")
    done = verify()
    assert (done.status, done.out) == (2, "") and "no such folder" in done.err
    (tmp_path / "b").mkdir()
    done = verify()
    assert done.status == 2 and "holds no results" in done.err


trees = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=3)
    ),
    max_leaves=5,
)


@given(trees, trees)
def test_agreement_is_reflexive_and_symmetric(first, second):
    assert not tree_difference(first, json.loads(json.dumps(first)), 0)
    assert bool(tree_difference(first, second, 1e-6)) == bool(tree_difference(second, first, 1e-6))
