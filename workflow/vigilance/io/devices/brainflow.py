"""BrainFlow's files: no header, and a board's columns in the order that its library gives.

The file does not name its board. Those with as many columns are narrowed down by the rate, then by
the number of --channels. What remains must agree on the EEG columns.
"""

import numpy as np

from vigilance.errors import listing
from vigilance.io.devices.brainflow_boards import BOARDS, Board
from vigilance.io.devices.columns import Layout, read_columns
from vigilance.io.devices.reading import ReadOptions
from vigilance.io.devices.samples import Marker, Samples
from vigilance.io.devices.source import Source
from vigilance.io.devices.table import find_layout
from vigilance.io.devices.timeline import fit_clock, lost_by_counter, mend_times
from vigilance.io.devices.timestamps import UNIX_SECONDS

_SLOWEST_EEG = 100  # in Hz; the files of a board's other sensors are slower


def read(source: Source, options: ReadOptions) -> Samples | None:
    found = None if options.time_column else find_layout(source)
    if found is None or (first := _first_column(found[0])) is None:
        return None
    layout, rows = found[0], [row[first:] for row in found[1]]
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if cell), default=0)
    boards = [board for board in BOARDS if board.width == width and _fits(board, rows)]
    if not boards or len(options.channels) == width:  # who labels each column wants a plain table
        return None
    side = [first + column for column in (boards[0].counter, boards[0].marker)]
    columns = read_columns(source, layout, side, first + boards[0].time)
    assert columns.times is not None
    counter, codes = columns.numbers
    # The library writes tabs, and who gives a unit has a table of their own in mind.
    as_written = layout.separator == "\t" and options.unit is None
    boards = _at_their_rate(source, boards, columns.times, counter, as_written)
    if not boards:
        return None
    boards = _with_the_same_eeg(source, boards, options)
    board = boards[0]
    is_named = len({own.electrodes for own in boards}) == 1 and board.electrodes
    marked = np.flatnonzero(np.nan_to_num(codes) * (options.marker_column != "none")).tolist()
    roles = dict.fromkeys(board.eeg, "EEG")
    roles |= {board.counter: "counter", board.time: "time", board.marker: "markers"}
    return Samples(
        "brainflow",
        board.electrodes.split() if is_named else [""] * len(board.eeg),
        read_columns(source, layout, [first + column for column in board.eeg], side[0]).numbers,
        1e-6,
        [own.rate for own in boards],
        columns.times,
        counter,
        [Marker(row, f"{codes[row]:.10g}") for row in marked],  # each takes one sample
        fixed_unit=True,
        warnings=columns.warnings,
        columns=[(str(i + 1), roles.get(i - first, "left out")) for i in range(first + width)],
    )


def _first_column(layout: Layout) -> int | None:
    """1 after the row numbers that pandas adds. None if the columns have names."""
    first = int(layout.names[0] == "index")
    names = enumerate(layout.names[first:], 1)
    return first if all(name in ("", f"EEG{number}") for number, name in names) else None


def _fits(board: Board, rows: list[list[str]]) -> bool:
    def fits(row: list[str]) -> bool:
        try:
            count, time, code = (
                float(row[column].replace(",", "."))
                for column in (board.counter, board.time, board.marker)
            )
        except (ValueError, IndexError):
            return False
        is_count = count >= 0 and count.is_integer()
        return is_count and UNIX_SECONDS[0] < time < UNIX_SECONDS[1] and code == 0

    return sum(map(fits, rows)) > len(rows) / 2


def _at_their_rate(
    source: Source, boards: list[Board], times: np.ndarray, counter: np.ndarray, as_written: bool
) -> list[Board]:
    """Some boards can be set to another rate, but then only the file's looks tell of BrainFlow."""
    mended = mend_times(times)
    clock = None if mended is None else fit_clock(mended, lost_by_counter(counter))
    agreeing = [board for board in boards if clock and clock.agrees_with(board.rate)]
    if agreeing or not as_written:
        return agreeing
    if clock and clock.rate * (1 + clock.doubt) < _SLOWEST_EEG:
        raise source.error(
            f"BrainFlow's file of other sensors, at {clock.rate:.0f} Hz. Name the file of the "
            "default preset, or read it as a plain table with --time-column."
        )
    return boards


def _with_the_same_eeg(source: Source, boards: list[Board], options: ReadOptions) -> list[Board]:
    boards = [board for board in boards if len(board.eeg) == len(options.channels) > 0] or boards
    kinds = {board.eeg: f"{board.name} with {len(board.eeg)}" for board in boards}
    plain = f"read it as a plain table with --time-column {boards[0].time + 1}"
    if len(kinds) > 1:
        raise source.error(
            f"BrainFlow's boards with these columns differ in their EEG channels: "
            f"{listing(kinds.values())}. Label your board's channels with --channels, or {plain}."
        )
    if not boards[0].eeg:
        raise source.error(
            f"has the columns of BrainFlow's {boards[0].name}, which records no EEG. If it is from "
            f"another device, {plain}."
        )
    return boards
