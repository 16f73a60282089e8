"""The workflow's stages up to the features, in this process: a session at a time, on its files."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import mne
from sklearn.utils.parallel import delayed

from vigilance.api.work import Scratch, processes, progress_bar
from vigilance.config.dataset import Dataset
from vigilance.config.jobs import settings_for_epochs, simulator_settings
from vigilance.config.plan import Analysis, Plan
from vigilance.datasets import registry
from vigilance.datasets.convert import convert
from vigilance.datasets.download import fetch
from vigilance.datasets.public.fat_wake import write_ratings
from vigilance.errors import InputError, SettingsError
from vigilance.io import store
from vigilance.io.atomic import write_json
from vigilance.io.bids_write import write_description, write_recording
from vigilance.preprocessing.ica_file import fit_for
from vigilance.preprocessing.ica_session import fit_session
from vigilance.preprocessing.rejection_session import session_limits
from vigilance.preprocessing.stage import epoch_recording
from vigilance.preprocessing.steps import agree_on_bad_channels, read_and_preprocess
from vigilance.project import Settings
from vigilance.recording import Recording


def provide(plan: Plan, dataset: Dataset, progress: bool) -> None:
    """Download, convert or simulate those of a registry entry's recordings that are not here."""
    if not dataset.source:
        return
    missing = [own for own in dataset.all_analysed if not all(map(Path.exists, own.files))]
    with progress_bar(len(missing), "Loading", "recording", progress) as bar:
        for recording in missing:
            # What a reader prints is meant for a job's log.
            with mne.use_log_level("error"), redirect_stdout(None):
                _provide_one(plan, dataset, dataset.source, recording)
            bar.update()
    if ratings := dataset.about.get("ratings"):
        table = plan.layout.download.format(source=dataset.source, file=ratings["file"])
        if not Path(table).exists():
            fetch(f"{dataset.source}/{ratings['file']}", ratings["url"], ratings["sha256"], table)
        for file in dataset.extra_files:
            write_ratings(Path(table), Recording(file.name).subject, file)
    if not dataset.archive:
        write_description(dataset.root, dataset.about | {"subjects": list(dataset.analysed)})


def _provide_one(plan: Plan, dataset: Dataset, source: str, recording: Recording) -> None:
    about = dataset.about
    if dataset.simulation:
        settings = simulator_settings(dataset, plan.seed)
        raw, _ = import_module(about["simulator"]).simulate(recording, **settings)
        write_recording(raw, recording, dataset.root)
        return
    for file in registry.source_files(source).values():
        target = Path(plan.layout.download.format(source=source, file=file.name))
        wanted = file.recording.name == recording.name or target in recording.files
        if wanted and file.url and not target.exists():
            fetch(f"{source}/{file.name}", file.url, file.sha256, target, about.get("snapshot"))
    if recording.stem in dataset.origins:
        file, origin = dataset.origins[recording.stem]
        convert(Path(origin), file, dataset.root, about["reader"], about["line_frequency"])


@dataclass(frozen=True)
class Prepared:
    """One study's features of each usable recording, and their QC records, as files."""

    analysis: Analysis
    features: list[str]
    qc: list[str]
    left_out: dict[str, str]  # a recording -> why
    scratch: tuple[Scratch, ...]  # keeps these files, and the raw ones

    @property
    def recordings(self) -> list[str]:
        return [recording.name for recording in self.analysis.dataset.all_analysed]


def prepare(plan: Plan, raw: Scratch, n_jobs: int | None, progress: bool) -> Prepared:
    (analysis,), scratch = plan.analyses.values(), Scratch()
    dataset, strict = analysis.dataset, plan.config["strict"]
    sessions: dict[str, dict[Recording, Settings]] = {}
    for own in dataset.all_analysed:
        sessions.setdefault(analysis.cleaned_as(own), {})[own] = settings_for_epochs(analysis, own)
    shared = (analysis.study, analysis.settings, dataset.corrections, plan.seed, scratch.path)
    faults: dict[str, str] = {}
    with (
        processes(n_jobs) as parallel,
        progress_bar(len(sessions), "Preprocessing", "session", progress) as bar,
    ):
        for found in parallel(delayed(_session)(own, *shared) for own in sessions.values()):
            faults |= found
            bar.update()
    usable = [own.name for own in dataset.all_analysed if own.name not in faults]
    if faults and (strict or not usable):
        raise InputError(next(iter(faults.values())).replace(f"{raw.path}/raw/", ""))
    for name, reason in faults.items():
        warnings.warn(f"Left out {name}: {reason}", stacklevel=4)
    features, qc = ([f"{scratch.path}/{n}_{end}" for n in usable] for end in _ENDINGS)
    return Prepared(analysis, features, qc, dataset.misfiled | faults, (scratch, raw))


_ENDINGS = ("features.nc", "qc.json")


def _session(
    members: dict[Recording, Settings],
    study: str,
    settings: Settings,
    corrections: Settings,
    seed: int,
    folder: Path,
) -> dict[str, str]:
    """`members` have their settings for the epochs. Returns why some were left out."""
    extract = import_module(f"vigilance.studies.{study}.features").extract
    faults: dict[str, str] = {}
    with mne.use_log_level("error"), tempfile.TemporaryDirectory(dir=folder) as signals:
        clean = _preprocessed(list(members), settings["preprocess"], corrections, signals, faults)
        fits = None
        if settings["ica"]["enabled"] and clean:
            with _leaving_out(faults, *clean):
                ica = settings["ica"]
                fits = fit_session(clean, ica["max_components"], seed, "iclabel" in ica)
        limits = {}
        if "autoreject" in settings["epochs"]:
            by_name = {own.name: given for own, given in members.items()}
            limits = session_limits(clean, fits, by_name, seed)
        for recording in (own for own in members if own.name not in faults):
            name, (file, sidecar) = recording.name, clean[recording.name]
            with _leaving_out(faults, name):
                raw = mne.io.read_raw_fif(file, preload=True)
                fit = None if fits is None else fit_for(fits, name)
                epochs, qc = epoch_recording(
                    raw, Recording(name), sidecar, fit, members[recording], limits.get(name)
                )
                features = extract(epochs, **settings["features"])
                store.save(features, folder / f"{name}_{_ENDINGS[0]}", settings["features"])
                write_json(qc, folder / f"{name}_{_ENDINGS[1]}")
    return faults


def _preprocessed(
    recordings: list[Recording],
    settings: Settings,
    corrections: Settings,
    folder: str,
    faults: dict[str, str],
) -> dict[str, tuple[Path, Settings]]:
    """Saved, so that one signal is in memory at a time, and is rounded as the workflow's is."""
    agreed: dict[str, Settings] = {}
    if len(recordings) > 1:
        files = {own.name: own.files for own in recordings}
        agreed, _ = agree_on_bad_channels(files, settings, corrections)
    found = {}
    for own in recordings:
        with _leaving_out(faults, own.name):
            raw, sidecar, _ = read_and_preprocess(own, settings, corrections, agreed.get(own.name))
            raw.save(file := Path(folder, f"{own.name}_eeg.fif"))
            found[own.name] = file, sidecar
    return found


@contextmanager
def _leaving_out(faults: dict[str, str], *names: str) -> Iterator[None]:
    try:
        yield
    except SettingsError:
        raise
    except InputError as error:
        faults |= dict.fromkeys(names, " ".join(str(error).split()))
