"""conftest.py puts this folder on PYTHONPATH, so every Python that a test starts runs this."""

from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

_spec = spec_from_file_location("deprecations", Path(__file__).parents[1] / "deprecations.py")
_spec.loader.exec_module(_deprecations := module_from_spec(_spec))
_deprecations.watch()
