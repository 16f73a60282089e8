import mne
import numpy as np
import pytest

from tests.support.fuzzy_erp import measured, settings_with
from vigilance.errors import InputError, SettingsError
from vigilance.models.fuzzy_system import load_system
from vigilance.recording import Recording
from vigilance.studies.fuzzy_erp.model import estimate
from vigilance.studies.fuzzy_erp.segments import segment_borders
from vigilance.studies.fuzzy_erp.validation import levels

LEAD_SECONDS = 10


def run(number=1, seconds=60, size=10, sfreq=128, targets_until=np.inf):
    """Each other stimulus is a target, answered after 0.4 s. A blink comes every 5 s."""
    times = np.arange((seconds + LEAD_SECONDS + 5) * sfreq) / sfreq
    onsets = LEAD_SECONDS + np.arange(seconds)
    is_target = (onsets % 2 == 0) & (onsets < LEAD_SECONDS + targets_until)

    def bumps(peaks, width):
        return np.exp(-0.5 * ((times - peaks[:, None]) / width) ** 2).sum(axis=0)

    uv = [150 * bumps(onsets[::5] + 0.5, 0.06), size * bumps(onsets[is_target] + 0.375, 0.05)]
    uv += np.random.default_rng(number).normal(0, 1, (2, len(times)))
    raw = mne.io.RawArray(1e-6 * uv, mne.create_info(["AF3", "Pz"], sfreq, "eeg"), verbose="error")
    raw.annotations.append(onsets, np.zeros(seconds), np.where(is_target, "target", "nontarget"))
    for onset in onsets[is_target]:
        raw.annotations.append(onset + 0.4, 0, "response")
    return raw, Recording.of(subject="01", task="clock", run=str(number))


def analyse(*runs, states=None, **options):
    settings = settings_with(**{"channels": ["Pz"], "ica": False, "segment": 30} | options)
    return measured(runs, settings | ({"states": states} if states else {}))


@pytest.mark.parametrize(
    ("length", "borders"),
    [(240, [0, 120, 240]), (290, [0, 120, 290]), (310, [0, 120, 240, 310]), (20, [0, 20])],
)
def test_segments_cover_the_phase(length, borders):
    assert segment_borders(length, 120) == borders


def test_runs_are_joined_from_their_first_stimuli():
    segments = analyse(run(1, size=20), run(2, size=10)).segments
    assert segments["stop_min"].tolist() == pytest.approx([0.5, 1, 1.5, 2])
    assert segments["p300_amplitude_uv"].tolist() == pytest.approx([20, 20, 10, 10], abs=1.2)
    assert segments["p300_latency_ms"].tolist() == pytest.approx([375] * 4, abs=8)
    assert segments["blink_interval_s"].tolist() == pytest.approx([5] * 4, abs=0.02)
    assert segments["rt_median_ms"].tolist() == pytest.approx([400] * 4)
    assert set(segments["target_trials"]) == set(segments["hits"]) == {15}
    assert segments["n100_flags"].str.contains("within noise").all()


def test_segments_and_key_presses_keep_their_place_in_the_recordings():
    found = analyse(run(1), run(2), segment=40)
    places = found.segments[["start_s", "stop_s"]].to_numpy()
    assert places == pytest.approx(np.array([[10, 50], [50, 70], [30, 70]]))
    assert [name[-1] for name in found.segments["recording"]] == ["1", "1", "2"]
    times = found.behaviour.query("measure == 'reaction_time'")
    assert times["start"].tolist() == [*range(10, 70, 2)] * 2
    assert times["value"].to_numpy() == pytest.approx(0.4)


def test_two_phases_of_one_recording_have_their_own_clocks():
    states = {"early": {"minutes": [0, 40 / 60]}, "late": {"minutes": [40 / 60, None]}}
    segments = analyse(run(), states=states).segments
    assert segments[["state", "start_min", "hits"]].values.tolist() == [
        ["early", 0, 15],
        ["late", 0, 15],
    ]


