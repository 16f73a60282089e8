"""The study's figures and tables of the signals themselves."""

import mne
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from vigilance.errors import NotPossible, listing
from vigilance.features.gaze_features import UNITS
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import MISSING, number, percent
from vigilance.studies.eeg_eye_fusion.names import BANDS, SCALP
from vigilance.studies.eeg_eye_fusion.reading import eye_table, spoken
from vigilance.studies.eeg_eye_fusion.score_figures import draw_box

ALPHA = 0.05
_MIN_POSITIONS, _HISTOGRAMS_SHOWN, _PEOPLE_NAMED = 4, 12, 12
_T_LIMITS = (3, 10)  # among few people, one chance t can be in the hundreds
_HEAD_M = (0.0, 0.015, 0.04, 0.115)  # centre and radius in MNE's head frame
_MARK = {"marker": "o", "markerfacecolor": "w", "markeredgecolor": "k", "markersize": 3.5}


def topography(results: Results) -> Exhibit:
    power, tests = results.table("band_power.tsv"), results.table("channel_tests.tsv")
    channels = results.table("channels.tsv").set_index("channel")[["x", "y", "z"]]
    placed, states = channels.dropna(), results.settings["model"]["states"]
    if len(placed) < _MIN_POSITIONS:
        raise NotPossible(f"a map needs {_MIN_POSITIONS} channels with positions")
    if tests.empty:
        raise NotPossible("one of the states has no windows")
    info = mne.create_info(list(placed.index), 1.0, "eeg")
    places = dict(zip(placed.index, placed.to_numpy(), strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"), verbose="error")

    means = power.pivot_table("power_db", ["band", "channel"], "state")[states].add_suffix("_db")
    data = tests.drop(columns="data").join(means, on=["band", "channel"])
    figure, axes = style.new_figure(len(BANDS), 4, height=7.2)
    for band, row in zip(BANDS, np.reshape(np.array(axes), (-1, 4)), strict=True):
        own = data[data["band"] == band].set_index("channel").loc[placed.index]
        levels = own[means.columns].to_numpy().T
        for ax, level in zip(row[:2], levels, strict=True):
            image = _draw_map(ax, level, info, "cividis", (levels.min(), levels.max()))
        figure.colorbar(image, ax=row[:2], label="dB re 1 µV²/Hz", shrink=0.8)
        _draw_tests(row[2:], own, info)
        row[0].set_ylabel(spoken(band), fontsize=11)
    titles = [*states, f"t, marks at p < {ALPHA}", "t, marks after FDR"]
    for ax, title in zip(axes, titles, strict=False):
        ax.set_title(title, loc="center")
    caption = (
        f"Mean power over people, and the paired t of '{states[1]}' less '{states[0]}' "
        f"(n = {tests['n'].max()}); the nose is at the top. Of {len(tests)} tests, "
        f"{(tests['p'] < ALPHA).sum()} have p < {ALPHA}, and {(tests['p_fdr'] < ALPHA).sum()} "
        "remain once the false discovery rate (FDR) is held across each band's channels."
    )
    if unplaced := channels.index.difference(placed.index).tolist():
        caption += f" Left off the maps for want of a position: {listing(unplaced)}."
    return Exhibit(data, caption, figure)


def _draw_tests(axes: np.ndarray, tests: pd.DataFrame, info: mne.Info) -> None:
    if tests["t"].isna().all():
        for ax in axes:
            ax.text(0.5, 0.5, "needs two people", ha="center", style="italic", color=style.GREY)
            ax.set_axis_off()
        return
    t = tests["t"].fillna(0).clip(-_T_LIMITS[1], _T_LIMITS[1]).to_numpy()
    limit = float(np.clip(np.abs(t).max(), *_T_LIMITS))
    for ax, column in zip(axes, ("p", "p_fdr"), strict=True):
        image = _draw_map(ax, t, info, "RdBu_r", (-limit, limit), (tests[column] < ALPHA).values)
    axes[0].figure.colorbar(image, ax=axes, label="t", shrink=0.8, extend="both")


def _draw_map(
    ax: Axes,
    values: np.ndarray,
    info: mne.Info,
    colours: str,
    limits: tuple[float, float],
    marked: np.ndarray | None = None,
) -> AxesImage:
    look = {"res": 48, "contours": 0, "mask_params": _MARK, "sphere": _HEAD_M, "show": False}
    return mne.viz.plot_topomap(
        values, info, axes=ax, cmap=colours, vlim=limits, mask=marked, **look
    )[0]


def synchronisation(results: Results) -> Exhibit:
    data = eye_table(results, "tracking.tsv")
    rows = []
    for row in data.itertuples():
        refused = isinstance(row.refused, str)
        matched = f"{row.markers_matched:.0f} of {row.markers_eeg:.0f}"
        notes = f"Refused: {row.refused}" if refused else row.notes
        rows.append(
            {
                "Recording": row.recording,
                "Markers matched": matched if row.aligned_by == "markers" else "none",
                "Offset (s)": number(row.offset_s, 5),
                "Drift (ppm)": number(1e6 * row.drift),
                "Residual (ms)": number(1e3 * row.residual_s, 2),
                "Samples lost": percent(row.samples_lost),
                "Events from": MISSING if refused else row.events_from,
                "Notes": notes if isinstance(notes, str) else "",
            }
        )
    shown = pd.DataFrame(rows)
    if set(data["aligned_by"].dropna()) == {"same file"}:
        caption = "The tracker's channels are in the EEG's own file, and its clock is trusted."
        shown = shown[["Recording", "Samples lost", "Events from", "Notes"]]
        return Exhibit(data, caption, shown=shown)
    caption = (
        "A straight line through the markers that both devices recorded gives EEG time from "
        "tracker time. The residual is its RMS error, which includes the rounding of markers to "
        f"samples; above {1e3 * results.settings['eye']['max_residual']:g} ms it is refused."
    )
    if (data["aligned_by"] == "StartTime").any():
        caption += " Without markers, the sidecar's StartTime is trusted and drift is unchecked."
    return Exhibit(data, caption, shown=shown.loc[:, (shown != "").any()])


def pupil_histogram(results: Results) -> Exhibit:
    data = eye_table(results, "pupil_counts.tsv")
    firsts = data.groupby("subject")["recording"].first()
    shown = firsts.head(_HISTOGRAMS_SHOWN)
    columns = min(len(shown), 4)
    rows = -(-len(shown) // columns)
    figure, axes = style.new_figure(rows, columns, height=0.6 + 1.6 * rows)
    for ax, (subject, recording) in zip(axes, shown.items(), strict=False):
        own = data[data["recording"] == recording]
        ax.stairs(own["count"], [*own["low"], own["high"].iloc[-1]], fill=True, color=style.BLUE)
        ax.set_title(f"Person {subject}")
    for ax in axes[len(shown) :]:
        ax.set_axis_off()
    figure.supxlabel("Pupil diameter, in the tracker's unit", fontsize="medium")
    figure.supylabel("Samples", fontsize="medium")
    caption = (
        f"The first recording of {len(shown)} of {len(firsts)} people, from minute "
        f"{results.settings['eye']['skip_minutes']:g} on and without blinks. A tail towards "
        "zero means that half-closed lids have got through."
    )
    return Exhibit(data, caption, figure)


def eye_features(results: Results) -> Exhibit:
    data, states = eye_table(results, "eye_means.tsv"), results.settings["model"]["states"]
    panels = {
        f"{spoken(str(name))}\n({UNITS[name]})": own.pivot_table("mean", "subject", "state")
        for name, own in data.groupby("feature", sort=False)
    }
    absent = [spoken(name).lower() for name in UNITS if name not in set(data["feature"])]
    title = "Together" if absent else "All six"
    panels[f"{title}\n(mean z score)"] = data.pivot_table("standardised", "subject", "state")
    rows = -(-len(panels) // 4)
    figure, axes = style.new_figure(rows, min(len(panels), 4), height=2.5 * rows)
    for ax, (title, means) in zip(axes, panels.items(), strict=False):
        wide = means.reindex(columns=states)
        ax.plot([0, 1], wide.T, color=style.PALE, linewidth=0.8)
        for x, (state, colour) in enumerate(zip(states, (style.SKY, style.ORANGE), strict=True)):
            draw_box(ax, x, wide[state], colour)
        ax.set_xticks([0, 1], states)
        ax.set(title=title, xlim=(-0.6, 1.6))
        ax.locator_params(axis="y", nbins=4)
    for ax in axes[len(panels) :]:
        ax.set_axis_off()
    caption = (
        "Dots are people's means over windows, joined across the states. Blink duration counts a "
        "window without a blink as 0. In the last panel, changes of opposite sign cancel."
    )
    if absent:
        caption += f" This eye data does not give the paper's {listing(absent)}."
    return Exhibit(data, caption, figure)


def canonical_correlations(results: Results) -> Exhibit:
    data = eye_table(results, "correlations.tsv").query(f"region == {SCALP!r}")
    across = eye_table(results, "cross_person.tsv")
    figure, axes = style.new_figure(2, len(BANDS), height=4.6)
    for band, top, bottom in zip(BANDS, axes, axes[len(BANDS) :], strict=False):
        means = data[data["band"] == band].groupby("component")[["correlation", "shuffled"]].mean()
        top.plot(means["correlation"], "o-", color=style.BLUE, label="As recorded")
        top.plot(means["shuffled"], "x--", color=style.GREY, label="Eye windows shuffled")
        top.set(title=spoken(band), ylim=(0, 1), xticks=means.index, xlabel="Canonical pair")
        own = across[across["band"] == band]
        grid = own.pivot(index="fitted_to", columns="subject", values="correlation")
        image = bottom.imshow(grid, cmap="RdBu_r", vmin=-1, vmax=1)
        named = grid.columns if len(grid) <= _PEOPLE_NAMED else []
        bottom.set_xticks(range(len(named)), named, rotation=90, fontsize=8)
        bottom.set_yticks(range(len(named)), named, fontsize=8)
        bottom.set_xlabel("Applied to person")
        bottom.grid(False)
    axes[0].set_ylabel("Correlation")
    axes[len(BANDS)].set_ylabel("Fitted to person")
    figure.colorbar(image, ax=axes[len(BANDS) :], label="Correlation", shrink=0.7)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    caption = (
        "Above: the whole scalp against the eye features, as means over people. With many channels "
        "CCA finds correlations in anything, so only the gap to the shuffled line counts. Below: "
        "the first pair's correlation when one person's weights are applied to another. The paper "
        "does not define its cross-subject matrix; this is our reading."
    )
    return Exhibit(pd.concat([data, across.assign(region=SCALP, component=1)]), caption, figure)


def region_correlations(results: Results) -> Exhibit:
    data = eye_table(results, "correlations.tsv").query(f"region != {SCALP!r}")
    if data.empty:
        raise NotPossible("no region has a channel; `model.regions` names their channels")
    values = ["correlation", "shuffled"]
    people = data.groupby(["region", "band", "subject"], sort=False)[values].mean()
    means = people.groupby(["region", "band"], sort=False).mean()
    cells = means.apply(lambda row: "{:.2f} ({:.2f})".format(*row), axis=1).unstack()
    shown = cells.reindex(index=data["region"].unique(), columns=BANDS).fillna(MISSING)
    caption = (
        "Means over the canonical pairs and then over people. In brackets, the same with the eye's "
        "windows shuffled, which grows with the number of channels in a region."
    )
    named = shown.rename(index=spoken, columns=spoken).rename_axis("Region").reset_index()
    return Exhibit(means.reset_index(), caption, shown=named)
