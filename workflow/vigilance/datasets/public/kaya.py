"""The attention study's own MATLAB files, from the user's folder or zip."""

import hashlib
import io
import zipfile
import zlib
from pathlib import Path

import mne
import numpy as np
from scipy.io import loadmat

from vigilance.datasets.registry import SourceFile, files_within
from vigilance.errors import InputError
from vigilance.job import WARNING_PREFIX

# Emotiv's names. The electrodes were moved, but no mapping to their true places is known.
CHANNELS = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
EEG_COLUMNS = slice(3, 17)
N_COLUMNS = 25
MAX_FILE_BYTES = 500 * 2**20  # the published files have 5 to 15 MB


def read(origin: Path, file: SourceFile) -> mne.io.BaseRaw:
    """`origin` is the MATLAB file itself, or the zip that holds it."""
    in_zip = origin.suffix.lower() != ".mat"
    where = f"{origin}, {file.name}" if in_zip else str(origin)
    content = _unpack(origin, file.name, where) if in_zip else origin.read_bytes()
    microvolts, sfreq = _parse(content, where)
    raw = mne.io.RawArray(microvolts * 1e-6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose=False)
    if hashlib.sha256(content).hexdigest() != file.sha256:
        # The layout is right, so the file is read, but it must not pass for the published one.
        print(f"{WARNING_PREFIX}{where}: differs from the published file (SHA-256).")
    return raw


def _unpack(archive: Path, name: str, where: str) -> bytes:
    try:
        with zipfile.ZipFile(archive) as opened, opened.open(files_within(archive)[name]) as member:
            content = member.read(MAX_FILE_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{where}: cannot be unpacked ({error}). Download it again.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"{where}: unpacks to more than {MAX_FILE_BYTES >> 20} MB. Check that this is the "
            "right archive."
        )
    return content


def _parse(content: bytes, where: str) -> tuple[np.ndarray, float]:
    try:
        record = loadmat(io.BytesIO(content), simplify_cells=True)["o"]
        data, sfreq = np.asarray(record["data"], float), float(record["sampFreq"])
    except Exception as error:  # SciPy raises all kinds on a damaged file
        raise InputError(
            f"{where}: not a MATLAB file with a struct `o` of `data` and `sampFreq` ({error!r}). "
            "Download it again."
        ) from None
    if data.ndim != 2 or data.shape[1] != N_COLUMNS or not sfreq > 0:
        raise InputError(
            f"{where}: o.data has the shape {data.shape} at {sfreq:g} Hz, but must be samples × "
            f"{N_COLUMNS}. Download it again."
        )
    return data[:, EEG_COLUMNS].T, sfreq
