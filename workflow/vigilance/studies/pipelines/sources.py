"""From the config's `models` to estimators. This runs the user's code."""

import sys
from collections.abc import Callable, Mapping
from importlib.util import module_from_spec, spec_from_file_location
from inspect import signature
from pathlib import Path

from sklearn.base import BaseEstimator

from vigilance.digest import local_files
from vigilance.errors import InputError
from vigilance.job import users_code
from vigilance.studies.pipelines import baselines
from vigilance.studies.pipelines.checks import BASELINES, file_and_function
from vigilance.studies.pipelines.features import Sample


def estimators_of(models: Mapping[str, str], sample: Sample) -> dict[str, BaseEstimator]:
    return {name: estimator_of(source, sample) for name, source in models.items()}


def estimator_of(source: str, sample: Sample) -> BaseEstimator:
    if source not in BASELINES:
        with users_code(source):
            return _from_file(*file_and_function(source), sample)
    if sample.x.ndim != 3 or (source == "band_power" and not sample.sfreq):
        raise InputError(f"'{source}' needs window × channel × time, and the windows' `sfreq`.")
    return _made_by(getattr(baselines, source), sample)


def _made_by(make: Callable, sample: Sample) -> BaseEstimator:
    """A function gets whichever of these it names."""
    known = {"sfreq": sample.sfreq, "channels": sample.channels}
    return make(**{name: known[name] for name in signature(make).parameters if name in known})


def _from_file(file: Path, function: str, sample: Sample) -> BaseEstimator:
    """Run the file as Python would, with its folder first on the path."""
    folder, name = str(file.parent.resolve()), f"_users_{file.stem}"
    spec = spec_from_file_location(name, file)
    assert spec and spec.loader
    before, writes_none = set(sys.modules), sys.dont_write_bytecode
    sys.modules[name] = module = module_from_spec(spec)
    sys.path.insert(0, folder)
    sys.dont_write_bytecode = True  # cached code misses an edit within the same second
    try:
        spec.loader.exec_module(module)
        return _made_by(getattr(module, function), sample)
    finally:
        sys.dont_write_bytecode = writes_none
        sys.path.remove(folder)
        sys.path.append(folder)  # for what an estimator imports only as it runs
        _forget(set(sys.modules) - before, file)


def _forget(modules: set[str], file: Path) -> None:
    """Or the warm server would keep them for later jobs, and another folder's would be hidden."""
    own = {path.resolve() for path in local_files(file)}
    for name in modules:
        if Path(getattr(sys.modules[name], "__file__", None) or "").resolve() in own:
            del sys.modules[name]
