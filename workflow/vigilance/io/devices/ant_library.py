"""A program that unpacks an ANT file: `ant_library.py FILE FOLDER MAX_VALUES`.

ANT's library is written in C and crashes on some damaged files, so it gets a process of its own.
"""

import json
import sys
from pathlib import Path

HEADER, SAMPLES = "header.json", "samples.f4"
_ROWS_AT_A_TIME = 2**15


def unpack(file: str, folder: Path, max_values: int) -> None:
    from antio import read_cnt

    cnt = read_cnt(file)
    channels, rows = cnt.get_channel_count(), cnt.get_sample_count()
    start = cnt.get_start_time_and_fraction()
    header = {
        "channels": [cnt.get_channel(i, encoding="latin-1") for i in range(channels)],
        "rows": rows,
        "sfreq": cnt.get_sample_frequency(),
        "start": start and start.isoformat(),
        "triggers": [cnt.get_trigger(i) for i in range(cnt.get_trigger_count())],
    }
    (folder / HEADER).write_text(json.dumps(header))
    with (folder / SAMPLES).open("wb") as target:
        for row in range(0, rows if channels * rows <= max_values else 0, _ROWS_AT_A_TIME):
            block = cnt.get_samples_as_nparray(row, min(row + _ROWS_AT_A_TIME, rows))
            target.write(block.T.tobytes())


if __name__ == "__main__":
    unpack(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
