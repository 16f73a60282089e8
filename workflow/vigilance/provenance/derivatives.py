"""What makes a stage's folder a BIDS derivative. Light: the Snakefile imports this."""

import json
import os
from pathlib import Path
from urllib.parse import quote

from vigilance.io.atomic import write_json, write_text
from vigilance.project import Settings
from vigilance.provenance.software import own_version

BIDS_VERSION = "1.10.0"
# By stage: what it holds, and its files for which BIDS has no form. BIDS allows FIF for MEG alone.
_STAGES = {
    "preprocess": (
        "Continuous EEG after preprocessing, as FIF files that MNE-Python reads",
        ["*_eeg.fif", "*_eeg-*.fif", "*_eeg.json", "*_spectra.nc", "*_badchannels.json"],
    ),
    "ica": ("Independent components and their scores, as netCDF", ["*_ica.nc"]),
    "epochs": (
        "Labelled epochs as netCDF, with their quality control",
        ["*_epochs.nc", "*_spectra.nc", "*_qc.json"],
    ),
}


def stage_settings(settings: Settings, stage: str) -> Settings:
    """Those of a study's settings that decide the stage's folder."""
    ica, used = settings["ica"], {"preprocess": settings["preprocess"]}
    if stage == "ica":
        used["ica"] = {"max_components": ica["max_components"]}
        used["ica"] |= {"iclabel": True} if "iclabel" in ica else {}
    if stage == "epochs":
        used |= {"ica": ica} if ica["enabled"] else {}
        used |= {key: settings[key] for key in ("channels", "epochs")}
    return used


def describe_derivative(folder: Path, stage: str, settings: Settings, dataset: Settings) -> None:
    """`dataset` is what the pages say about the raw data, with the `root` of its BIDS tree."""
    holds, without_form = _STAGES[stage]
    if "autoreject" in settings.get("epochs", {}):
        without_form = [*without_form, "*_autoreject.json"]
    name = f"{dataset['title']}: {stage}" + (" (simulated data)" if dataset["simulated"] else "")
    raw = _link(Path(dataset["root"]), folder)
    description = {
        "Name": name,
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "derivative",
        "GeneratedBy": [{"Name": "vigilance", "Version": own_version(), "Description": holds}],
        "SourceDatasets": [{"URL": raw}],
        "DatasetLinks": {"raw": raw},
    } | ({"License": dataset["licence"]} if dataset["licence"] else {})
    write_json(description, folder / "dataset_description.json")
    paragraphs = [
        name,
        f"{holds}. The files are named as in BIDS, which has no form for their formats yet; "
        ".bidsignore lists them. They were made with these settings:",
        json.dumps(settings, indent=2, ensure_ascii=False),
    ]
    write_text("\n\n".join(paragraphs) + "\n", folder / "README")
    write_text("\n".join(without_form) + "\n", folder / ".bidsignore")


def _link(root: Path, folder: Path) -> str:
    """Relative wherever the two folders would be moved together."""
    if root.is_absolute() and not root.is_relative_to(folder.parents[1]):
        return root.as_uri()
    return quote(Path(os.path.relpath(root, folder)).as_posix())
