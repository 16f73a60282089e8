"""The exhibits that show what was measured, and how well."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vigilance.errors import NotPossible
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import MISSING, number, percent
from vigilance.studies.multimodal_alertness import views
from vigilance.studies.multimodal_alertness.measures import ACCURACIES, SHORT
from vigilance.studies.multimodal_alertness.tracking import each_video

_SECONDS_SHOWN = 20
_FILES_SHOWN = 30


def stage_table(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    means = measures.groupby("stage_number")[views.present(measures)].mean()
    caption = (
        "Means over people, not normalised. Velocity is in eye widths a second and times are in "
        "seconds. The data has each person's values."
    )
    shown = _by_stage(measures, means.map(number).rename(columns=SHORT))
    return Exhibit(measures, caption, shown=shown)


def right_responses(results: Results) -> Exhibit:
    measures = results.table("measures.tsv")
    if not (names := views.present(measures, ACCURACIES)):
        raise NotPossible("no table of a behavioural test has a column `correct`")
    means = measures.groupby("stage_number")[names].mean().map(percent, digits=0)
    shown = _by_stage(measures, means.rename(columns=lambda c: SHORT[c.removesuffix("_accuracy")]))
    caption = "The share of right responses in each test, as a mean over people."
    return Exhibit(measures[["subject", "stage", *names]], caption, shown=shown)


def _by_stage(measures: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    people = measures.groupby("stage_number").size()
    return pd.DataFrame({"Stage": views.stage_names(measures), "People": people}).join(cells)


def tracking_strips(results: Results) -> Exhibit:
    videos = each_video(results.dataset("tracking.nc"))
    if not videos:
        raise NotPossible("no video was tracked")
    figure, axes = style.new_figure(2 * len(videos), 1, height=0.4 + 2 * len(videos))
    tracks = []
    for index, (file, video) in enumerate(videos.items()):
        _draw_strip(axes[2 * index], video, file)
        names = ("time", "horizontal", "vertical", "speed", "seen")
        track = pd.DataFrame({"file": file} | {name: video[name] for name in names})
        tracks.append(track[track["time"] <= _SECONDS_SHOWN])
        _draw_speed(axes[2 * index + 1], tracks[-1], video)
    axes[-1].set_xlabel("Time (s)")
    caption = (
        f"The videos in which the iris was seen least, {len(videos)} of "
        f"{results.table('media.tsv')['iris_seen'].count()}. A green cross is the iris as seen, an "
        "orange one is bridged by the Kalman filter, and blue marks are the eye's corners. Below "
        f"each strip is the speed in up to {_SECONDS_SHOWN} s, in eye widths a second: dots are "
        "the saccades' peaks, and the iris was hidden in the grey stretches. Every video's strip "
        "is in the study's results, under video/."
    )
    return Exhibit(pd.concat(tracks), caption, figure)


def _draw_strip(ax: Axes, video: dict, file: str) -> None:
    times = video["strip_time"]
    ax.imshow(video["strip"])
    centres = (np.arange(len(times)) + 0.5) * video["strip"].shape[1] / len(times)
    ax.set_xticks(centres, [f"{time:.1f} s" for time in times], size=7)
    ax.set(title=file, yticks=[])
    ax.grid(False)


def _draw_speed(ax: Axes, track: pd.DataFrame, video: dict) -> None:
    ax.plot(track["time"], track["speed"], color=style.BLUE, linewidth=0.8)
    height = ax.get_xaxis_transform()
    ax.fill_between(track["time"], 0, 1, where=~track["seen"], color=style.PALE, transform=height)
    middle = video["onset"] + video["duration"] / 2
    early = middle <= _SECONDS_SHOWN
    ax.plot(middle[early], video["peak_velocity"][early], ".", color=style.VERMILION)
    ax.set_ylabel("Eye widths/s")
    ax.margins(x=0, y=0.1)


def media_quality(results: Results) -> Exhibit:
    data = results.table("media.tsv")
    if data.empty:
        raise NotPossible("no video or audio was measured")
    first = data.sort_values("warnings", key=pd.isna, kind="stable")[:_FILES_SHOWN]
    shown = pd.DataFrame(
        {
            "File": first["file"],
            "Length (s)": first["seconds"].map("{:.1f}".format),
            "Found": [_found(row) for _, row in first.iterrows()],
            "Warnings": first["warnings"].astype(object).fillna(MISSING),
        }
    )
    caption = f"{len(first)} of {len(data)} files, those with a warning first."
    return Exhibit(data, caption, shown=shown)


def _found(row: pd.Series) -> str:
    if pd.isna(row["iris_seen"]):
        return f"{percent(row['voiced'], 0)} voiced, {percent(row['unvoiced'], 0)} unvoiced"
    return (
        f"{row['saccades']:.0f} saccades; iris in {percent(row['iris_seen'], 0)} of frames; "
        f"{row['frame_rate']:.0f} frames a second"
    )
