"""BIDS trees for planning, which opens no signal."""

from vigilance.config.plan import Plan
from vigilance.recording import Recording

STUDY = {"pipelines": {}}


def touch(root, name, *suffixes):
    """Empty files of one recording. Returns the path that they all start with."""
    stem = root / Recording(name).stem
    stem.parent.mkdir(parents=True, exist_ok=True)
    for suffix in suffixes or ["eeg.edf"]:
        stem.with_name(f"{name}_{suffix}").touch()
    return stem


def write_times(root, times):
    """`times` has each recording's acq_time, by name."""
    for name, time in times.items():
        folder = Recording(name).folder.parent
        table = root / folder / "_".join([*folder.parts, "scans.tsv"])
        header = "" if table.exists() else "filename\tacq_time\n"
        with table.open("a") as file:
            file.write(f"{header}eeg/{name}_eeg.edf\t{time}\n")


def tree_config(root, states=None, studies=None, **entry):
    states = states or {"early": {"minutes": [0, 1]}, "late": {"minutes": [1, 2]}}
    entry = {"bids_root": str(root), "states": states, "studies": studies or STUDY} | entry
    return {"datasets": {"lab": entry}}


def planned(root, states=None, **entry):
    return Plan(tree_config(root, states, **entry)).datasets["lab"]


def names_of(dataset):
    return [recording.name for recording in dataset.all_analysed]
