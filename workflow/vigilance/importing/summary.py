"""What a recording holds, as `vigilance inspect` shows it."""

from pathlib import Path

from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.gaps import GAP
from vigilance.project import Settings


def summarise(file: Path, options: ReadOptions) -> Settings:
    """Plain values, fit for JSON. Times are in seconds, and `events` counts by name."""
    reading = read_device_file(file, options)
    eeg, marks = list(reading.eeg_channels), reading.raw.annotations
    return {
        "format": reading.format,
        "sfreq": float(reading.sfreq),
        "duration": float(reading.duration),
        "eeg_channels": eeg,
        "events": {str(name): int(count) for name, count in reading.events.items()},
        "warnings": list(reading.warnings),
        "other_channels": [name for name in reading.raw.ch_names if name not in eeg],
        "bad_channels": list(reading.raw.info["bads"]),
        "columns": [{"name": name, "use": use} for name, use in reading.columns],
        "gaps": [
            {"onset": float(mark["onset"]), "duration": float(mark["duration"])}
            for mark in marks
            if mark["description"] == GAP
        ],
    }
