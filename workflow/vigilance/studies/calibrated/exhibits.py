"""The study's figures and tables; study.yaml lists them."""

from itertools import cycle

import numpy as np
import pandas as pd

from vigilance.errors import NotPossible, listing
from vigilance.evaluation.predictions import NOT_TESTED
from vigilance.evaluation.reliability import brier_score, reliability
from vigilance.evaluation.scores import GROUP
from vigilance.evaluation.timeline import on_one_timeline
from vigilance.project import Settings
from vigilance.report import headline as shared
from vigilance.report import style
from vigilance.report.exhibit import Exhibit, Results
from vigilance.report.words import interval, percent

_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PINK, style.SKY, style.VERMILION)
_MARKERS = "osD^v"
_TIME_BINS = 12


def opening(results: Results) -> Settings:
    text, seconds = shared.opening(results), results.settings["model"]["calibration"]
    if results.settings["preprocess"].get("forward_only"):  # trials: no state calibrates
        return text
    caution = (
        f"The first {seconds:g} s of '{text['classes'][0]}' calibrate the model, and are not "
        "scored. What is left of that state lies closest to them, so distance in time from the "
        "calibration is confounded with the state: whatever drifts can pass for a change of state. "
        "The null calibrates anew for each relabelling, so it has the same advantage."
    )
    return text | {"cautions": [caution, *text["cautions"]]}


def calibration_plot(results: Results) -> Exhibit:
    windows, given, classes = _new_people(results)
    truth, subjects = windows["truth"].to_numpy(), windows["subject"].to_numpy()
    data = reliability(given, truth, subjects)
    data.insert(0, "state", np.array(classes)[data.pop("label")])
    figure, (curve, shares) = style.new_figure(1, 2, height=3.6)
    curve.plot([0, 100], [0, 100], ":", color=style.GREY, label="Perfect")
    shown = classes[1:] if len(classes) == 2 else classes  # of two, one mirrors the other
    width = 16 / len(shown)
    for index, (state, colour, marker) in enumerate(zip(shown, cycle(_COLOURS), cycle(_MARKERS))):
        own = data[data["state"] == state].drop(columns="state") * 100
        curve.plot(own["probability"], own["observed"], color=colour, marker=marker, label=state)
        shares.bar(own["bin_low"] + 2 + index * width, own["share"], width, align="edge", fc=colour)
    named = f"'{shown[0]}'" if len(shown) == 1 else "the state"
    curve.set(ylim=(-3, 103), ylabel="How often it was that state (%)")
    shares.set(ylabel="Share of windows (%)")
    for ax in (curve, shares):
        ax.set(xlim=(0, 100), xlabel=f"Probability given to {named} (%)")
    figure.legend(loc="outside upper left", ncols=5)
    caption = (
        "New people only, with every person and state weighted equally. On the diagonal, a "
        "probability means what it says; a flatter curve is overconfident. Points with few windows "
        f"(right) are uncertain. The Brier score is {brier_score(given, truth, subjects):.2f}, "
        f"where 0 is perfect and equal probabilities score {1 - 1 / len(classes):.2f}."
    )
    return Exhibit(data, caption, figure)


def time_course(results: Results) -> Exhibit:
    windows, given, classes = _new_people(results)
    data = windows.assign(probability=given[:, 0], minutes=0.0)
    for _, own in data.groupby(["subject", "session", "state"]):
        data.loc[own.index, "minutes"] = on_one_timeline(own)[1] / 60
    figure, axes = style.new_figure(1, len(classes), height=3, share=True)
    for ax, state in zip(axes, classes, strict=True):
        own = data[data["state"] == state]
        bins = own.groupby(pd.cut(own["minutes"], _TIME_BINS), observed=True)["minutes"]
        lines = 100 * own.pivot_table("probability", bins.transform("mean"), "subject")
        ax.plot(lines, color=style.PALE, linewidth=0.8)
        most = lines[lines.count(axis=1) >= lines.shape[1] / 2]
        ax.plot(most.mean(axis=1), color=style.BLUE, marker=".")
        ax.axhline(100 / len(classes), color=style.GREY, linestyle=":")
        ax.set(title=f"During '{state}'", xlabel="Scored time in the state (min)", ylim=(0, 100))
    axes[0].set(ylabel=f"Probability of '{classes[0]}' (%)", xlim=(0, None))
    caption = (
        "Grey lines are new people, and the blue line is their mean. A change of state shows as a "
        "step between panels. A fall within the first panel, as the calibration recedes, is drift."
    )
    columns = ["subject", "recording", "state", "stop", "minutes", "probability"]
    return Exhibit(data[columns], caption, figure)


