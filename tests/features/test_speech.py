import numpy as np
import pandas as pd
import pytest
import soundfile
from scipy import linalg, signal

from benchmarks.voicing import SPEAKERS, accuracy, joined_sentences
from vigilance.datasets.simulation.speech import render_speech
from vigilance.errors import InputError
from vigilance.features.cepstrum import HANKEL_COLUMNS, mfcc, svd_denoise
from vigilance.features.speech import classify_frames, energy_ratio, measure_speech
from vigilance.seeds import rng_for


@pytest.fixture
def spoken(tmp_path):
    path = tmp_path / "speech.wav"
    return path, render_speech(path, rng_for(0), seconds=2)


def test_denoising_equals_a_plain_svd_of_the_hankel_matrix():
    frame = rng_for(0).normal(size=100)
    rows = len(frame) - HANKEL_COLUMNS + 1
    left, values, right = linalg.svd(linalg.hankel(frame[:rows], frame[rows - 1 :]))
    reduced = np.flipud(left[:, :5] * values[:5] @ right[:5])
    expected = [reduced.diagonal(k).mean() for k in range(1 - rows, HANKEL_COLUMNS)]
    np.testing.assert_allclose(svd_denoise(frame[None], 5)[0], expected, atol=1e-9)


def test_loudness_moves_only_the_first_cepstral_coefficient():
    frame = rng_for(0).normal(size=480)
    quiet, loud = mfcc(np.array([frame, 10 * frame]), 16_000, 13)
    np.testing.assert_allclose(loud - quiet, [np.log(100) * np.sqrt(24)] + [0] * 12, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "sfreq"), [("a.wav", 8000), ("é b:c.FLAC", 22_050), ("c.wav", 48_000)]
)
def test_each_segments_ratio_is_recovered(tmp_path, name, sfreq):
    render_speech(tmp_path / name, rng_for(sfreq), ratio=[2, 20, 150], seconds=1.5, sfreq=sfreq)
    frames = measure_speech(tmp_path / name).frames
    ratios = [energy_ratio(part) for _, part in frames.groupby(frames["time"] // 1.5)]
    assert ratios == pytest.approx([2, 20, 150], rel=0.1)


def test_labels_and_the_files_own_energies_are_those_planted(spoken):
    path, planted = spoken
    samples, sfreq = soundfile.read(path)
    frames = classify_frames(samples, sfreq)
    truth = pd.merge_asof(frames, planted.stretches, left_on="time", right_on="onset")
    assert list(frames) == ["time", "label"]
    assert (truth["label"] == truth["trial_type"]).mean() > 0.9
    stretch = np.searchsorted(planted.stretches["onset"], np.arange(len(samples)) / sfreq, "right")
    energy = (
        pd.Series(samples**2).groupby(planted.stretches["trial_type"].values[stretch - 1]).sum()
    )
    assert energy["voiced"] / energy["unvoiced"] == pytest.approx(planted.ratio, rel=0.01)


@pytest.mark.parametrize("pitch", [70, 120, 250, 400])
@pytest.mark.parametrize("pause", [0, 0.2])
def test_an_abrupt_buzz_and_white_noise(tmp_path, pitch, pause):
    buzz = 0.5 * signal.sawtooth(2 * np.pi * pitch * np.arange(13_230) / 44_100)
    hiss = rng_for(pitch).normal(0, buzz.std() / 3, len(buzz))
    sound = np.tile(np.r_[buzz, hiss, np.zeros(round(pause * 44_100))], 3)
    soundfile.write(tmp_path / "buzz.wav", sound, 44_100)
    speech = measure_speech(tmp_path / "buzz.wav")
    assert speech.ratio == pytest.approx(9, rel=0.1)
    assert any("no quiet pause" in warning for warning in speech.warnings) == (not pause)


@pytest.mark.parametrize("gains", [(1, 1), (0, 0.01), (1, -1)])
def test_stereo_gain_and_offset_change_nothing(spoken, tmp_path, gains):
    samples, sfreq = soundfile.read(spoken[0])
    soundfile.write(tmp_path / "two.flac", np.outer(samples, gains) + 0.1, sfreq, "PCM_24")
    expected = measure_speech(spoken[0]).ratio
    assert measure_speech(tmp_path / "two.flac").ratio == pytest.approx(expected, rel=0.01)


def test_the_svm_learns_from_the_users_labels(spoken, tmp_path):
    path, planted = spoken
    table = tmp_path / "labels.tsv"
    planted.stretches[:7].to_csv(table, sep="\t", index=False)
    assert measure_speech(path, labels=table).ratio == pytest.approx(20, rel=0.1)
    swapped = planted.stretches.replace({"voiced": "unvoiced", "unvoiced": "voiced"})
    swapped.to_csv(table, sep="\t", index=False)
    assert measure_speech(path, labels=table).ratio < 1
    planted.stretches[:2].to_csv(table, sep="\t", index=False)
    with pytest.raises(InputError, match=r"speech\.wav: its labels cover 0 voiced"):
        measure_speech(path, labels=table)


@pytest.mark.parametrize(
    ("sound", "sfreq", "message"),
    [
        (np.zeros(0), 16_000, "no voiced speech"),
        (np.zeros(8000), 16_000, "no voiced speech"),
        (rng_for(0).normal(0, 0.1, 20), 16_000, "no voiced speech"),
        (rng_for(0).normal(0, 0.1, 80_000), 16_000, "no voiced speech"),
        (np.full(8000, np.nan), 16_000, "NaN"),
        (np.ones(8000), 1000, "too low a rate"),
    ],
)
def test_sound_without_speech_is_refused(tmp_path, sound, sfreq, message):
    soundfile.write(tmp_path / "bad.wav", sound, sfreq, "FLOAT")
    with pytest.raises(InputError, match=f"bad.wav: .*{message}"):
        measure_speech(tmp_path / "bad.wav")


def test_a_held_vowel_has_no_ratio(tmp_path):
    soundfile.write(tmp_path / "a.wav", 0.5 * np.sin(np.arange(16_000) / 15), 16_000)
    speech = measure_speech(tmp_path / "a.wav")
    assert (speech.frames["label"] == "voiced").mean() > 0.95
    assert np.isnan(speech.ratio)


def test_a_clipped_file_that_is_cut_short_warns_of_both(spoken):
    path = spoken[0]
    soundfile.write(path, np.clip(3 * soundfile.read(path)[0], -1, 1), 16_000)
    path.write_bytes(path.read_bytes()[:48_044])
    short, clipped = measure_speech(path).warnings
    assert "only 1.5 s" in short
    assert "clipped" in clipped


@pytest.mark.parametrize("speaker", SPEAKERS)
def test_voicing_agrees_with_a_laryngograph(mirror, speaker):
    sound, sfreq, reference = joined_sentences(sorted((mirror / "voicing").glob(f"{speaker}*.wav")))
    assert accuracy(classify_frames(sound, sfreq), reference) >= 0.95
