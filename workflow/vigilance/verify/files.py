"""How two files of the same name differ in what they hold. '' means that they agree."""

import gzip
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from vigilance.left_out import reason_in
from vigilance.verify.values import tree_difference

# What a page says of where its run lay, and of the config file's name.
_WHEREABOUTS = re.compile(r'(?m)<span class="command">.*?</span>|(^|<pre>)results_dir: .*')


@dataclass(frozen=True)
class Side:
    label: str
    file: Path
    place: re.Pattern[str]  # the path of its results folder, which may differ freely

    def text(self) -> str:
        content = self.file.read_bytes()
        text = (gzip.decompress(content) if self.file.suffix == ".gz" else content).decode()
        return self.place.sub("<results>/", text)


def difference(first: Side, second: Side, tolerance: float) -> str:
    marks = [side for side in (first, second) if reason_in(side.file)]
    if len(marks) == 1:
        return f"its recording was left out in {marks[0].label} only"
    read = _lines if marks else _reader(first.file.name)
    if read is None:
        return "the bytes differ"
    contents = []
    for side in (first, second):
        try:
            contents.append(read(side))
        except Exception as error:  # other people's parsers raise all kinds on a damaged file
            return f"cannot be read in {side.label} ({type(error).__name__}: {str(error)[:100]})"
    return tree_difference(contents[0], contents[1], tolerance)


def _reader(name: str) -> Callable[[Side], Any] | None:
    readers: dict[str | tuple[str, ...], Callable[[Side], Any]] = {
        ".tsv": _table,
        ".json": lambda side: json.loads(side.text()),
        ".yaml": _settings,
        ".nc": _netcdf,
        ".fif": _fif,
        (".html", ".txt", ".tsv.gz", "README"): _lines,
    }
    return next((read for ending, read in readers.items() if name.endswith(ending)), None)


def _lines(side: Side) -> dict[str, Any]:
    return {"line": np.array(_WHEREABOUTS.sub("", side.text()).splitlines(), object)}


def _table(side: Side) -> dict[str, Any]:
    header, *rows = (line.split("\t") for line in side.text().splitlines())
    cells = np.full((len(rows), max(map(len, [header, *rows]))), "", object)
    for cells_of_row, row in zip(cells, rows, strict=True):
        cells_of_row[: len(row)] = row
    names = header + [""] * (cells.shape[1] - len(header))
    labels = [
        f"{name} ({i + 1})" if names.count(name) > 1 else name for i, name in enumerate(names)
    ]
    columns = {f"column {label}": cells[:, i] for i, label in enumerate(labels)}
    return {"header": " ".join(header)} | columns


def _settings(side: Side) -> Any:
    return yaml.safe_load(_WHEREABOUTS.sub("", side.text()))


def _netcdf(side: Side) -> dict[str, Any]:
    from vigilance.io import store  # xarray is slow to import, and equal runs never need it

    dataset = store.load(side.file)
    variables = {
        str(name): {"dims": list(own.dims), "values": own.values, "attrs": own.attrs}
        for name, own in dataset.variables.items()
    }
    attrs = dataset.attrs | {"settings": store.settings_of(dataset)}
    return {"variables": variables, "attrs": attrs}


def _fif(side: Side) -> dict[str, Any]:
    """All but the file's identifier, which holds the time of day."""
    import mne

    raw = mne.io.read_raw_fif(side.file, verbose="error")
    marks = raw.annotations
    return {
        "info": {
            key: raw.info[key] for key in ("ch_names", "bads", "sfreq", "highpass", "lowpass")
        },
        "types": raw.get_channel_types(),
        "positions": np.array([channel["loc"] for channel in raw.info["chs"]]),
        "first sample": int(raw.first_samp),
        "annotations": {"onset": marks.onset, "duration": marks.duration},
        "annotation names": list(map(str, marks.description)),
        "signal in µV": 1e6 * raw.get_data(),
    }
