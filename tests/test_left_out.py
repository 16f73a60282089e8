from types import SimpleNamespace

import pytest

from vigilance.errors import InputError, SettingsError
from vigilance.io import store
from vigilance.left_out import leaving_out, reasons, usable


def job(folder, name, inputs=(), strict=False):
    return SimpleNamespace(
        input=list(inputs),
        output=[str(folder / f"sub-01_task-rest_{name}")],
        wildcards=SimpleNamespace(dataset="lab", recording="sub-01/eeg/sub-01_task-rest"),
        config={"strict": strict},
    )


def test_the_reason_travels_down_the_stages(tmp_path, capsys):
    first = job(tmp_path, "desc-preproc_eeg.fif")
    with leaving_out(first):
        raise InputError("a.edf: cut short.")
    assert "lab: left out sub-01_task-rest: a.edf: cut short." in capsys.readouterr().out

    second = job(tmp_path, "epochs.nc", first.output)
    with pytest.raises(SystemExit, match="0"), leaving_out(second):
        pytest.fail("the job ran on a recording that was left out")
    assert reasons(first.output + second.output) == {"sub-01_task-rest": "a.edf: cut short."}
    assert usable([__file__, *second.output]) == [__file__]
    with pytest.raises(InputError, match=r"every recording was left out.*cut short"):
        usable(second.output)
    with pytest.raises(InputError, match="cut short"):
        store.load(second.output[0])


@pytest.mark.parametrize(
    ("error", "strict"), [(KeyError, False), (SettingsError, False), (InputError, True)]
)
def test_bugs_settings_and_strict_runs_stop(tmp_path, error, strict):
    with pytest.raises(error), leaving_out(job(tmp_path, "epochs.nc", strict=strict)):
        raise error("no")
    assert not list(tmp_path.iterdir())
