"""Open the saved model of any study."""

from importlib import import_module

import xarray as xr

from vigilance.io.atomic import StrPath
from vigilance.models.saved import SavedModel, read_model
from vigilance.project import LIBRARY

# A study that saves a model has saved.py to open it, predict.py and live.py to apply it.
STUDIES = tuple(sorted(file.parent.name for file in LIBRARY.glob("studies/*/saved.py")))


def load_any_model(path: StrPath) -> SavedModel:
    return read_model(path, dict.fromkeys(STUDIES, _model_in))


def _model_in(dataset: xr.Dataset) -> SavedModel:
    """Only the study that is needed gets imported, since each takes seconds."""
    return import_module(f"vigilance.studies.{dataset.attrs['study']}.saved").model_in(dataset)
