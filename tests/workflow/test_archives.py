"""The field's data sets from a loopback server: their real tables, with simulated signal."""

import os
from copy import deepcopy

import mne
import pandas as pd
import pytest
import yaml

from benchmarks.stand_ins import stated_seconds, unpack_tables, write_signal
from tests.support.server import serving
from tests.support.workflow import jobs_in, run_workflow
from vigilance.config.plan import Plan
from vigilance.datasets.listing import file_table
from vigilance.project import ROOT, read_yaml

BENCHMARK = read_yaml(ROOT / "config" / "benchmark.yaml")
RATE = 128
# By data set of the benchmark: the people, the one study to run, and the minutes of signal.
CHOSEN = {
    "driving": (["48", "54"], "calibrated", 25),
    "sleep-deprivation": (["08", "39"], "attention_svm", 2),
    "oddball": (["001"], "fuzzy_erp", 2.5),
    "sleep-stages": (["1", "2", "4"], "calibrated", 32),
    "pupil": (["AB4", "AB6"], "eeg_eye_fusion", 5),
}


def small_config(chosen=CHOSEN):
    datasets = {}
    for name, (subjects, study, _) in chosen.items():
        own = deepcopy(BENCHMARK["datasets"][name])
        settings = own["studies"][study] | {"preprocess": {}, "ica": False}
        datasets[name] = own | {"subjects": subjects, "studies": {study: settings}}
    return {"strict": True, "datasets": datasets}


def stand_in(mirror, folder, url, config, minutes):
    """Put the archives under `folder`/served, and return the environment that leads there."""
    (registry := folder / "registry").mkdir()
    for name, dataset in Plan(config | {"results_dir": str(folder / "none")}).datasets.items():
        archive = unpack_tables(mirror, dataset.source, folder / "served")
        wanted = {recording.stem for recording in dataset.all_analysed}
        for recording in archive.recordings():
            if recording.stem in wanted:
                write_signal(recording, RATE, min(60 * minutes[name], stated_seconds(recording)))
        # Nothing but the signals' checksums and the address differs from the project's entry.
        listed = (ROOT / "resources/datasets" / f"{dataset.source}.tsv").read_text().splitlines()
        made = {row.split("\t")[0]: row for row in file_table(archive.root).splitlines()}
        signals = {
            name: row for name, row in made.items() if name.endswith((".set", ".fdt", ".edf"))
        }
        rows = [signals.get(row.split("\t")[0], row) for row in listed]
        (registry / f"{dataset.source}.tsv").write_text("\n".join(rows))
        entry = {
            "url": f"{url}/{dataset.source}/{{file}}",
            "snapshot": {"api": f"{url}/graphql", "id": dataset.source, "tag": "0"},
            "simulated": True,
        }
        (registry / f"{dataset.source}.yaml").write_text(yaml.safe_dump(entry))
    environment = {key: value for key, value in os.environ.items() if key != "VIGILANCE_MIRROR"}
    return environment | {"VIGILANCE_REGISTRY": str(registry), "no_proxy": "127.0.0.1"}


class Lab:
    def __init__(self, folder, server, environment):
        self.folder, self.server, self.environment = folder, server, environment
        self.results = folder / "results"

    def run(self, config, *arguments):
        return run_workflow(self.folder, config, *arguments, env=self.environment)

    def table(self, name):
        return pd.read_csv(self.results / name, sep="\t", dtype={"subject": str})


@pytest.fixture(scope="module")
def lab(mirror, tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("archives"), small_config()
    minutes = {name: own[2] for name, own in CHOSEN.items()}
    with serving(folder / "served") as server:
        lab = Lab(folder, server, stand_in(mirror, folder, server.url, config, minutes))
        lab.dry_run = lab.run(BENCHMARK, "-n")
        lab.dry_requests = list(server.requests)
        server.faults["ds003061/participants.tsv"] = [{"status": 429}]
        server.faults["ds003061/sub-001/eeg/sub-001_task-P300_run-1_eeg.set"] = [{"cut": 2**20}]
        lab.output = lab.run(config)
        lab.requests = list(server.requests)
        yield lab


def test_a_dry_run_of_the_benchmark_says_the_size_and_asks_for_nothing(lab):
    assert not lab.dry_requests and " GB to download: driving " in lab.dry_run
    assert jobs_in(lab.dry_run)["download"] > 40


def test_the_size_comes_first_and_only_what_is_analysed_is_fetched(lab):
    assert lab.output.index("MB to download") < lab.output.index("small tables")
    names = [name.split("/") for name, _ in lab.requests]
    for name, (subjects, _, _) in CHOSEN.items():
        source = BENCHMARK["datasets"][name]["source"]
        people = {parts[1] for parts in names if parts[0] == source and len(parts) > 2}
        assert people == {f"sub-{subject}" for subject in subjects}
    signals = [parts[-1] for parts in names if parts[-1].endswith((".set", ".edf"))]
    assert not [s for s in signals if "headband" in s or "gonogo" in s or "eyesclosed" in s]
    assert [span for _, span in lab.requests if span] == [f"bytes={2**20}-"]


@pytest.mark.parametrize("name", CHOSEN)
def test_each_reaches_a_page_that_says_it_is_simulated(lab, name):
    study = CHOSEN[name][1]
    scores = lab.table(f"{name}/{study}/scores.tsv")
    assert scores["value"].notna().any() and set(scores["data"]) == {"simulated"}
    assert "simulated" in (lab.results / "report" / name / study / "index.html").read_text().lower()


@pytest.mark.parametrize(("name", "count"), [("driving", 30), ("sleep-stages", 6)])
def test_what_is_no_eeg_reaches_no_study(lab, name, count):
    for file in (files := list((lab.results / name).rglob("*_eeg.fif"))):
        assert len(mne.io.read_info(file, verbose="error")["chs"]) == count
    assert files


def test_two_nights_of_one_person_are_not_two_people(lab):
    scores = lab.table("sleep-stages/calibrated/scores.tsv")
    assert set(scores["subject"]) == {"all", "89", "2"}


def test_fusion_scores_and_names_the_pupil_features_alone(lab):
    scores = lab.table("pupil/eeg_eye_fusion/scores.tsv")
    single = {name for name in scores["features"] if name.endswith(("_size", "_duration"))}
    assert single == {"pupil_size", "blink_duration"}
    assert set(scores.query("model == 'cca'")["subject"]) == {"all", "AB4"}
    page = (lab.results / "report/pupil/eeg_eye_fusion/index.html").read_text()
    assert "does not give the paper" in page
    drawn = lab.table("pupil/eeg_eye_fusion/eye_means.tsv")
    assert set(drawn["feature"]) == single and drawn["mean"].notna().all()


def test_a_second_run_has_nothing_to_fetch_or_do(lab):
    before = len(lab.server.requests)
    output = lab.run(small_config())
    assert "to download" not in output and not jobs_in(output)
    assert len(lab.server.requests) == before


def test_all_drives_give_the_known_trials_without_any_signal(lab):
    config = {"results_dir": "everyone", "all_subjects": True}
    config["datasets"] = {"driving": BENCHMARK["datasets"]["driving"]}
    assert jobs_in(lab.run(config, "everyone/driving/trials.tsv")) == {"trials": 1}
    states = pd.read_csv(lab.folder / "everyone/driving/trials.tsv", sep="\t")["state"]
    assert len(states) == 27_192
    assert states.value_counts().to_dict() == {"alert": 8947, "drowsy": 3943}
