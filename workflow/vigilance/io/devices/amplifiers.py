"""The lab amplifiers' own formats: ANT, Neuroscan, EGI, Curry and Neuroelectrics.

MNE reads them too, but joins most of their pauses without a word. So each has a reader of its
own here, which the tests compare with MNE's.
"""

import struct
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from vigilance.errors import InputError
from vigilance.io.devices import ant, curry, egi, nedf, neuroscan
from vigilance.io.devices.samples import Samples

_READERS: dict[str, Callable[[Path], Samples]] = {
    "ant": ant.read,
    "cnt": neuroscan.read,
    "egi": egi.read,
    "curry": curry.read,
    "nedf": nedf.read,
}
FORMATS = tuple(_READERS)
_PACKAGES = {"ant": "antio", "egi": "mffpy", "mefd": "pymef"}
# What a header that lies, or a file that ends early, makes the readers raise. Bad XML is a
# SyntaxError, and mffpy asserts or trips over what is missing.
_DAMAGE = (
    ValueError,
    LookupError,
    ArithmeticError,
    SyntaxError,
    AssertionError,
    AttributeError,
    TypeError,
    BytesWarning,
    OSError,
    struct.error,
)


def format_of(path: Path, start: bytes) -> str | None:
    """`start` is the file's first bytes, or none for a folder."""
    ending = path.suffix.lower()
    if path.is_dir():
        return "egi" if ending == ".mff" else None
    if ant.MAGIC.match(start):
        return "ant"
    if egi.is_simple_binary(start):
        return "egi"
    if curry.files_of(path):
        return "curry"
    for part in ant.PARTS:
        if ending == part and (main := path.with_suffix(".cnt")).is_file():
            raise InputError(f"{path}: only a part of a recording. Name {main.name} instead.")
    return {".cnt": "cnt", ".nedf": "nedf"}.get(ending)


def parts_of(path: Path) -> list[Path]:
    """The files that are read with this one, which holds the samples."""
    if path.suffix.lower() == ".cnt":
        return [file for file in map(path.with_suffix, ant.PARTS) if file.is_file()]
    files = curry.files_of(path)
    return [file for file in files[1:] if file] if files and files.data == path else []


def check_package(path: Path, format: str) -> None:
    if (package := _PACKAGES.get(format)) and not find_spec(package):
        raise InputError(
            f"{path}: reading this format needs the package {package}. "
            f"Install it with `python -m pip install {package}`."
        )


def read(path: Path, format: str) -> Samples:
    check_package(path, format)
    try:
        samples = _READERS[format](path)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path}: cannot be read as {format} ({error}). Check that its files are whole and "
            "have their original names, or export it again."
        ) from None
    samples.keep_offset = True
    return samples
