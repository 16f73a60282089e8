import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tests.support.device_files import START
from vigilance.io.devices.counters import skips_of
from vigilance.io.devices.roles import CLOCK, COUNTER, MARKERS, role_of

ROWS = np.arange(6000)
NOISE = np.random.default_rng(0).normal(size=len(ROWS))
PULSES = np.where(ROWS % 700 < 5, ROWS // 700 % 3 + 1, 0)
COLUMNS = {
    "row number": (ROWS, COUNTER),
    "wraps": (ROWS % 256, COUNTER),
    "wraps at 4": (ROWS % 4, COUNTER),
    "by twos": (2 * ROWS % 256, COUNTER),
    "packets": (ROWS // 12, COUNTER),
    "skips": (np.delete(ROWS, ROWS[::20]) % 128, COUNTER),
    "unsigned": (ROWS.astype(np.uint8), COUNTER),
    "counter in volts": (ROWS % 256 * 1e-6, COUNTER),
    "seconds": (ROWS / 250, CLOCK),
    "whole milliseconds": (np.round(ROWS / 0.3), CLOCK),
    "jitter": (ROWS / 250 + NOISE / 3000, CLOCK),
    "packets stamped on arrival": (ROWS / 256 + NOISE[ROWS // 12] / 100, CLOCK),
    "Unix time in bursts": (START + ROWS // 120 * 0.48, CLOCK),
    "Unix time in float32": ((START + ROWS / 25).astype(np.float32), CLOCK),
    "pulses": (PULSES, MARKERS),
    "pulses in volts": (PULSES * 1e-6, MARKERS),
    "pulses among empty cells": (np.where(PULSES, PULSES, np.nan), MARKERS),
    "one pulse": (33025 * (ROWS == 4321), MARKERS),
    "states": (ROWS // 500 % 3 + 1, MARKERS),
    "flat": (np.zeros(len(ROWS)), None),
    "empty": (np.full(len(ROWS), np.nan), None),
    "between the rails": (np.where(ROWS // 900 % 2, 187500, -187500), None),
    "between a converter's ends": (4095 * (ROWS // 900 == 2), None),
    "leaves its rail at 0": (np.round(9 * NOISE + 60) * (ROWS // 200 == 7), None),
    "settles": (np.round(9000 * (1 - np.exp(-ROWS / 1500))), None),
    "a sine": (np.sin(ROWS / 300), None),
}


@pytest.mark.parametrize(("values", "role"), COLUMNS.values(), ids=COLUMNS)
def test_a_column_is_known_by_its_values(values, role):
    assert role_of(values) == role


@given(
    seed=st.integers(0, 999),
    memory=st.sampled_from([0, 0.9, 0.99]),
    drift=st.sampled_from([0, 100, -5000, 5000]),
    step=st.sampled_from([0.01, 1, 10, 25]),
    rail=st.sampled_from([-np.inf, 0, 30]),
    unit=st.sampled_from([1, 1e-6]),
)
def test_eeg_is_never_taken_for_anything_else(seed, memory, drift, step, rail, unit):
    noise = lfilter([1], [1, -memory], np.random.default_rng(seed).normal(size=len(ROWS)))
    eeg = 20 * noise / noise.std() + np.linspace(0, drift, len(ROWS))
    role = role_of(np.round(np.maximum(eeg, rail) / step) * unit)
    # Railed and only a step or two high, it has the very values of a trigger line.
    assert role is None or (role == MARKERS and rail >= 0 and step >= 10)


GANGLION = np.tile(np.r_[0, np.repeat(np.arange(101, 201), 2)], 10)


@pytest.mark.parametrize(
    ("counter", "first", "count"),
    [
        (ROWS, 3000, 2500),
        ((ROWS + 63000) % 2**16, 2530, 20),
        (ROWS // 12 % 100, 1188, 24),
        (ROWS // 2 % 100, 301, 7),
        (GANGLION, 451, 20),
    ],
    ids=["runs on", "16 bits", "packets", "within a packet", "ganglion"],
)
def test_a_skip_is_counted_in_samples(counter, first, count):
    skips = skips_of(np.delete(counter, range(first, first + count)).astype(float))
    assert (skips.lost[first], skips.lost.sum(), len(skips.restarts)) == (count, count, 0)


@pytest.mark.parametrize("row", [0, 2000, -1])
@pytest.mark.parametrize("garbled", [0, 1e9, np.nan])
def test_one_garbled_number_loses_nothing(row, garbled):
    counter = ROWS + 50_000.0
    counter[row] = garbled
    skips = skips_of(counter)
    assert (skips.lost.sum(), len(skips.restarts)) == (0, 0)


def test_a_long_count_that_begins_anew_is_a_restart():
    skips = skips_of(np.r_[:3000, :5000].astype(float))
    assert (skips.lost.sum(), skips.restarts.tolist()) == (0, [3000])
