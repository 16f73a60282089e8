"""One person's quality-control page: each recording once, then what each study made of it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from vigilance import left_out
from vigilance.io import store
from vigilance.io.atomic import write_json
from vigilance.io.text import read_json
from vigilance.io.tsv import write_columns
from vigilance.preprocessing.assessment import Assessment
from vigilance.project import Settings
from vigilance.report.html import write_page
from vigilance.report.quality import drawings
from vigilance.report.quality.summary import SUMMARY_FILE, summarise
from vigilance.report.scalp import scalp_images
from vigilance.signals.spectra import decibels

Tables = dict[str, Mapping[str, Sequence]]  # the figures' data: by a file's stem, its columns

_STAGES = {
    "recorded": "As recorded",
    "preprocessed": "After preprocessing",
    "cleaned": "At the end, after ICA",
}
_MIN_POSITIONS = 4


def write_qc_page(
    folder: Path,
    records: Sequence[str],
    spectra: Sequence[str],
    studies: Sequence[list[str]],
    context: Settings,
    assessed: Mapping[str, Assessment | str] | None = None,
) -> None:
    """The three sequences have an entry for each recording and set of settings.

    `assessed` is from `assess_each`. Without it, the page has only the studies' cleaning.
    """
    assessed, tables = assessed or {}, Tables()
    sections = {name: _section(name, found, tables) for name, found in assessed.items()}
    fits: dict[str, str] = {}
    for record_file, spectra_file, users in zip(records, spectra, studies, strict=True):
        reasons = left_out.reasons([record_file])
        record = {} if reasons else read_json(record_file)
        name = next(iter(reasons)) if reasons else record["recording"]
        section = sections.setdefault(name, _section(name, "", tables))
        if reasons:
            section["left_out"].setdefault(reasons[name], []).extend(users)
        else:
            section["cleanings"].append(_cleaning(record, spectra_file, users, fits, tables))
    for stem, table in tables.items():
        write_columns(table, context["dataset"]["simulated"], folder / f"{stem}.tsv")
    summaries = [
        summarise(name, assessed.get(name, ""), own["left_out"]) for name, own in sections.items()
    ]
    write_json({"subject": context["subject"], "recordings": summaries}, folder / SUMMARY_FILE)
    shown = [own | summary for own, summary in zip(sections.values(), summaries, strict=True)]
    write_page("qc", folder / "index.html", sections=shown, **context)


def _section(name: str, found: Assessment | str, tables: Tables) -> Settings:
    section: Settings = {"left_out": {}, "cleanings": [], "notes": [], "measured": None}
    if isinstance(found, str):
        return section
    tables[f"{name}_channels"] = {
        key: [row[key] for row in found.channels] for key in found.channels[0]
    }
    strips = [drawings.strip(failed, found.levels.valid) for failed in found.failed]
    measured = {
        "sfreq": found.sfreq,
        "rows": list(zip(found.channels, strips, _spectra(name, found, tables), strict=True)),
        "stretches": _stretches(name, found, tables),
    }
    return section | {"notes": found.notes, "measured": measured}


def _spectra(name: str, found: Assessment, tables: Tables) -> list[str]:
    """A panel for each channel, since no legend could tell 64 lines apart."""
    frequencies, levels = found.levels.frequencies, decibels(found.levels.density)
    tables[f"{name}_spectra"] = _by_channel("frequency", frequencies, found.levels.channels, levels)
    limits, median = drawings.decibel_range(levels), np.median(levels, axis=0)
    size = (210, 140) if len(levels) <= 8 else (150, 95)
    return [
        drawings.spectra(
            frequencies,
            {"median": median, row["status"]: own},
            limits,
            f"Spectrum of {row['channel']}",
            size,
        )
        for row, own in zip(found.channels, levels, strict=True)
    ]


def _stretches(name: str, found: Assessment, tables: Tables) -> Mapping[str, str]:
    kinds = {row["channel"]: row["status"] for row in found.channels}
    scale, drawn = drawings.trace_scale(found.stretches["typical"].signal), {}
    for kind, stretch in found.stretches.items():
        samples, values = drawings.thinned(stretch.signal)
        times = stretch.start + samples / found.sfreq
        own = scale if kind == "typical" else max(scale, drawings.trace_scale(stretch.signal))
        drawn[kind] = drawings.traces(times, values, kinds, own, f"The {kind} stretch of signal")
        tables[f"{name}_{kind}"] = _by_channel("time", times, list(kinds), values)
    return drawn


def _by_channel(axis: str, steps: np.ndarray, names: list[str], values: np.ndarray) -> Settings:
    return {axis: steps.round(4).tolist()} | dict(zip(names, values.round(1).tolist(), strict=True))


def _cleaning(
    record: Settings, spectra_file: str, studies: list[str], fits: dict[str, str], tables: Tables
) -> Settings:
    """`fits` says where the page has drawn an ICA already: a session's recordings share one."""
    name = f"{record['recording']}_{studies[0]}"
    cleaning = record | {"name": name, "studies": studies, "heads": [], "maps_at": None}
    cleaning |= _change_of_spectrum(name, spectra_file, record["channels"], tables)
    ica = record["ica"] or {}
    if len(ica.get("positions", [])) >= _MIN_POSITIONS:
        cleaning["maps_at"] = fits.setdefault(repr(ica["components"]), name)
        if cleaning["maps_at"] == name:
            cleaning["heads"] = _components(name, ica, tables)
    return cleaning


def _change_of_spectrum(name: str, file: str, channels: list[str], tables: Tables) -> Settings:
    stored = {name: own.values for name, own in store.load(file).variables.items()}
    frequencies, analysed = stored["frequency"], np.isin(stored["channel"], channels)
    lines = {
        stage: decibels(stored[stage][analysed]).astype(float).mean(axis=0)
        for stage in _STAGES
        if stage in stored
    }
    columns = {f"{stage}_db": values.round(2).tolist() for stage, values in lines.items()}
    tables[f"{name}_spectra"] = {"frequency": frequencies.tolist()} | columns
    limits = drawings.decibel_range(np.array(list(lines.values())))
    figure = drawings.spectra(frequencies, lines, limits, "Spectrum before and after", (360, 170))
    return {"spectrum": figure, "stages": {stage: _STAGES[stage] for stage in lines}}


def _components(name: str, ica: Settings, tables: Tables) -> list[str]:
    maps = {f"component_{own['number']}": own["map"] for own in ica["components"]}
    tables[f"{name}_components"] = {"channel": list(ica["positions"])} | maps
    images = scalp_images(np.array(list(ica["positions"].values())), list(maps.values()))
    labels = [f"Map of component {own['number']}" for own in ica["components"]]
    return list(drawings.heads(images, labels))
