"""A column of times as numbers, whether it holds counts, dates or the time of day."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

_CLOCK = r"(?:(\d{1,2}):)?(\d{1,2}):(\d{1,2}(?:[.,]\d+)?)"
_DAY = 86400
UNIX_SECONDS = (1e9, 4e9)
_SPREADSHEET_DAYS = (36_000, 73_000)  # the years 2000 to 2100


def parse_dates(column: pd.Series) -> np.ndarray | None:
    """Dates or clock times in seconds, NaN where unreadable. None if the column holds neither."""
    if column.dtype.kind in "iuf":
        return None
    text = column.fillna("").astype(str)
    if text.head(100).str.match(r"\d{4}-\d\d-\d\d[ T]\d").any():
        dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
        if dates.notna().mean() > 0.5:
            return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy(float)
    if text.head(100).str.contains(":").any():
        # Only the clock is read: the order of day and month is anyone's guess.
        parts = text.str.replace(",", ".").str.extract(_CLOCK).apply(pd.to_numeric, errors="coerce")
        return (parts[0].fillna(0) * 3600 + parts[1] * 60 + parts[2]).to_numpy(float)
    return None


def in_seconds(times: np.ndarray) -> np.ndarray:
    """Seconds, from days, seconds, ms, µs or ns: only one of them gives a rate that EEG has."""
    known = times[np.isfinite(times)]
    if len(known) < 2:
        return times
    for per_second in (1, 1e3, 1e6, 1e9):
        if UNIX_SECONDS[0] < known[len(known) // 2] / per_second < UNIX_SECONDS[1]:
            return times / per_second
    lag = min(len(known) // 2, 256)
    step = np.median(known[lag:] - known[:-lag]) / lag
    if 0 < step < 1e-6 and _SPREADSHEET_DAYS[0] < known[0] < _SPREADSHEET_DAYS[1]:
        return times * _DAY
    per_second = next((unit for unit in (1, 1e3, 1e6) if step / unit < 0.15), 1e9)
    return times / per_second


def is_unix_time(time: float) -> bool:
    """In seconds, ms, µs or ns."""
    return any(UNIX_SECONDS[0] < time / unit < UNIX_SECONDS[1] for unit in (1, 1e3, 1e6, 1e9))


def start_of(times: np.ndarray | None, stated: datetime | None) -> datetime | None:
    """When a recording began, without a time zone: by its timestamps, or else by its header."""
    if times is not None and UNIX_SECONDS[0] < times[0] < UNIX_SECONDS[1]:
        return datetime(1970, 1, 1) + timedelta(seconds=float(times[0]))
    # Anonymisers put 1985 or before, or the first day of 2000, in place of the date.
    if stated is None or stated.year <= 1985 or stated.date() == datetime(2000, 1, 1).date():
        return None
    return stated.replace(tzinfo=None)


def unwrap_clock(seconds: np.ndarray) -> np.ndarray:
    """Carry a clock past midnight, or past the hour where a spreadsheet kept minutes only."""
    steps = np.diff(seconds, prepend=seconds[0])
    for period in (_DAY, _DAY / 2, 3600):
        wraps = np.abs(steps + period) < 60
        if wraps.any():
            seconds = seconds + period * np.cumsum(wraps)
    return seconds