def test_a_segment_without_targets_is_left_out_with_its_reason():
    found = analyse(run(targets_until=30))
    vigilance, fired = estimate(found.segments, load_system(), settings_with()["erp"])
    assert vigilance["vigilance"].notna().tolist() == [True, False]
    assert set(fired["segment"]) == {1}
    assert "has 0 target trials" in found.left_out["Person 01, task, minutes 0.5-1"]


def test_a_gap_is_no_long_interval_between_blinks():
    raw, recording = run()
    raw.annotations.append(LEAD_SECONDS + 8, 10, "BAD_gap")
    first = analyse((raw, recording)).segments.iloc[0]
    assert (first["blinks"], first["blink_interval_s"]) == pytest.approx((4, 5), abs=0.02)


def test_a_dead_blink_channel_gives_no_vigilance_rather_than_a_high_one():
    raw, recording = run()
    found = analyse((raw.apply_function(lambda uv: 0 * uv, picks="AF3"), recording))
    vigilance, _ = estimate(found.segments, load_system(), settings_with()["erp"])
    assert vigilance["vigilance"].isna().all() and found.segments["p300_latency_ms"].notna().all()
    assert all("blink channel AF3" in reason for reason in found.left_out.values())


def test_a_run_without_presses_is_not_a_run_of_omissions():
    raw, recording = run(2)
    raw.annotations.rename({"response": "other"})
    whole = analyse(run(1), (raw, recording)).phases.iloc[0]
    assert (whole["target_trials"], whole["targets"], whole["accuracy"]) == (60, 30, 1)


def with_column(folder, cells):
    raw, recording = run()
    raw.annotations.rename({"response": "other"})
    rows = [f"{LEAD_SECONDS + 2 * index}\t{cell}" for index, cell in enumerate(cells)]
    (file := folder / "events.tsv").write_text("\n".join(["onset\tresponse_time", *rows]))
    return raw, Recording(recording.name, (file,))


def test_presses_may_be_a_column_of_response_times(tmp_path):
    whole = analyse(with_column(tmp_path, ["0.3", "n/a", "0", "0.6"])).phases.iloc[0]
    assert (whole["hits"], whole["commissions"], whole["rt_mean_ms"]) == pytest.approx((2, 0, 450))
    with pytest.raises(InputError, match=r"line 2: response_time is 300\. Give it in seconds"):
        analyse(with_column(tmp_path, ["300"]))


def test_polarity_turns_a_negative_p300_into_the_same_input():
    erp = {"p300": {"polarity": "negative"}}
    segments = analyse(run(size=-10), erp=erp).segments
    vigilance, _ = estimate(segments, load_system(), settings_with(erp=erp)["erp"])
    assert vigilance["p300_amplitude"].tolist() == pytest.approx([10, 10], abs=1.2)


def test_faults_name_their_remedy():
    with pytest.raises(InputError, match=r"no event is named target.*events\.target"):
        analyse(run(targets_until=0))
    with pytest.raises(SettingsError, match=r"preprocess\.resample"):
        analyse(run(1), run(2, sfreq=256))


@pytest.mark.parametrize(
    ("blinks", "seconds", "level"), [({}, 30, "high"), ({"interval": "mean_gap"}, 1, "low")]
)
def test_two_close_blinks_are_a_fast_rate_only_by_their_gap(blinks, seconds, level):
    raw, recording = run()
    pair = sum(150e-6 * np.exp(-0.5 * ((raw.times - at) / 0.06) ** 2) for at in (30.5, 31.5))
    raw.apply_function(lambda uv: uv.clip(max=2e-6) + pair, picks="AF3")
    segments = analyse((raw, recording), segment=60, blinks=blinks).segments
    assert segments["blinks"].item() == 2
    assert segments["blink_interval_s"].item() == pytest.approx(seconds, abs=0.02)
    settings = settings_with()
    vigilance = estimate(segments, load_system(), settings["erp"])[0]["vigilance"]
    assert levels(vigilance, settings["model"]["vigilance_levels"]).item() == level
