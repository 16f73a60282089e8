"""One person's quality-control page."""

from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from vigilance import left_out
from vigilance.features.spectra import decibels
from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.html import write_page

_STAGES = {"recorded": "As recorded", "preprocessed": "After preprocessing", "cleaned": "After ICA"}
_MAPS_IN_A_ROW = 8
_MIN_POSITIONS = 4


def write_qc_page(
    folder: Path,
    records: Sequence[str],
    spectra: Sequence[str],
    studies: Sequence[list[str]],
    context: Settings,
) -> None:
    """The three sequences have an entry for each recording and set of settings."""
    simulated, sections = context["dataset"]["simulated"], []
    for record_file, spectra_file, users in zip(records, spectra, studies, strict=True):
        if left_out.reason_in(record_file):
            continue
        record = read_json(record_file)
        name = f"{record['recording']}_{users[0]}"
        figures = {"spectra": _spectra(store.load(spectra_file), record["bad_channels"])}
        if len((record["ica"] or {}).get("positions", [])) >= _MIN_POSITIONS:
            figures["components"] = _components(record["ica"])
        for kind, (figure, data) in figures.items():
            style.save_figure(figure, folder / f"{name}_{kind}", simulated)
            write_tsv(with_origin(data, simulated), folder / f"{name}_{kind}.tsv")
        sections.append(record | {"name": name, "studies": users, "figures": list(figures)})
    reasons = left_out.reasons(records)
    write_page("qc", folder / "index.html", sections=sections, left_out=reasons, **context)


def _spectra(spectra: xr.Dataset, bad: Settings) -> tuple[Figure, pd.DataFrame]:
    stages = [stage for stage in _STAGES if stage in spectra]
    levels = spectra[stages].map(decibels)
    is_bad = np.isin(levels["channel"], list(bad))
    figure, axes = style.new_figure(1, len(stages), height=2.5, share=True)
    for ax, stage in zip(axes, stages, strict=True):
        frequencies, values = levels["frequency"].values, levels[stage].values
        ax.plot(frequencies, values[~is_bad].T, color=style.BLUE, linewidth=0.6, alpha=0.6)
        ax.plot(frequencies, values[is_bad].T, color=style.VERMILION, linewidth=1, linestyle="--")
        ax.set(title=_STAGES[stage], xlabel="Frequency (Hz)")
    low, high = axes[0].get_ylim()
    axes[0].set(ylabel="Power (dB re 1 µV²/Hz)", ylim=(max(low, high - 90), high))
    return figure, levels.round(2).to_dataframe().add_suffix("_db").reset_index()


def _components(ica: Settings) -> tuple[Figure, pd.DataFrame]:
    names, components = list(ica["positions"]), ica["components"]
    info = mne.create_info(names, 1.0, "eeg")
    info.set_montage(
        mne.channels.make_dig_montage(ica["positions"], coord_frame="head"), verbose="error"
    )
    rows = -(-len(components) // _MAPS_IN_A_ROW)
    figure, axes = style.new_figure(rows, _MAPS_IN_A_ROW, height=0.2 + 1.2 * rows)
    for ax in axes:
        ax.set_axis_off()
    for ax, component in zip(axes, components, strict=False):
        mne.viz.plot_topomap(
            component["map"],
            info,
            axes=ax,
            res=32,
            contours=0,
            sensors=False,
            cmap="RdBu_r",
            show=False,
        )
        title = f"{component['number']}" + (
            f" {component['label']}" if component["label"] != "other" else ""
        )
        if component["removed"]:
            ax.set_title(
                f"{title}\nremoved", loc="center", color=style.VERMILION, weight="bold", fontsize=8
            )
        else:
            ax.set_title(title, loc="center", fontsize=8)
    maps = pd.DataFrame({f"component_{c['number']}": c["map"] for c in components}, names)
    return figure, maps.rename_axis("channel").reset_index()
