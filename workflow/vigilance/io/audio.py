"""Sound files."""

from pathlib import Path

import numpy as np
import soundfile

from vigilance.errors import InputError
from vigilance.io.atomic import StrPath, atomic

AUDIO_SUFFIXES = (".wav", ".flac")
MAX_SAMPLES = 400_000_000  # over all channels: more than an hour of stereo at 48 kHz


def read_audio(path: StrPath) -> tuple[np.ndarray, float]:
    """Samples × channels, with full scale at 1, and the sampling rate."""
    try:
        with (
            Path(path).open("rb") as file,
            soundfile.SoundFile(file.fileno(), closefd=False) as sound,
        ):
            if sound.frames * sound.channels > MAX_SAMPLES:
                raise InputError(
                    f"{path}: has more than {MAX_SAMPLES:,} samples, the limit for a sound file, "
                    "or does not state its length. Save the stretch with speech as a new file."
                )
            return sound.read(dtype="float32", always_2d=True), float(sound.samplerate)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its rights.") from None
    except soundfile.LibsndfileError as error:
        raise InputError(
            f"{path}: cannot be read as sound ({error.error_string.strip(' .')}). "
            "Copy it again, or export it as WAV or FLAC."
        ) from None


def is_cut_short(path: StrPath) -> bool:
    """Whether a readable WAV file holds less than its header promises."""
    with Path(path).open("rb") as file:
        start = file.read(8)
    promised = int.from_bytes(start[4:], "little")
    # A recorder that writes as it goes leaves the length at 0 or near its maximum.
    return start.startswith(b"RIFF") and Path(path).stat().st_size < promised < 2**31 - 2**16


def write_audio(samples: np.ndarray, sfreq: int, path: StrPath) -> None:
    with atomic(path) as scratch:
        soundfile.write(scratch, samples, sfreq, subtype="PCM_16")
