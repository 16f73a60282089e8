"""One person's quality-control page."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from vigilance import left_out
from vigilance.io import store
from vigilance.io.text import read_json
from vigilance.io.tsv import with_origin, write_tsv
from vigilance.project import Settings
from vigilance.report import style
from vigilance.report.html import write_page
from vigilance.report.scalp import draw_head, scalp_images
from vigilance.signals.spectra import decibels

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
    style.fix_margins(figure, left=0.085, right=0.985, bottom=0.19, top=0.82, wspace=0.08)
    for ax, stage in zip(axes, stages, strict=True):
        frequencies, values = levels["frequency"].values, levels[stage].values
        ax.plot(frequencies, values[~is_bad].T, color=style.BLUE, linewidth=0.6, alpha=0.6)
        ax.plot(frequencies, values[is_bad].T, color=style.VERMILION, linewidth=1, linestyle="--")
        ax.set_title(_STAGES[stage], y=1)
        ax.set_xlabel("Frequency (Hz)")
        ax.locator_params(nbins=5)
    low, high = axes[0].get_ylim()
    axes[0].set(ylabel="Power (dB re 1 µV²/Hz)", ylim=(max(low, high - 90), high))
    return figure, levels.round(2).to_dataframe().add_suffix("_db").reset_index()


def _components(ica: Settings) -> tuple[Figure, pd.DataFrame]:
    """All maps in one axes, since an axes for each would take ten times as long to draw."""
    names, components = list(ica["positions"]), ica["components"]
    images = scalp_images(np.array(list(ica["positions"].values())), [c["map"] for c in components])
    rows = -(-len(components) // _MAPS_IN_A_ROW)
    figure, (ax,) = style.new_figure(height=0.25 + 1.2 * rows)
    style.fix_margins(figure, left=0, right=1, bottom=0, top=1.2 * rows / (0.25 + 1.2 * rows))
    for index, (component, image) in enumerate(zip(components, images, strict=True)):
        x, y = 2.4 * (index % _MAPS_IN_A_ROW), -2.88 * (index // _MAPS_IN_A_ROW)
        draw_head(ax, image / max(np.nanmax(np.abs(image)), 1e-30), x, y)
        words = [str(component["number"]), component["label"].replace("other", "")]
        look = {"color": style.VERMILION, "weight": "bold"} if component["removed"] else {}
        title = " ".join(words).strip() + ("\nremoved" if component["removed"] else "")
        ax.text(x, y + 1.15, title, ha="center", va="bottom", fontsize=8, fontdict=look)
    ax.set(xlim=(-1.2, 2.4 * _MAPS_IN_A_ROW - 1.2), ylim=(1.8 - 2.88 * rows, 1.8))
    ax.set_axis_off()
    maps = pd.DataFrame({f"component_{c['number']}": c["map"] for c in components}, names)
    return figure, maps.rename_axis("channel").reset_index()
