import tracemalloc

import cv2
import numpy as np
import pytest

from benchmarks.iris import read_face
from vigilance.datasets.simulation.eye_video import render_eye_video
from vigilance.errors import InputError
from vigilance.features.eye_video import BRIDGED_RGB, CORNER_RGB, SEEN_RGB, measure_video
from vigilance.io.video import Video, write_video
from vigilance.seeds import rng_for

CLOSE_UP = {"view": "eye"}


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    path = tmp_path_factory.mktemp("clip") / "eye.mp4"
    planted = render_eye_video(path, rng_for(0), seconds=1.2, frame_rate=150)
    return path, planted, measure_video(path)


def test_saccades_blink_and_corners_are_those_planted(clip):
    _, planted, eye = clip
    assert (eye.view, eye.warnings) == ("eye", [])
    assert eye.peak_velocity == pytest.approx(planted.peak_velocity, rel=0.1)
    np.testing.assert_allclose(eye.saccades["onset"], planted.saccades["onset"], atol=0.02)
    np.testing.assert_allclose(eye.track[["x", "y"]], planted.track[["x", "y"]], atol=2)
    np.testing.assert_allclose(eye.corners, planted.corners, atol=3)
    assert set(eye.track["seen"][planted.track["closure"] > 0.8]) == {False}
    assert set(eye.track["seen"][planted.track["closure"] == 0]) == {True}


def test_the_strip_shows_iris_blink_and_corners(clip):
    eye = clip[2]
    assert len(eye.strip_times) == 8
    for colour in (SEEN_RGB, BRIDGED_RGB, CORNER_RGB):
        assert (eye.strip == colour).all(axis=2).any()


@pytest.mark.parametrize("name", ["é y:e.AVI", "frames"])
def test_each_segments_velocity_is_recovered(tmp_path, name):
    render_eye_video(tmp_path / name, rng_for(1), peak_velocity=[9, 3], seconds=0.7, frame_rate=180)
    found = measure_video(tmp_path / name, CLOSE_UP, frame_rate=180).saccades
    medians = found.groupby(found["onset"] // 0.7)["peak_velocity"].median()
    assert medians.tolist() == pytest.approx([9, 3], rel=0.1)


def test_given_corners_and_frame_rate_set_the_scale(clip):
    path, planted, _ = clip
    left, right = planted.corners
    settings = {"corners": [(2 * right - left).tolist(), left.tolist()], "frame_rate": 75}
    eye = measure_video(path, CLOSE_UP | settings)
    assert eye.peak_velocity == pytest.approx(planted.peak_velocity / 4, rel=0.1)
    assert "frame rate is 75" in eye.warnings[0]


def test_memory_does_not_hold_the_frames(clip, tmp_path):
    frame = cv2.resize(next(Video(clip[0]).frames()), (640, 384))
    peaks = []
    for length in (20, 120):
        write_video([frame] * length, 200, tmp_path / "still.mp4")
        tracemalloc.start()
        eye = measure_video(tmp_path / "still.mp4", CLOSE_UP)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 2 * frame.nbytes
    assert np.isnan(eye.peak_velocity)
    assert "No saccade" in eye.warnings[0]


def test_a_file_cut_short_is_measured_with_a_warning(clip, tmp_path):
    path = tmp_path / "cut.avi"
    write_video(Video(clip[0]).frames(), 150, path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    assert any("of 180 frames" in warning for warning in measure_video(path, CLOSE_UP).warnings)


@pytest.mark.parametrize(
    ("spread", "view", "message"),
    [(0, "auto", "no iris"), (60, "eye", "no iris"), (0, "face", "no face")],
)
def test_a_video_without_an_eye_is_refused(tmp_path, spread, view, message):
    frames = rng_for(2).uniform(100 - spread, 100 + spread, (20, 96, 160)).astype(np.uint8)
    write_video(frames, 100, tmp_path / "wall.avi")
    with pytest.raises(InputError, match=f"wall.avi: {message}"):
        measure_video(tmp_path / "wall.avi", {"view": view})


def test_on_a_moving_head_only_the_eyes_own_movement_counts(mirror, tmp_path):
    face, irises = read_face(mirror / "bioid" / "BioID_0012.pgm")
    face, irises = cv2.resize(face, None, fx=2, fy=2), 2 * irises
    planted = render_eye_video(tmp_path / "eye", rng_for(3), seconds=0.8, frame_rate=150)
    scale = 0.46 * np.hypot(*(irises[1] - irises[0])) / np.ptp(planted.corners[:, 0])
    paste = np.c_[scale * np.eye(2), irises[0] - scale * planted.corners.mean(axis=0)]
    size = face.shape[::-1]
    blend = cv2.GaussianBlur(cv2.warpAffine(np.ones((96, 160), np.float32), paste, size), (9, 9), 0)

    def frames():
        for index, eye in enumerate(Video(tmp_path / "eye", 150).frames()):
            eye = cv2.warpAffine(eye, paste, size, borderMode=cv2.BORDER_REPLICATE)
            sway = np.sin(index / 12)
            head = cv2.getRotationMatrix2D((size[0] / 2, size[1]), 4 * sway, 1 + 0.03 * sway)
            yield cv2.warpAffine(cv2.blendLinear(eye, face, blend, 1 - blend), head, size)

    write_video(frames(), 150, tmp_path / "face.avi")
    eye = measure_video(tmp_path / "face.avi")
    assert eye.view == "face"
    np.testing.assert_allclose(eye.saccades["onset"], planted.saccades["onset"], atol=0.02)
    assert eye.peak_velocity == pytest.approx(planted.peak_velocity, rel=0.1)


def test_the_real_face_tracks_without_false_saccades(mirror):
    eye = measure_video(mirror / "video" / "face.mp4")
    assert eye.view == "face"
    assert eye.seen > 0.9
    assert eye.track["horizontal"].between(0.4, 0.6).all()  # looks into the camera throughout
    assert "frame rate is 30" in eye.warnings[0]


def test_the_real_close_up_agrees_with_the_pupils_dark_pixels(mirror, tmp_path):
    frames = [
        f for _, f in Video(mirror / "video" / "eye_closeup.mp4").frames_at(range(20, 300, 3))
    ]
    write_video(frames, 25, tmp_path / "part.avi")
    eye = measure_video(tmp_path / "part.avi")
    centres = []
    for frame in frames:
        _, _, stats, middles = cv2.connectedComponentsWithStats((frame < 40).astype(np.uint8))
        centres.append(middles[1 + stats[1:, cv2.CC_STAT_AREA].argmax()])
    distance = np.hypot(*(eye.track[["x", "y"]].to_numpy() - centres).T)
    assert np.percentile(distance, 90) < 6  # the pupil is 90 pixels wide
    assert eye.seen > 0.95
    assert "frame rate is 25" in eye.warnings[0]
    assert "corners were not found" in eye.warnings[-1]
