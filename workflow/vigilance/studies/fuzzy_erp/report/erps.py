"""Figs 4-6, and the tables of peaks."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vigilance.errors import NotPossible
from vigilance.io import store
from vigilance.models.fuzzy_system import COMPONENTS
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.studies.fuzzy_erp.report.common import fixed, legend_below, load, plus_minus
from vigilance.studies.fuzzy_erp.stored import BEFORE_ICA, PHASE, unpack

_PEOPLE_SHOWN = 3
_PAPERS_CHANNEL = "F4"
_CHANNELS_NAMED = 10
_LOOKS: dict[str, dict[str, Any]] = {
    "target": {"color": style.VERMILION, "label": "Target"},
    "nontarget": {"color": style.BLUE, "linestyle": "--", "label": "Non-target"},
    BEFORE_ICA: {"color": style.GREY, "linestyle": ":", "label": "Target, before ICA"},
    "difference": {"color": "black", "label": "Difference"},
}


def _first_phases(results: Results, people: int) -> list[pd.DataFrame]:
    """The waveforms of each person's first phase that has a target."""
    firsts: dict[str, pd.DataFrame] = {}
    for _, own in load(results, "waveforms.tsv").groupby(PHASE, sort=False):
        if (own["kind"] == "target").any():
            firsts.setdefault(own["subject"].iloc[0], own)
    if not firsts:
        raise NotPossible("no target trial was kept")
    return list(firsts.values())[:people]


def _erp_axis(ax: Axes, results: Results, title: str) -> None:
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.axvline(0, color=style.GREY, linewidth=0.6)
    for name, alpha in zip(COMPONENTS, (0.14, 0.06), strict=True):
        window = 1000 * np.array(results.settings["erp"][name]["window"])
        ax.axvspan(*window, color=style.GREY, alpha=alpha, linewidth=0)
    ax.set(title=title, ylabel="µV")
    ax.margins(x=0)
    ax.grid(False)


def target_erps(results: Results) -> Exhibit:
    (own,) = _first_phases(results, 1)
    data = own[own["kind"] == "target"]
    figure, (ax,) = style.new_figure()
    channels = data.groupby("channel", sort=False)
    for channel, wave in channels:
        look = {"label": channel} if len(channels) <= _CHANNELS_NAMED else {"color": style.PALE}
        ax.plot(1000 * wave["time"], wave["uv"], linewidth=0.9, **look)
    mean = data.groupby("time")["uv"].mean()
    ax.plot(1000 * mean.index, mean, color="black", linewidth=2, label="Mean")
    first = data.iloc[0]
    _erp_axis(ax, results, f"Person {first['person']}, {first['state']}")
    ax.set_xlabel("Time from the target (ms)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    caption = (
        f"Averages of {first['trials']:.0f} target trials. Peaks are sought in the mean over the "
        "channels, within the two shaded windows."
    )
    return Exhibit(data, caption, figure)


def target_contrast(results: Results) -> Exhibit:
    people = _first_phases(results, _PEOPLE_SHOWN)
    peaks = results.table("phases.tsv").set_index(PHASE)
    figure, axes = style.new_figure(len(people), 2, height=0.9 + 1.9 * len(people))
    for own, one, mean in zip(people, axes[::2], axes[1::2], strict=True):
        first, channels = own.iloc[0], own["channel"].unique()
        channel = _PAPERS_CHANNEL if _PAPERS_CHANNEL in channels else channels[0]
        who = f"Person {first['person']}, {first['state']}"
        _draw_kinds(one, own[own["channel"] == channel], results, f"{who}: {channel}")
        _draw_kinds(mean, own, results, "Mean over the channels")
        _mark_peaks(mean, peaks.loc[tuple(first[PHASE])])
    for ax in axes[-2:]:
        ax.set_xlabel("Time from the stimulus (ms)")
    legend_below(figure, axes[0])
    measured = results.settings["erp"]["waveform"].replace("target", "target average")
    caption = (
        f"The first phase of up to {_PEOPLE_SHOWN} people. The marks are the peaks of the "
        f"{measured} over the whole phase, with their standard errors; a question mark "
        "means a flagged peak."
    )
    return Exhibit(pd.concat(people), caption, figure)


