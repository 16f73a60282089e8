"""Small files as devices and people save them, and the command that takes them."""

import hashlib
import wave
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vigilance.cli.main import main

MUSE = ["TP9", "AF7", "AF8", "TP10"]


class Done(NamedTuple):
    status: int
    out: str
    err: str


def vigilance(capsys, *arguments):
    """Run the command in this process."""
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    return Done(status, *capsys.readouterr())


def write_muse(path, seconds=3, seed=0, rhythm=(10, 0), markers=None):
    """A muse-lsl CSV. `rhythm` is Hz and µV; `markers` maps seconds to codes. Returns the µV."""
    times = np.arange(round(seconds * 256)) / 256
    signal = np.random.default_rng(seed).normal(0, 8, (len(times), 4))
    signal = (signal + rhythm[1] * np.sin(2 * np.pi * rhythm[0] * times)[:, None]).round(3)
    codes = np.zeros(len(times))
    for second, code in (markers or {}).items():
        codes[round(second * 256)] = code
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(
        path,
        np.column_stack([1.7e9 + times, signal, np.zeros(len(times)), codes]),
        fmt=["%.4f", *["%.3f"] * 5, "%d"],
        delimiter=",",
        header=",".join(["timestamps", *MUSE, "Right AUX", "Marker0"]),
        comments="",
    )
    return signal.T


def write_eyelink(path, x=512.0):
    head = [
        "** CONVERTED FROM C:\\Users\\SECRET\\SECRET.edf using edfapi 4.2",
        "** TYPE: EDF_FILE BINARY EVENT SAMPLE TAGGED",
        "** SERIAL NUMBER: CL1-SECRET",
        "MSG\t900 DISPLAY_COORDS 0 0 1023 767",
        "START\t1000 \tLEFT\tSAMPLES\tEVENTS",
        "PUPIL\tDIAMETER",
        "SAMPLES\tGAZE\tLEFT\tRATE\t 500.00\tTRACKING\tCR\tFILTER\t2",
        "MSG\t1000 trigger: 1",
    ]
    samples = [f"{1000 + 2 * i}\t{x + i % 3}\t384.0\t900.0\t..." for i in range(500)]
    end = "END\t2000 \tSAMPLES\tEVENTS\tRES\t35.00\t35.00"
    Path(path).write_text("\n".join([*head, *samples, end]) + "\n")


def write_wav(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(1600))


def snapshot(folder):
    """Every file's digest and every folder, hidden ones too."""
    return {
        path.relative_to(folder).as_posix(): path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(Path(folder).rglob("*"))
    }
