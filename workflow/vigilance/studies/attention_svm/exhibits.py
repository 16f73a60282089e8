"""The study's figures and tables; study.yaml lists them."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.predictions import tested_windows
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import percent


def spectrograms(results: Results) -> Exhibit:
    sessions = results.first_sessions(people=2)
    if not sessions:
        raise NotPossible("no recording holds a whole window")
    channels = sessions[0]["channel"].values.tolist()
    shown = ["Fz", "Pz"] if {"Fz", "Pz"} <= set(channels) else channels[:2]
    panels = [(sessions[0], name) for name in shown] + [(own, shown[0]) for own in sessions[1:]]

    figure, axes = style.new_figure(len(panels), 1, height=0.5 + 2 * len(panels))
    limits = np.percentile(
        np.concatenate([own["power"].sel(channel=c) for own, c in panels]), [1, 99]
    )
    tables = []
    for ax, (own, channel) in zip(axes, panels, strict=True):
        power = own["power"].sel(channel=channel)
        image = _draw_spectrogram(ax, power, results.settings["features"]["step"], limits)
        ax.set_title(f"Person {own['subject'].values[0]}, {channel}", pad=16)
        columns = ["recording", "channel", "state", "stop", "frequency", "power"]
        tables.append(power.round(2).to_dataframe().reset_index()[columns])
    axes[-1].set_xlabel("Time in the session, recordings end to end (min)")
    figure.colorbar(image, ax=list(axes), label="Power (dB re 1 µV²/Hz)", aspect=35)
    caption = (
        "The features of the first session, each at the time when its window ends. "
        "Grey is time in which no whole window ends, as after each change of state."
    )
    return Exhibit(pd.concat(tables).rename(columns={"power": "power_db"}), caption, figure)


def _draw_spectrogram(ax: Axes, power: xr.DataArray, step: float, limits: np.ndarray) -> QuadMesh:
    minutes, frequencies = power["session_time"].values / 60, power["frequency"].values
    states, half_bin = power["state"].values, frequencies[0]
    breaks = np.flatnonzero((np.diff(minutes) > 1.5 * step / 60) | (states[1:] != states[:-1])) + 1
    for rows in np.split(np.arange(len(minutes)), breaks):
        edges = np.append(minutes[rows[0]] - step / 60, minutes[rows])
        image = ax.pcolormesh(
            edges,
            np.append(0, frequencies + half_bin),
            power.values[rows].T,
            clim=limits,
            rasterized=True,
        )
        if len(rows) > len(minutes) / 12:  # a narrower one has no room for its name
            ax.text(
                edges.mean(),
                1.01,
                states[rows[0]],
                transform=ax.get_xaxis_transform(),
                ha="center",
                va="bottom",
            )
    ax.set(xlim=(0, minutes[-1]), ylabel="Frequency (Hz)", facecolor=style.PALE)
    ax.grid(False)
    return image


def individual_accuracy(results: Results) -> Exhibit:
    return _accuracy_table(results, "individual", "each person's windows")


def generic_accuracy(results: Results) -> Exhibit:
    return _accuracy_table(results, "generic", "everyone's windows together")


def _accuracy_table(results: Results, model: str, trained_on: str) -> Exhibit:
    tested = tested_windows(results.dataset("predictions.nc"), model, "paper")
    if tested.empty:
        raise NotPossible("nobody has enough windows of every state")
    right = (tested["truth"] == tested["predicted"]).groupby([tested["subject"], tested["session"]])
    data = right.agg(accuracy="mean", windows="size").reset_index()
    wide = data.pivot(index="subject", columns="session", values="accuracy")
    shown = wide.rename(columns=lambda session: f"Session {session}" if session else "Accuracy")
    if wide.shape[1] > 1:
        shown["Average"] = wide.mean(axis=1)
    share = results.settings["model"][f"{model}_train_share"]
    caption = (
        f"Accuracy under the paper's protocol: trained on a random {percent(share, 0)} of "
        f"{trained_on}, and tested on the rest, which overlap them."
    )
    return Exhibit(data, caption, shown=shown.map(percent).rename_axis("Person").reset_index())


def weights(results: Results) -> Exhibit:
    everyone = results.dataset("weights.nc")["weight"]
    if not everyone.sizes["subject"]:
        raise NotPossible("nobody has windows of every state")
    own = everyone.isel(subject=0)
    own = own.isel(channel=np.argsort(-(own**2).sum(["state", "frequency"]).values)[:3])
    figure, axes = style.new_figure(
        own.sizes["state"], 1, height=0.6 + 1.5 * own.sizes["state"], share=True
    )
    for ax, machine in zip(axes, own, strict=True):
        ax.axhline(0, color=style.GREY, linewidth=0.8)
        for line, look in zip(machine, style.LINES, strict=False):
            ax.plot(line["frequency"], line, label=line["channel"].item(), **look)
        ax.set(title=f"Machine for '{machine['state'].item()}'", ylabel="Weight (per SD)")
    axes[-1].set_xlabel("Frequency (Hz)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    caption = (
        f"The machines of person {own['subject'].item()} under the paper's protocol, at the "
        "channels with the largest weights. A weight also serves to cancel noise, so a large one "
        "does not show that the state changes that frequency."
    )
    return Exhibit(own.to_dataframe().reset_index(), caption, figure)


def electrodes(results: Results) -> Exhibit:
    if not results.settings["elimination"]:
        raise NotPossible("`elimination` is switched off")
    data = results.table("elimination.tsv")
    if data.empty:
        raise NotPossible("nobody has enough windows of every state")
    figure, (ax,) = style.new_figure()
    for evaluation, own in data.groupby("evaluation"):
        style.score_curve(ax, own["electrodes"], own, evaluation)
    style.score_axis(ax, data["chance"].iloc[0], "Number of electrodes")
    ax.set_xticks(sorted(set(data["electrodes"]))[:: 1 + data["electrodes"].max() // 20])
    subsets = data[data["evaluation"] == "paper"].sort_values("electrodes")["channels"]
    order = dict.fromkeys(name for subset in subsets for name in subset.split(", "))
    caption = (
        f"Backward elimination; means over people with 95 % intervals. Most important first: "
        f"{listing(order)}. As in the paper, this order is chosen on the very windows that score "
        "it. For a new person, only the other people choose the electrodes."
    )
    return Exhibit(data, caption, figure)


def window_lengths(results: Results) -> Exhibit:
    data, sizes = results.table("window_sizes.tsv"), results.settings["window_sizes"]
    if data.empty:
        raise NotPossible("the data holds none of the lengths in `window_sizes`")
    figure, (ax,) = style.new_figure()
    for index, (kind, own) in enumerate(results.headline_rows(data).items()):
        style.score_curve(ax, own["window"] * 1.03 ** (index - 2), own, kind)
    ax.set_xscale("log")
    style.score_axis(ax, data["chance"].iloc[0], "Window length (s)")
    ax.set_xticks(sizes, [f"{size:g}" for size in sizes])
    ax.minorticks_off()
    smoothing = results.settings["features"]["smoothing"]
    caption = (
        f"Means over people with 95 % intervals, each with the {smoothing:g} s running mean. "
        "A point is missing where the recordings are too short for it."
    )
    return Exhibit(data, caption, figure)
