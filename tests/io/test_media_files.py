import cv2
import numpy as np
import pytest

from vigilance.errors import InputError
from vigilance.io import audio, video
from vigilance.io.audio import read_audio, write_audio
from vigilance.io.video import Video, write_video
from vigilance.io.voicing_labels import read_voicing_labels


def grey(level, side=32):
    return np.full((side, 32), level, np.uint8)


@pytest.mark.parametrize("name", ["a.mp4", "b%d: é.avi", "frames"])
def test_frames_come_back_in_order(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    write_video(map(grey, range(20, 220, 10)), 240, name)
    clip = Video(name, 240 if name == "frames" else None)
    assert (clip.length, clip.frame_rate) == (20, 240)
    assert [frame.mean() for frame in clip.frames()] == pytest.approx(range(20, 220, 10), abs=4)
    chosen = {index: frame.mean() for index, frame in clip.frames_at([15, 3, 3, 99])}
    assert chosen == pytest.approx({3: 50, 15: 170}, abs=4)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_folder_is_read_by_number_and_other_files_are_ignored(tmp_path):
    for number in (10, 9, 100):
        cv2.imwrite(str(tmp_path / f"Eye{number}.PNG"), cv2.merge([grey(number)] * 3))
    for name in ("._Eye9.PNG", "Thumbs.db"):
        (tmp_path / name).write_text("no image")
    assert [frame[0, 0] for frame in Video(tmp_path, 100).frames()] == [9, 10, 100]
    with pytest.raises(InputError, match=r"Set `video\.frame_rate`"):
        Video(tmp_path)


def test_twelve_bit_frames_fill_the_grey_scale(tmp_path):
    cv2.imwrite(str(tmp_path / "1.tif"), np.arange(4096, dtype=np.uint16).reshape(64, 64))
    assert next(Video(tmp_path, 100).frames()).mean() == pytest.approx(127.5, abs=1)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("2.png", b"", "cannot be read"),
        ("2.png", cv2.imencode(".png", grey(0, 40))[1].tobytes(), "unlike the first"),
        ("preview.png", b"", "no frame number"),
        ("1.tif", b"", "no frame number of its own"),
    ],
    ids=["empty", "size", "unnumbered", "twice"],
)
def test_a_bad_frame_is_named(tmp_path, name, content, message):
    cv2.imwrite(str(tmp_path / "1.png"), grey(0))
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        list(Video(tmp_path, 100).frames())


@pytest.mark.parametrize(("read", "name"), [(Video, "x.mp4"), (read_audio, "x.wav")])
@pytest.mark.parametrize(
    "content", [None, b"", b"version 1\n" * 50], ids=["absent", "empty", "text"]
)
def test_an_unreadable_file_is_named(tmp_path, read, name, content):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: (No such file|cannot be read as)"):
        read(tmp_path / name)


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(video, "MAX_FRAMES", 2)
    monkeypatch.setattr(audio, "MAX_SAMPLES", 2)
    write_video([grey(0)] * 3, 100, tmp_path / "x.avi")
    write_audio(np.zeros(3), 8000, tmp_path / "x.wav")
    for read, name in ((Video, "x.avi"), (read_audio, "x.wav")):
        with pytest.raises(InputError, match="the limit"):
            read(tmp_path / name)


def test_labels_from_a_spreadsheet(tmp_path):
    text = "Onset;Duration;Trial type\r\n0,5;0,25;Voiced \r\n;;cough\r\n0,1;0,2;UNVOICED\r\n"
    (tmp_path / "x.csv").write_text(text, encoding="utf-16")
    rows = read_voicing_labels(tmp_path / "x.csv", 1).values.tolist()
    assert rows == [[0.1, 0.2, "unvoiced"], [0.5, 0.25, "voiced"]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("500\t20\tvoiced", "in seconds"),
        ("0\tn/a\tvoiced", "duration"),
        ("0\t1\tvoice", "'voiced'"),
    ],
)
def test_a_bad_label_is_named_by_line(tmp_path, row, message):
    (tmp_path / "x.tsv").write_text(f"onset\tduration\ttrial_type\n{row}\n")
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        read_voicing_labels(tmp_path / "x.tsv", 2)
