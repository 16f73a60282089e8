import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vigilance.live.clock import StreamClock

INDEX = np.arange(2000)
EVEN = 500 + INDEX / 100
CASES = {
    "even": (EVEN, {}),
    "a slow device": (500 + INDEX / 98, {}),
    "stamped in bursts": (500 + INDEX // 100 + 1.0, {}),
    "a stall that catches up": (np.where((EVEN > 505) & (EVEN < 506.5), 506.5, EVEN), {}),
    "a step back": (EVEN - 300 * (INDEX >= 700), {}),
    "wild ones": (EVEN * np.select([n == INDEX for n in (300, 600, 900)], [0, 9, np.nan], 1), {}),
    "a jump": (EVEN + 700 * (INDEX >= 700), {700: 70000}),
    "two losses": (EVEN + 0.5 * (INDEX >= 700) + 3 * (INDEX >= 750), {700: 50, 750: 300}),
    "a wild one before a jump": (EVEN + 1e9 * (INDEX == 700) + 3 * (INDEX >= 700), {700: 300}),
    "a clock that is set": (EVEN + 1e9 * (INDEX >= 700), {700: 1}),
}


@pytest.mark.parametrize(("stamps", "expected"), CASES.values(), ids=CASES)
@given(cuts=st.lists(st.integers(1, 1999), unique=True))
def test_samples_are_missing_only_where_the_stream_stays_behind(stamps, expected, cuts):
    clock, passed, gaps = StreamClock(100, 1), [], {}
    for rows in np.split(INDEX, sorted(cuts)):
        for piece in clock.place(rows[None].astype(float), stamps[rows]):
            if isinstance(piece, int):
                gaps[len(passed)] = piece
            else:
                passed += piece[0].tolist()
    assert (passed, gaps) == (INDEX.tolist(), expected)
