"""Which marker is which trial, on simulated sessions in which that is known."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.task_logs import paired, session, with_pause
from vigilance.errors import InputError
from vigilance.io.events import Event

BY_CODES = {"onsets": False, "codes": True}
ROUTES = [{}, {"codes": True}, BY_CODES]
QUICK = settings(max_examples=30, deadline=None, derandomize=True)
designs = st.fixed_dictionaries(
    {
        "n": st.integers(8, 120),
        "jitter": st.sampled_from([0, 0.02, 0.2, 1, 8]),
        "targets": st.sampled_from([0.1, 0.3, 0.5, 1]),
    }
)


def kept(rng, n, lost):
    """Starts late or ends early, or neither, and loses a share."""
    start, cut = rng.integers(0, n // 3 + 1, 2) * rng.integers(0, 2, 2)
    rows = np.arange(start, n - cut)
    return rows[(rng.random(len(rows)) >= lost) | (rows == start)]


@QUICK
@given(
    seed=st.integers(0, 10**6),
    design=designs,
    period=st.sampled_from([None, None, 2, 7, 25]),
    route=st.sampled_from(ROUTES),
    lost=st.sampled_from([0, 0.03, 0.15]),
    scatter=st.sampled_from([0, 0.004, 0.015]),
    others=st.booleans(),
)
def test_an_accepted_pairing_is_never_wrong(seed, design, period, route, lost, scatter, others):
    rng = np.random.default_rng(seed + 1)
    own = session(seed, **design, period=period)
    log = own.log(kept(rng, design["n"], lost / 3), drift=rng.uniform(-3e-4, 3e-4), **route)
    code = "9" if not route and rng.random() < 0.5 else None
    markers = own.markers(kept(rng, design["n"], lost), scatter, code)
    with suppress(InputError):
        assert paired(own, log, markers + (own.responses() if others else [])) > 0


@QUICK
@given(seed=st.integers(0, 10**6), design=designs, route=st.sampled_from(ROUTES))
def test_another_session_is_refused(seed, design, route):
    own, other = session(seed, **design), session(seed + 1, **design)
    with pytest.raises(InputError, match=r"log\.csv was refused"):
        paired(own, other.log(**route), own.markers(scatter=0.004) + own.responses())


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("jitter", [0, 0.5])
def test_late_starts_early_ends_and_lost_markers(route, jitter):
    own = session(1, 150, jitter)
    markers = own.markers(np.setdiff1d(np.arange(20, 150), [40, 41, 77, 100]), 0.004)
    markers += [*own.responses(), Event(1, 0, "start"), Event(60, 2, "BAD_gap")]
    assert paired(own, own.log(slice(130), drift=2e-4, **route), markers) == 106


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("period", [1, 4, 30])
def test_what_repeats_is_refused_until_the_user_names_the_first_trial(route, period):
    own = session(3, 90, period=period)
    with pytest.raises(InputError, match=r"ambiguous.*--first-trial"):
        paired(own, own.log(**route), own.markers())
    assert paired(own, own.log(**route), own.markers(slice(8, None)), first_trial=9) == 82


@pytest.mark.parametrize("route", ROUTES)
def test_a_first_trial_that_the_data_contradict_is_refused(route):
    own = session(3)
    with pytest.raises(InputError, match="refused"):
        paired(own, own.log(**route), own.markers(slice(8, None)), first_trial=8)


def test_codes_that_mostly_agree_by_chance_are_refused():
    own = session(8, 120)
    other = replace(own, codes=np.where(np.arange(120) % 8, own.codes, session(9, 120).codes))
    with pytest.raises(InputError, match="part ways"):
        paired(own, other.log(codes=True), own.markers())


def test_even_ticks_are_decided_by_targets_or_responses():
    own = session(4)
    ticks = own.markers(slice(5, None), code="9")
    with pytest.raises(InputError, match="ambiguous"):
        paired(own, own.log(), ticks)
    assert paired(own, own.log(), ticks + own.responses()) == 75
    assert paired(own, own.log(), own.markers(own.target)) == own.target.sum()


def test_a_cue_at_a_fixed_time_before_the_stimulus_needs_naming():
    own = session(5, jitter=2)
    markers = own.markers() + [Event(onset - 0.5, 0, "cue") for onset in own.onsets]
    with pytest.raises(InputError, match="--trial-markers"):
        paired(own, own.log(), markers)
    assert paired(own, own.log(), markers, markers=["1", "2"]) == 80


@pytest.mark.parametrize("seconds", [0.4, 2])
def test_a_clock_that_jumps_is_refused(seconds):
    own = session(6, 200)
    with pytest.raises(InputError, match="part ways"):
        paired(own, own.log(), with_pause(own, 180, seconds).markers())


def test_codes_are_found_in_the_names_of_an_amplifier():
    own = session(7)
    markers = [marker._replace(name=f"Stimulus/S  {marker.name}") for marker in own.markers()]
    assert paired(own, own.log(**BY_CODES), markers) == 80
    with pytest.raises(InputError, match="its codes are 7, and the EEG's markers are Stim"):
        paired(own, replace(own.log(**BY_CODES), codes=["7"] * 80), markers)
