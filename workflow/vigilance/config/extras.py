"""The settings that need an optional package. Light: planning imports this."""

import shlex
import sys
from importlib.util import find_spec

from vigilance.errors import SettingsError
from vigilance.project import ROOT, Settings

# By the name of the extra and of its setting: the section that holds it, what to import, and what
# to install. pyproject.toml has the same packages.
EXTRAS = {
    "iclabel": ("ica", ("mne_icalabel", "onnxruntime"), "mne-icalabel[onnx]"),
    "autoreject": ("epochs", ("autoreject",), "autoreject"),
}


def settle_extras(place: str, study: Settings) -> None:
    """An extra that is off leaves no key behind, so folders and stored settings do not change."""
    for name, (section, _, _) in EXTRAS.items():
        own = study[section].get(name)
        if not (own["enabled"] if isinstance(own, dict) else own):
            study[section].pop(name, None)
            continue
        if not study[section].get("enabled", True):
            raise SettingsError(f"{place}.ica.{name}: ICA is off. Add `enabled: true` to `ica`.")
        require(name, f"{place}.")


def require(name: str, prefix: str = "") -> None:
    section, modules, package = EXTRAS[name]
    if not all(map(find_spec, modules)):
        raise SettingsError(
            f"{prefix}{section}.{name}: needs the optional extra `{name}`, which is not installed. "
            f"Install it with: {install_command(package)}"
        )


def install_command(package: str) -> str:
    """For this very Python, since the .venv of ./run is not the one that `pip` means."""
    command = [sys.executable, "-m", "pip", "install"]
    if not find_spec("pip"):  # uv makes environments without it
        command = ["uv", "pip", "install", "--python", sys.executable]
    if (pins := ROOT / "requirements" / "dev.txt").is_file():
        command += ["-c", str(pins)]
    return shlex.join([*command, package])
