"""Where a protocol's recording goes, so that the workflow pairs the paper's two conditions."""

from collections.abc import Callable, Mapping
from pathlib import Path

from vigilance.importing.registers import signals_in
from vigilance.live.paper import PLAIN_TASK, TASKS
from vigilance.live.recorder import next_recording
from vigilance.recording import entities_of


def paired_labels(
    root: Path, labels: Mapping[str, str | None], warn: Callable[[str], None]
) -> dict[str, str | None]:
    """Without a session: the person's latest if it lacks only this condition, else a new one."""
    chosen, recording = dict(labels), next_recording(root, labels)
    task, session = recording.labels["task"], recording.labels["session"]
    if session and not labels["session"]:
        latest = f"{int(session) - 1:02}"
        folder = root / f"sub-{recording.subject}" / f"ses-{latest}" / "eeg"
        if task not in (there := _tasks_in(folder)) and {task, *there} == {*TASKS.values()}:
            chosen["session"] = latest
    elif task in _tasks_in(root / recording.folder):
        warn(
            f"This session has a recording of '{task}' already. The workflow pools them, with the "
            "first one's baseline. To score this one alone, exclude the others in the config."
        )
    if task != PLAIN_TASK and any(root.glob(f"sub-*/**/sub-*_task-{PLAIN_TASK}_*eeg.vhdr")):
        warn(
            f"{root} also holds recordings made without --protocol, so `vigilance configure` may "
            "not find the eyes' states. A folder of its own is the better --record."
        )
    return chosen


def _tasks_in(folder: Path) -> set[str]:
    return {entities_of(file.name).get("task", "") for file in signals_in(folder)}
