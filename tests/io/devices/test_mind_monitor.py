import re
import zipfile

import numpy as np
import pytest

from tests.support import device_files as make
from tests.support.device_files import centred, microvolts, saved, spans
from vigilance.errors import InputError
from vigilance.io.devices.read import read_device_file

EEG = centred(make.signal(4, 1024))


@pytest.mark.parametrize("aux", [(), ("AUX_RIGHT",), ("AUX_1", "AUX_2", "AUX_3", "AUX_4")])
def test_raw_channels_without_their_offset(tmp_path, aux):
    reading = read_device_file(saved(tmp_path, make.mind_monitor(aux=aux)))
    assert (reading.format, reading.sfreq, reading.raw.ch_names) == ("mind-monitor", 256, make.MUSE)
    np.testing.assert_allclose(microvolts(reading), EEG, atol=1e-6)


def test_the_2014_model_runs_at_220_hz(tmp_path):
    assert read_device_file(saved(tmp_path, make.mind_monitor(sfreq=220))).sfreq == 220


def test_element_rows_are_markers_without_the_headbands_name(tmp_path):
    elements = {
        0: "/muse/event/connected MuseS-1A2B",
        240: "/muse/elements/blink",
        600: "/Marker/1",
    }
    with zipfile.ZipFile(path := tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("museMonitor.csv", make.mind_monitor(elements=elements))
        archive.writestr("__MACOSX/._museMonitor.csv", "clutter")
    reading = read_device_file(path)
    assert reading.events == {"1": 1, "blink": 1, "connected": 1}
    assert (spans(reading, "blink"), spans(reading, "1")) == ([(240, 0)], [(600, 0)])
    np.testing.assert_allclose(microvolts(reading), EEG, atol=1e-6)


def test_a_sensor_that_does_not_fit_is_bad(tmp_path):
    reading = read_device_file(saved(tmp_path, make.mind_monitor(fit=(4, 1, 2, 1))))
    assert reading.raw.info["bads"] == ["TP9"]


@pytest.mark.parametrize(("sfreq", "n"), [(1, 60), (2, 60), (1 / 60, 30)])
def test_one_row_a_second_is_refused_with_the_setting(tmp_path, sfreq, n):
    with pytest.raises(InputError, match='recording interval is "Constant"'):
        read_device_file(saved(tmp_path, make.mind_monitor(n=n, sfreq=sfreq)))


@pytest.mark.parametrize(
    "shown", [r"\3.\2.\1 \4:\5", r"\5"], ids=["day first", "minutes only, as Excel saves it"]
)
def test_times_from_a_spreadsheet_pass_midnight(tmp_path, shown):
    text = make.mind_monitor(start=19676 * 86400 - 2)
    text = re.sub(r"(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d:\d\d\.\d)\d\d", shown, text)
    reading = read_device_file(saved(tmp_path, text))
    assert (reading.sfreq, reading.duration, spans(reading, "BAD_gap")) == (256, 4, [])


def test_a_disconnection_is_a_break_though_the_timestamps_show_none(tmp_path):
    text = make.mind_monitor(elements={600: "/muse/event/disconnected MuseS-1A2B"})
    assert spans(read_device_file(saved(tmp_path, text)), "BAD_gap") == [(600, 0)]
