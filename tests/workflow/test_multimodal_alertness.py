"""One real run: simulated sittings, a tree with damaged files, and a bare table."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.support.bids import validate
from tests.support.browser import check_report
from tests.support.workflow import run_workflow
from vigilance.datasets.public.fat_wake import write_ratings
from vigilance.datasets.registry import describe
from vigilance.datasets.simulation.alertness import simulate
from vigilance.datasets.simulation.alertness_files import write_sitting
from vigilance.datasets.simulation.fatigue import Sitting
from vigilance.io.attachments import behaviour_path, media_path
from vigilance.io.behaviour_tables import read_ratings
from vigilance.io.bids_write import write_recording
from vigilance.io.tsv import read_tsv
from vigilance.io.video import Video, write_video
from vigilance.recording import Recording

STUDY = "multimodal_alertness"
ITEMS = {f"Fig. {n}" for n in (5, 6, 7, 8)} | {
    f"Table {n}" for n in ("III", "IV", "V", "VI", "VII")
}


def write_damaged_tree(root):
    """The first person's video is unreadable; the second's EEG and Stroop table are.

    The second's video is a folder of frames, with its rate in a sidecar.
    """
    first, second = (Recording.of(subject=s, session="1", task="battery") for s in ("01", "02"))
    for recording in (first, second):
        raw, _ = simulate(recording, 0, minutes=0.5, effect_size=1, stages=2, clip_seconds=1)
        write_recording(raw, recording, root)
        write_sitting(Sitting(recording, 0, 2, 1), root, clip_seconds=1)
    media_path(root, first, "video", ".mp4").write_text("not a video")
    film = media_path(root, second, "video", ".mp4")
    write_video(Video(film).frames(), 200, film.with_suffix(""))
    film.with_suffix(".json").write_text('{"FrameRate": 200}')
    film.unlink()
    (root / f"{second.stem}_eeg.vhdr").write_text("not a header")
    behaviour_path(root, "02", "stroop", "1").write_text("stage\tresponse_time\n1\t61000\n")


def write_table(path):
    rows = [
        {"participant_id": person, "stage": stage, "alpha": 0.1 + 0.1 * felt, "rating": felt}
        for person in ("<script>alert(1)</script>", "b", "c")
        for stage, felt in enumerate([2, 5, 3, 8], 1)
    ]
    pd.DataFrame(rows).to_csv(path, index=False)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alertness")
    write_damaged_tree(folder / "my lab")
    write_table(folder / "features.csv")
    datasets = {
        "sim": {"source": "simulated-alertness", "simulation": {"people": 2}},
        "damaged": {"bids_root": "my lab", "states": {"work": {"trial_type": "stage"}}},
        "table": {"table": "features.csv"},
    }
    studies = {"studies": {STUDY: {}}}
    datasets["damaged"]["studies"] = {STUDY: {"video": {"min_frame_rate": 240}}}
    run_workflow(folder, {"datasets": {name: studies | own for name, own in datasets.items()}})
    return folder / "results"


def table(results, dataset, name):
    return read_tsv(results / dataset / STUDY / f"{name}.tsv")


def planted(results, subject, part=""):
    name = f"sub-{subject}/ses-1/eeg/sub-{subject}_ses-1_task-battery{part}_truth.json"
    return json.loads((results / "sim/truth" / name).read_text())


def test_what_was_planted_is_recovered_in_every_stage(results):
    for subject, own in table(results, "sim", "measures").groupby("subject"):
        for name in ("psv", "vur"):
            np.testing.assert_allclose(
                own[name], planted(results, subject, "_desc-media")[name], 0.1
            )


def test_alpha_is_highest_where_most_was_planted(results):
    for subject, own in table(results, "sim", "measures").groupby("subject"):
        assert own["alpha"].argmax() == np.argmax(
            planted(results, subject)["rhythms"]["alpha"]["change_db"]
        )


def test_the_tree_with_its_video_audio_and_tables_is_valid_bids(results):
    assert list((results / "sim/bids").rglob("*_video.mp4"))
    validate(results / "sim/bids")


def test_every_figure_and_table_of_the_paper_is_made(results):
    exhibits = json.loads((results / "sim" / STUDY / "exhibits.json").read_text())["exhibits"]
    assert not [exhibit["reason"] for exhibit in exhibits if "reason" in exhibit]
    assert {exhibit["paper"] for exhibit in exhibits if "paper" in exhibit} == ITEMS


def test_what_is_unreadable_is_reported_and_the_metric_uses_the_rest(results):
    measures = table(results, "damaged", "measures")
    assert measures["modalities"].tolist() == 2 * ["EEG, speech"] + 2 * ["video, speech"]
    assert measures["m_a"].notna().all()
    left_out = table(results, "damaged", "left_out").set_index("what")["reason"]
    assert "_video.mp4" in left_out["sub-01_ses-1_task-battery, video"]
    assert "_eeg.vhdr" in left_out["sub-02_ses-1_task-battery, EEG"]
    assert "milliseconds" in left_out["sub-02_ses-1_task-stroop_beh.tsv"]


def test_a_table_alone_gives_scores(results):
    scores = table(results, "table", "scores").query("subject == 'all' and metric == 'accuracy'")
    value = scores.set_index("model")["value"]
    assert (value["m_a"], value["stage_alone"]) == pytest.approx((1, 5 / 6))


def test_a_table_alone_is_related_to_its_own_ratings(results):
    scores = table(results, "table", "scores").query("subject == 'all' and metric == 'r_rating'")
    assert scores["value"].item() > 0.5
    assert set(table(results, "table", "controls")["model"]) == {"time_alone"}


def test_the_pages_open_and_say_what_they_rest_on(results, browser):
    pages = check_report(browser, results / "report")
    assert "Simulated data" in pages[f"sim/{STUDY}/index.html"]
    assert "M_a uses video and speech alone" in pages[f"damaged/{STUDY}/index.html"]
    assert "The frame rate is 200 frames a second" in pages[f"damaged/{STUDY}/index.html"]
    assert "12 of 12 stages use values from the ready-made" in pages[f"table/{STUDY}/index.html"]


def test_fat_wakes_ratings_are_those_of_the_right_headset(mirror, tmp_path):
    """Person 06 also wore another headset, and rated 6 and 8 with it."""
    published = mirror / "fat-wake" / describe("fat-wake")["ratings"]["file"]
    write_ratings(published, "06", tmp_path / "a.tsv")
    ratings = read_ratings(tmp_path / "a.tsv", [1, 9]).set_index("stage")["rating"]
    assert ratings.to_dict() == {"awake": 4, "fatigued": 6}
