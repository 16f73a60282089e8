"""Whether and how a saved model can judge a stream. Each study brings its own judge."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module

from vigilance.errors import InputError, listing, suggest
from vigilance.live.layout import Layout
from vigilance.models.saved import SavedModel
from vigilance.studies.attention_svm.live import AttentionJudge as AttentionJudge  # moved
from vigilance.studies.calibrated.live import CalibratedJudge as CalibratedJudge  # moved
from vigilance.studies.judging import Judge
from vigilance.studies.survey import CLOSED, DROWSY

_UNFOCUSED = re.compile(r"(un|in|non|not)[\W_]?(focus|attent|vigil|alert)|^low", re.IGNORECASE)
_AT_EASE = re.compile(r"^rest|relax|idle", re.IGNORECASE)


def low_states(classes: list[str], wanted: Sequence[str]) -> list[str]:
    """The user's, else those named like drowsiness, else those named like rest, else none."""
    known = {name.casefold(): name for name in classes} | {name: name for name in classes}
    for name in wanted:
        if name.casefold() not in known:
            raise InputError(f"--low: the model has no state '{name}'. {suggest(name, classes)}")
    if chosen := {known.get(name, known[name.casefold()]) for name in wanted}:
        if chosen == set(classes):
            raise InputError(f"--low: names all the states ({listing(classes)}). Leave one out.")
        return [name for name in classes if name in chosen]
    for patterns in ((DROWSY, CLOSED, _UNFOCUSED), (_AT_EASE,)):
        matching = [name for name in classes if any(own.search(name) for own in patterns)]
        if 0 < len(matching) < len(classes):
            return matching
    return []


def check_runs_live(model: SavedModel, where: object) -> None:
    """Refuse what needs the whole recording, or channels that the model does not name."""
    settings = model.settings
    preprocess, epochs = settings["preprocess"], settings["epochs"]
    averaged = "average" in (preprocess["reference"], epochs["reference"])
    obstacles = {
        "ica": settings.get("ica", {}).get("enabled"),
        "epochs.autoreject": epochs.get("autoreject"),
        "reference: average": averaged and settings.get("channels") != "all",
        **{f"epochs.{key}": epochs[key] for key in ("events", "baseline", "step")},
    }
    if used := [name for name, on in obstacles.items() if on]:
        raise InputError(
            f"{where}: was trained with `{used[0]}`, which a live stream cannot reproduce. "
            "Train a model without that setting."
        )


def judge_for(
    model: SavedModel, low: list[str], layout: Layout, warn: Callable[[str], None]
) -> Judge:
    judge = import_module(f"vigilance.studies.{model.study}.live").JUDGE(model, low, layout)
    if judge.warning:
        warn(judge.warning)
    return judge
