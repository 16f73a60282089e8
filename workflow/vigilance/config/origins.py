"""Where a data set's recordings come from: a BIDS folder, or the registry. Light.

Each function gives the fields that a `Dataset` starts with.
"""

from dataclasses import replace
from pathlib import Path

from vigilance.config.checks import existing_path
from vigilance.datasets import registry
from vigilance.datasets.archives import Archive
from vigilance.errors import InputError, suggest
from vigilance.io.bids_index import find_recordings
from vigilance.io.participants import participant_warnings
from vigilance.io.text import read_json
from vigilance.io.unfetched import is_fetched
from vigilance.layout import Layout
from vigilance.project import Settings
from vigilance.recording import Recording
from vigilance.warn import warn_once


def from_bids(name: str, settings: Settings, layout: Layout) -> Settings:
    root = existing_path(f"datasets.{name}.bids_root", settings["bids_root"], Path.is_dir, "folder")
    written, raw = Path(layout.root, name).resolve(), root.resolve()
    if written.is_relative_to(raw) and not written.is_relative_to(raw / "derivatives"):
        raise InputError(
            f"results_dir: {written} would lie among the raw data in {root}. "
            f"Choose a folder outside it, or under {root / 'derivatives'}."
        )
    misfiled: dict[str, str] = {}
    unfetched: list[Recording] = []
    found = find_recordings(root, misfiled, unfetched)
    for warning in participant_warnings(root):
        warn_once(warning)
    return {
        "about": _describe_bids(root),
        "recordings": {own.stem: own for own in found},
        "states": settings.get("states", {}),
        "root": root,
        "misfiled": misfiled,
        "unfetched": unfetched,
    }


def _describe_bids(root: Path) -> Settings:
    file = root / "dataset_description.json"
    description = read_json(file) if is_fetched(file) and file.exists() else {}
    authors = description.get("Authors")
    return {
        "title": str(description.get("Name") or root.resolve().name),
        "description": "",
        "credit": ", ".join(map(str, authors)) if isinstance(authors, list) else "",
        "licence": str(description.get("License") or ""),
        "caveats": [],
        "simulated": "vigilance simulator" in str(description.get("GeneratedBy")),
    }


def from_source(name: str, settings: Settings, layout: Layout) -> Settings:
    source = settings["source"]
    if source not in registry.source_names():
        hint = suggest(source, registry.source_names())
        raise InputError(f"datasets.{name}.source: the registry has no '{source}'. {hint}")
    about = registry.describe(source)
    states = settings.get("states") or about["states"]
    fields: Settings = {"about": about, "states": states, "source": source, "recordings": {}}
    if about.get("bids"):
        archive = Archive(source, Path(layout.download.format(source=source, file="")))
        found = {own.stem: own for own in archive.recordings()}
        return fields | {"recordings": found, "root": archive.root, "archive": archive}
    fields["root"] = Path(layout.bids_root.format(dataset=name))
    if about["simulated"]:
        for key in settings.get("simulation", {}).keys() - about["simulation"].keys():
            hint = suggest(key, about["simulation"])
            raise InputError(f"datasets.{name}.simulation: '{source}' has no '{key}'. {hint}")
        fields["simulation"] = about["simulation"] | settings.get("simulation", {})
        recordings = registry.simulated_recordings(source, fields["simulation"])
    else:
        origins = _downloads(source, layout) if "url" in about else _users_copy(name, settings)
        fields["origins"] = {file.recording.stem: (file, origin) for file, origin in origins}
        recordings = [file.recording for file, _ in origins]
    for recording in recordings:
        paths = (path.format(dataset=name, recording=recording.stem) for path in layout.bids_files)
        fields["recordings"][recording.stem] = replace(recording, files=tuple(map(Path, paths)))
    return fields


def _downloads(source: str, layout: Layout) -> list[tuple[registry.SourceFile, str]]:
    files = registry.source_files(source).values()
    return [(file, layout.download.format(source=source, file=file.name)) for file in files]


def _users_copy(name: str, settings: Settings) -> list[tuple[registry.SourceFile, str]]:
    place, source = f"datasets.{name}.path", settings["source"]
    if "path" not in settings:
        raise InputError(
            f"{place}: '{source}' cannot be downloaded without a login. Download it yourself, "
            "and name its folder or zip here. docs/data.md says where it is."
        )
    path = existing_path(place, settings["path"], Path.exists, "folder or zip")
    present = registry.files_within(path)
    wanted = [
        file
        for file in registry.source_files(source).values()
        if settings.get("habituation") or not file.habituation
    ]
    if not any(file.name in present for file in wanted):
        raise InputError(
            f"{place}: {path} holds none of the files to analyse, such as {wanted[0].name}. "
            "Check the path, or set `habituation: true` to use the practice days too."
        )
    return [
        (file, str(path / present[file.name] if path.is_dir() else path))
        for file in wanted
        if file.name in present
    ]
