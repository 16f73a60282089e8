"""Note each deprecation warning that our code causes, in the tests' process and those it starts.

They are noted rather than raised, since a reader would report the exception as a damaged file.
conftest.py fails the test that they arose in.
"""

import os
import sys
import traceback
import warnings
from importlib.machinery import PathFinder
from pathlib import Path

LOG_VARIABLE = "VIGILANCE_TEST_DEPRECATIONS"
_ROOT = Path(__file__).resolve().parents[2]
_OURS = tuple(f"{_ROOT / folder}/" for folder in ("workflow", "examples", "benchmarks"))


def watch():
    if getattr(warnings._showwarnmsg, "is_watching", False):
        return
    show = warnings._showwarnmsg  # unlike showwarning, it also sees what catch_warnings records

    def note_and_show(warning):
        if _is_deprecation(warning.category) and (frame := _our_cause(warning)):
            _note(frame, warning.category, warning.message)
        show(warning)

    note_and_show.is_watching = True
    warnings._showwarnmsg = note_and_show
    for hidden in (DeprecationWarning, PendingDeprecationWarning):
        # The rules run under the name of Snakemake's module.
        warnings.filterwarnings("default", category=hidden, module="vigilance|snakemake.workflow")
    sys.meta_path.insert(0, _MneFinder())


def taken_from(log):
    """The warnings that were noted since the last call."""
    if not log.exists():
        return []
    lines = log.read_text("utf-8").splitlines()
    log.unlink()
    return list(dict.fromkeys(lines))


def _is_deprecation(category):
    """By name, since NumPy's VisibleDeprecationWarning is a UserWarning."""
    return any("Deprecat" in kind.__name__ or kind is FutureWarning for kind in category.__mro__)


def _is_ours(file):
    return file.startswith(_OURS) or ".snakemake/scripts/" in file


def _frames():
    """From the innermost, without this file's."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    return [frame for frame in frames if frame.f_code.co_filename != __file__]


def _package(frame):
    return frame.f_globals.get("__name__", "").partition(".")[0]


def _our_cause(warning):
    """Our innermost frame, unless the warning is one library's complaint about another."""
    frames = _frames()
    files = [frame.f_code.co_filename for frame in frames]
    ours = next((index for index, file in enumerate(files) if _is_ours(file)), None)
    if ours is None:
        return None
    # scikit-learn's warnings name a line of its own, and not that of its caller.
    is_from_scikit_learn = _package(frames[0]) == "sklearn" and "/sklearn/" in warning.filename
    called = {_package(frame) for frame in frames[:ours]} - {"joblib", "contextlib"}
    if _is_ours(warning.filename) or (is_from_scikit_learn and called == {"sklearn"}):
        return frames[ours]
    return None


def _note(frame, category, message):
    if log := os.environ.get(LOG_VARIABLE):
        place, text = f"{frame.f_code.co_filename}:{frame.f_lineno}", " ".join(str(message).split())
        with Path(log).open("a", encoding="utf-8") as file:
            file.write(f"{place}: {category.__name__}: {text}\n")


class _MneFinder:
    """Under `verbose="error"`, which most of our calls pass, MNE does not issue its warnings."""

    def find_spec(self, name, path, target=None):
        if name != "mne.utils._logging":
            return None
        spec = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module

        def execute_and_watch(module):
            execute(module)
            module.warn = _watched(module.warn)

        spec.loader.exec_module = execute_and_watch
        return spec


def _watched(warn):
    def watched(message, category=RuntimeWarning, *args, **kwargs):
        if _is_deprecation(category):
            files = ((frame, frame.f_code.co_filename) for frame in _frames())
            inside = ("/mne/", "/mne_bids/", "<decorator-gen")
            caller, file = next(pair for pair in files if not any(p in pair[1] for p in inside))
            if _is_ours(file):
                _note(caller, category, message)
        return warn(message, category, *args, **kwargs)

    # MNE blames the first frame outside its own files, which must not be this one.
    watched.__code__ = watched.__code__.replace(co_filename=warn.__code__.co_filename)
    return watched
