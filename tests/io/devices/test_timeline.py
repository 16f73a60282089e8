import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import device_files as make
from tests.support.device_files import microvolts, saved, spans, warned
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file
from vigilance.io.devices.timeline import fit_clock, lost_by_counter

ROWS = np.arange(2560)
REGULAR = ROWS / 256


def read(folder, times):
    return read_device_file(saved(folder, make.muse_lsl(make.muse_rows(times=times))))


@pytest.mark.parametrize(
    "times",
    [
        pytest.param(ROWS // 12 * 12 / 256, id="repeat"),
        pytest.param(REGULAR + 0.05 * (ROWS // 12 % 2), id="step back a little"),
        pytest.param(REGULAR * 1.004, id="drift"),
        pytest.param(np.where((ROWS > 900) & (ROWS < 1500), 1500 / 256, REGULAR), id="stall"),
        pytest.param(np.where(ROWS == 700, -make.START, REGULAR), id="one is zero"),
        pytest.param(np.floor(REGULAR), id="whole seconds"),
    ],
)
def test_untidy_timestamps_lose_no_sample_and_make_no_gap(tmp_path, times):
    reading = read(tmp_path, times)
    assert (reading.sfreq, spans(reading, "BAD_gap")) == (256, [])
    np.testing.assert_allclose(microvolts(reading), make.signal(5, len(ROWS))[:4])


def test_a_clock_that_is_set_back_breaks_the_recording(tmp_path):
    reading = read(tmp_path, REGULAR - 30 * (ROWS >= 1000))
    assert (reading.sfreq, spans(reading, "BAD_gap")) == (256, [(1000, 1)])


def test_one_lost_packet_is_a_gap(tmp_path):
    assert spans(read(tmp_path, np.delete(REGULAR, range(600, 612))), "BAD_gap") == [(600, 12)]


def test_timestamps_win_over_the_header(tmp_path):
    text = make.openbci(4, sfreq=200, n=3000).replace("200.0 Hz", "500 Hz")
    reading = read_device_file(saved(tmp_path, text))
    assert reading.sfreq == 200
    assert warned(reading, "should be 500 Hz, but the timestamps say 200 Hz")


def test_one_second_of_even_timestamps_gives_the_rate(tmp_path):
    assert read(tmp_path, np.arange(200) / 200).sfreq == 200


def test_a_jump_of_days_is_refused(tmp_path):
    with pytest.raises(InputError, match="skip more than 4 hours"):
        read(tmp_path, REGULAR + 3e5 * (ROWS >= 1000))


@given(
    sfreq=st.sampled_from([128, 250, 256, 500]),
    burst=st.sampled_from([1, 4, 12]),
    gaps=st.dictionaries(st.integers(2, 18), st.floats(0.4, 900), max_size=3),
    seed=st.integers(0, 99),
)
def test_rate_and_gaps_are_found_under_bursts_and_delays(sfreq, burst, gaps, seed):
    rows = np.arange(20 * 600)
    true = np.zeros(len(rows))
    true[[600 * block for block in gaps]] = list(gaps.values())
    delays = np.repeat(np.random.default_rng(seed).exponential(0.01, len(rows) // burst), burst)
    times = np.maximum.accumulate((rows // burst + 1) * burst / sfreq + np.cumsum(true) + delays)
    clock = fit_clock(times, np.zeros(len(rows)))
    assert clock.nominal_rate([]) == sfreq
    np.testing.assert_allclose(clock.delays, true, atol=0.05)


@pytest.mark.parametrize(("step", "period"), [(1, 256), (2, 256), (1, 129), (1, 201)])
def test_a_counter_shows_losses_across_its_wrap(step, period):
    last = period // step - 1
    counter = np.delete(np.arange(1000) * step % period, [last, last + 1, last + 2])
    lost = lost_by_counter(counter.astype(float))
    assert (lost[last], lost.sum()) == (3, 3)
