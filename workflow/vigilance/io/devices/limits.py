"""The limits on device files. Ten hours from Mind Monitor, the wordiest format, take 4 GB."""

from pathlib import Path

from vigilance.errors import InputError

MAX_FILE_BYTES = 16 * 2**30  # on disk, and unpacked
MAX_PACKING_RATIO = 300  # real exports shrink 3 to 30 times
RATIO_APPLIES_FROM_BYTES = 16 * 2**20
MAX_LINE_CHARACTERS = 2**16
MAX_CHANNELS = 2048
MAX_VALUES = 2_000_000_000  # channels × samples; ten hours of 64 channels at 500 Hz are 1.2e9
MAX_GAP_HOURS = 4
SFREQ_RANGE = (20.0, 50_000.0)
# The typical SD within a second. Wider than scalp EEG, since mains hum has not been filtered yet.
PLAUSIBLE_UV = (0.2, 4000.0)


def check_file_size(path: Path, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: larger than {MAX_FILE_BYTES >> 30} GB, the limit for a recording. "
            "Check that it is the right file, or split it."
        )


def check_unpacked_size(path: Path, unpacked: int) -> None:
    by_ratio = max(MAX_PACKING_RATIO * path.stat().st_size, RATIO_APPLIES_FROM_BYTES)
    if unpacked > min(MAX_FILE_BYTES, by_ratio):
        raise InputError(
            f"{path}: unpacks to more than the limit, which is {MAX_FILE_BYTES >> 30} GB and "
            f"{MAX_PACKING_RATIO} times its own size. Check that it is the right file."
        )


def check_values(path: Path, n_channels: int, n_samples: float) -> None:
    if n_channels > MAX_CHANNELS or n_channels * n_samples > MAX_VALUES:
        raise InputError(
            f"{path}: {n_channels} channels of {n_samples:,.0f} samples are past the limit of "
            f"{MAX_CHANNELS} channels or {MAX_VALUES:,} values. Split the recording."
        )
