"""Test whether a method measures vigilance from EEG. See docs/python.md.

Every job imports this package, so each of its names is imported only when it is first used.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

# Each file has one writer, and HDF5's locks fail on the network file systems of clusters. HDF5
# looks at this only as it is loaded, so it comes before any other module of ours.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

if TYPE_CHECKING:
    from vigilance.api.data import Data, load
    from vigilance.api.detectors import (
        detect_blinks,
        detect_gaze_events,
        detect_voicing,
        find_erp_peak,
        locate_irises,
    )
    from vigilance.api.evaluation import Study, evaluate
    from vigilance.api.result import Result
    from vigilance.api.splitters import BlockedSplit, SessionSplit, SubjectSplit
    from vigilance.api.windows import Windows
    from vigilance.errors import InputError
    from vigilance.models.cca import CCAFusion
    from vigilance.models.least_squares_svm import XorSVM
    from vigilance.models.rbf_svm import RbfSvm
    from vigilance.studies.pipelines.baselines import BandPower, band_power, tangent_space

    __version__: str

__all__ = [
    "BandPower",
    "BlockedSplit",
    "CCAFusion",
    "Data",
    "InputError",
    "RbfSvm",
    "Result",
    "SessionSplit",
    "Study",
    "SubjectSplit",
    "Windows",
    "XorSVM",
    "band_power",
    "detect_blinks",
    "detect_gaze_events",
    "detect_voicing",
    "evaluate",
    "find_erp_peak",
    "load",
    "locate_irises",
    "tangent_space",
]

_HOMES = {
    "api.data": "Data load",
    "api.detectors": "detect_blinks detect_gaze_events detect_voicing find_erp_peak locate_irises",
    "api.evaluation": "Study evaluate",
    "api.result": "Result",
    "api.splitters": "BlockedSplit SessionSplit SubjectSplit",
    "api.windows": "Windows",
    "errors": "InputError",
    "models.cca": "CCAFusion",
    "models.least_squares_svm": "XorSVM",
    "models.rbf_svm": "RbfSvm",
    "studies.pipelines.baselines": "BandPower band_power tangent_space",
}

if not TYPE_CHECKING:  # or a type checker would pass any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("vigilance.provenance.software").own_version()
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"vigilance.{home}"), name)
        raise AttributeError(f"module 'vigilance' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