def people(results: Results) -> Exhibit:
    windows, _, classes = _new_people(results)
    right = (windows["truth"] == windows["predicted"]).rename("recall")
    recalls = right.groupby([windows["subject"], windows["state"]]).mean()
    wide = recalls.unstack()[classes].rename(columns=lambda state: f"Right in '{state}'")
    wide["Balanced accuracy"] = wide.mean(axis=1)
    shown = wide.map(percent, digits=0).rename_axis("Person").reset_index()
    caption = "The share of each state's windows that a model trained on other people gets right."
    return Exhibit(recalls.reset_index(), caption, shown=shown)


def saved_model(results: Results) -> Exhibit:
    model = results.dataset("model.nc")
    if reason := model.attrs.get("not_possible"):
        raise NotPossible(reason)
    features = results.settings["features"]
    rows = {
        "Channels": listing(model["channel"].values),
        "Bands (Hz)": listing(f"{low:g}–{high:g}" for low, high in features["bands"]),
        "Window": f"{features['window']:g} s, every {features['step']:g} s",
        "Features": str(model.sizes["feature"]),
        "C, the inverse of the penalty": f"{model.attrs['c']:g}",
    }
    data = pd.DataFrame(rows.items(), columns=["Property", "Value"])
    caption = (
        "Fitted on everyone, and saved as model.nc among this study's results. Apply it with: "
        "vigilance predict RECORDING --model model.nc."
    )
    return Exhibit(data, caption, shown=data)


def whole_recording(results: Results) -> Exhibit:
    ahead = results.table("whole_recording.tsv")
    if ahead.empty:
        raise NotPossible("no new person could be scored")
    causal = results.headline_rows(results.table("scores.tsv"))["subject"]
    names = {"The calibration stretch (causal)": causal, "The whole session (not causal)": ahead}
    rows = []
    for name, scores in names.items():
        row = scores.query(f"subject == '{GROUP}' and metric == 'balanced_accuracy'").iloc[0]
        rows.append((name, percent(row["value"]), interval(row["ci_low"], row["ci_high"])))
    shown = pd.DataFrame(rows, columns=["Adapted on", "Balanced accuracy", "95 % interval"])
    caption = (
        "The same new people and windows. In the second row the reference is the mean of all of "
        "the person's session, the scored windows included. It uses no labels, but it needs the "
        "future and a session that holds every state, so it cannot run live. It appears nowhere "
        "else in the report."
    )
    return Exhibit(ahead, caption, shown=shown)


def _new_people(results: Results) -> tuple[pd.DataFrame, np.ndarray, list[str]]:
    """The windows tested under `subject` with real labels, their probabilities, and the classes."""
    predictions = results.dataset("predictions.nc")
    wanted = (predictions["evaluation"] == "subject") & (predictions["labels"] == "real")
    own = predictions.isel(protocol=int(wanted.values.argmax()))
    own = own.isel(window=own["predicted"].values != NOT_TESTED)
    if not own.sizes["window"]:
        raise NotPossible("no new person could be scored")
    windows = own.drop_dims("classes").to_dataframe().reset_index(drop=True)
    return windows, own["probability"].values, own["classes"].values.tolist()