def _draw_kinds(ax: Axes, waves: pd.DataFrame, results: Results, title: str) -> None:
    means = waves.pivot_table("uv", "time", "kind", sort=False)
    if results.settings["erp"]["waveform"] == "difference" and "nontarget" in means:
        means["difference"] = means["target"] - means["nontarget"]
    for kind, wave in means.items():
        ax.plot(1000 * means.index, wave, linewidth=1.1, **_LOOKS[str(kind)])
    _erp_axis(ax, results, title)
    ax.margins(y=0.15)


def _mark_peaks(ax: Axes, phase: pd.Series) -> None:
    for name in COMPONENTS:
        at = phase[f"{name}_latency_ms"], phase[f"{name}_amplitude_uv"]
        if pd.notna(at[0]):
            ax.errorbar(*at, phase[f"{name}_amplitude_se_uv"], fmt="o", color="black", markersize=4)
            label = name.upper() + ("?" if phase[f"{name}_flags"] else "")
            box = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1}
            shift, side = (-7, "right") if name == "n100" else (7, "left")
            ax.annotate(
                label, at, (shift, 0), textcoords="offset points", ha=side, va="center", bbox=box
            )


def phase_peaks(results: Results) -> Exhibit:
    data = load(results, "phases.tsv")
    shown = pd.DataFrame(
        {"Person": data["person"], "Phase": data["state"], "Targets": data["target_trials"]}
    )
    for name in COMPONENTS:
        amplitude = data[f"{name}_amplitude_uv"], data[f"{name}_amplitude_se_uv"]
        shown[f"{name.upper()} (µV)"] = plus_minus(*amplitude)
        latency = data[f"{name}_latency_ms"], data[f"{name}_latency_se_ms"]
        shown[f"{name.upper()} (ms)"] = plus_minus(*latency, digits=0)
        shown[f"{name.upper()} flags"] = data[f"{name}_flags"]
    caption = (
        "Each with its standard error. 'On edge': the extreme lies at an end of its window, so it "
        "is a slope and no peak. 'Within noise': noise alone gives a peak as large in that window "
        "more than one time in twenty."
    )
    return Exhibit(data, caption, shown=shown)


def segment_peaks(results: Results) -> Exhibit:
    data = load(results, "segments.tsv")
    rows = []
    for (person, state), own in data.groupby(["person", "state"], sort=False):
        row = {"Person": person, "Phase": state, "Segments": len(own)}
        row["Targets in each"] = "–".join(
            map(str, own["target_trials"].agg(["min", "max"]).unique())
        )
        for name in COMPONENTS:
            flags = own[f"{name}_flags"]
            row[f"{name.upper()} SE (µV)"] = fixed(own[f"{name}_amplitude_se_uv"].mean())
            for flag in ("on edge", "within noise"):
                row[f"{name.upper()} {flag}"] = int(flags.str.contains(flag).sum())
        rows.append(row)
    caption = (
        "The mean standard error of the amplitude, and how many segments have each flag. The data "
        "has every peak with its trial count, standard errors and flags."
    )
    return Exhibit(data, caption, shown=pd.DataFrame(rows))


def blink_trace(results: Results) -> Exhibit:
    features = store.load(results.feature_files[0])
    data = unpack(features, "excerpt")
    figure, (ax,) = style.new_figure(height=2.8)
    ax.plot(data["seconds"], data["uv"], color=style.BLUE, linewidth=0.6, label="Signal")
    blinks = data["uv"].where(data["blink"].astype(bool))
    ax.plot(data["seconds"], blinks, color=style.VERMILION, linewidth=1.8, label="Blink")
    ax.set(xlabel="Time in the recording (s)", ylabel="µV", xmargin=0.01)
    ax.set_title(f"{features.attrs['blink_channel']} of {features.attrs['recording']}")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    phases = results.table("phases.tsv").dropna(subset="blinks")
    rates = (phases["blinks"] / phases["stop_min"]).agg(["min", "max"]).map(fixed).unique()
    method = results.settings["blinks"]["method"]
    rule = "the paper's rule" if method == "paper" else f"the {method} detector"
    caption = f"Before ICA, with the blinks that {rule} finds."
    if len(phases):
        caption += f" Whole phases have {' to '.join(rates)} blinks a minute."
    return Exhibit(data, caption, figure)
