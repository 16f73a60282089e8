"""The options for reading a device's file, which several commands share."""

import argparse
import math
import re

from vigilance.io.devices.reading import read_options as read_options  # moved


def add_read_options(parser: argparse.ArgumentParser, stream: bool = True) -> None:
    """Without `stream`, the command has a --stream of its own."""
    group = parser.add_argument_group("for files that do not say it themselves")
    group.add_argument("--sfreq", type=positive, metavar="HZ", help="samples a second")
    group.add_argument("--unit", help="the unit of the values: uV, mV, V or nV")
    group.add_argument(
        "--channels",
        nargs="+",
        default=[],
        metavar="NAME",
        help="names of the EEG channels in the file's order, such as Fp1,Fp2,-,O1; - drops one",
    )
    if stream:
        group.add_argument(
            "--stream", metavar="NAME", help="XDF: the EEG stream, if there are several"
        )
    group.add_argument(
        "--marker-column", metavar="NAME", help="plain table: the column with markers or states"
    )
    group.add_argument(
        "--time-column", metavar="NAME", help="plain table: the column with each sample's time"
    )
    group.add_argument(
        "--breaks",
        action="append",
        default=[],
        metavar="NAME",
        help="a further marker that marks a pause or a cut; repeat it for several",
    )


def positive(text: str) -> float:
    value = float(text) if re.fullmatch(r"\d+\.?\d*|\.\d+", text) else 0.0
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0, such as 256 or 0.5")
    return value
