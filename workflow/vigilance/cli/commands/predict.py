"""Apply a saved `calibrated` or `attention_svm` model to a recording or a BIDS tree.

Prints a table with each window's predicted state. A `calibrated` model is calibrated to the person
on the start of its first state, which gets no rows.
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.cli.reading import add_read_options, positive
from vigilance.cli.terminal import command_parser, say, say_error, say_warning
from vigilance.errors import InputError
from vigilance.io.bids_index import find_recordings
from vigilance.io.bids_order import in_time_order
from vigilance.io.bids_rows import Registers
from vigilance.io.devices.reading import ReadOptions, read_options

if TYPE_CHECKING:
    import pandas as pd

    from vigilance.studies.applying import Applier


def main(argv: list[str]) -> int:
    args = _arguments(argv)

    import mne  # slow, and not needed for --help
    import pandas as pd

    from vigilance.io.tsv import defuse

    predictor = _predictor(args)
    faults: dict[str, str] = {}
    with redirect_stdout(sys.stderr), mne.use_log_level("warning"):
        if _is_tree(args.path):
            tables = list(_of_tree(predictor, args.path, not args.ignore_states, faults))
        else:
            tables = [predictor.of_file(args.path, args.calibration)]
            if first := getattr(predictor.model, "calibration_state", None):
                say(f"The start of {args.calibration or args.path} is taken as '{first}'.")
    if tables:
        table = pd.concat(tables).map(defuse)
        table.to_csv(sys.stdout, sep="\t", index=False, float_format="%.10g", lineterminator="\n")
    for fault in faults.values():
        say_error(fault)
    return 1 if faults else 0


def _arguments(argv: list[str]) -> argparse.Namespace:
    parser = command_parser("predict", __doc__)
    parser.add_argument("path", type=Path, metavar="PATH", help="a device's file, or a BIDS root")
    parser.add_argument(
        "--model", type=Path, required=True, metavar="FILE", help="the workflow's model.nc"
    )
    parser.add_argument(
        "--calibration",
        type=Path,
        metavar="FILE",
        help="for a file: a recording of the same person that starts in the model's first state",
    )
    parser.add_argument(
        "--ignore-states",
        action="store_true",
        help="for a tree: take each recording whole, and calibrate on each session's start",
    )
    parser.add_argument(
        "--scale", type=positive, default=1, help="multiply every value, to mend a wrong unit"
    )
    add_read_options(parser)
    args = parser.parse_args(argv)
    for_files = read_options(args) != ReadOptions(breaks=tuple(args.breaks))
    if _is_tree(args.path) and (args.calibration or for_files):
        parser.error("--calibration and the options for files do not apply to a BIDS tree")
    return args


def _predictor(args: argparse.Namespace) -> "Applier":
    from vigilance.studies.saved import load_any_model

    model = load_any_model(args.model)
    if model.settings.get("ica", {}).get("enabled"):
        raise InputError(
            f"{args.model}: was trained after ICA, which only the workflow fits. "
            "Train one without `ica`."
        )
    kind: type[Applier] = import_module(f"vigilance.studies.{model.study}.predict").Predictor
    say(model.about())
    return kind(model, say_warning, read_options(args), args.scale)


def _is_tree(path: Path) -> bool:
    """Some devices save a recording as a folder."""
    return path.is_dir() and path.suffix.lower() not in (".mff", ".ds", ".mefd")


def _of_tree(
    predictor: "Applier", root: Path, use_states: bool, faults: dict[str, str]
) -> Iterator["pd.DataFrame"]:
    """A table for each person. What cannot be used goes into `faults`, and stops nobody else."""
    found = in_time_order(find_recordings(root, faults), Registers(root)).recordings
    for subject, recordings in groupby(found, lambda own: own.subject):
        parts = []
        for recording in recordings:
            try:
                parts.append(predictor.features(recording, use_states))
            except InputError as error:
                faults[recording.name] = str(error)
        try:
            if parts:
                yield predictor.of_person(parts, f"sub-{subject}")
        except InputError as error:
            faults[subject] = str(error)
