"""Monitor vigilance live, from an EEG stream on Lab Streaming Layer.

By default it runs the theta threshold: 30 s with closed eyes, then a decision every 5 s. The state
shows in the terminal and on a page. Ctrl-C ends it. Without a headset, try --replay FILE.
--protocol runs the theta paper's 3-minute session, and ends with its accuracy.
This is a research tool and no safety device.
"""

import argparse
import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from vigilance.cli.reading import add_read_options, positive
from vigilance.cli.terminal import command_parser
from vigilance.errors import InputError
from vigilance.live.paper import CUE_SECONDS, DURATION_SECONDS, PLAIN_TASK, TASKS

TOKEN_VARIABLE = "VIGILANCE_TOKEN"
ALARM_AFTER = 3


def main(argv: list[str]) -> int:
    args = _arguments(argv)
    if not find_spec("mne_lsl"):
        raise InputError(
            "the monitor needs the package mne-lsl, which is left out where it has no wheel, as on "
            "Intel Macs. Add it with `pip install mne-lsl`, which there needs a C++ compiler. "
            "Everything else works without it."
        )

    from vigilance.live import launch  # slow, and not needed for --help

    return launch.list_streams() if args.list else launch.monitor(args)


def _arguments(argv: list[str]) -> argparse.Namespace:
    parser = command_parser("monitor", __doc__)
    add = parser.add_argument_group("the signal").add_argument
    add("--list", action="store_true", help="list the EEG streams and exit")
    add("--stream", metavar="NAME", help="the stream's name or source, if there are several")
    add("--wait", type=positive, default=30, metavar="S", help="how long to look for it (30)")
    add("--replay", type=Path, metavar="FILE", help="play a recording, and exit at its end")
    add("--speed", type=positive, metavar="N", help="replay N times as fast")

    add = parser.add_argument_group("the decision").add_argument
    names: dict = {"action": "extend", "type": _names, "default": []}
    add("--channel", metavar="NAME", help="threshold: the channel to judge (AF7)", **names)
    add("--factor", type=positive, metavar="X", help="threshold: times the baseline (1.1)")
    add("--baseline", type=positive, metavar="S", help="threshold: the baseline's length (30)")
    add("--model", type=Path, metavar="FILE", help="a model.nc of attention_svm or calibrated")
    add("--low", metavar="STATE", help="model: the states that count as low, such as a,b", **names)
    add("--alarm-after", type=_whole(1), metavar="N", help="low windows in a row (3)")
    add("--countdown", type=_whole(0), metavar="S", help="before the baseline (10 on a terminal)")

    add = parser.add_argument_group("the theta paper's session").add_argument
    seconds: dict = {"type": _whole(5), "metavar": "S"}  # one window at least
    add("--protocol", choices=TASKS, help="cue the eyes by sound, or have an observer tag them")
    add("--duration", help=f"its length after the baseline ({DURATION_SECONDS})", **seconds)
    add("--cue-every", help=f"cued: from one cue to the next ({CUE_SECONDS})", **seconds)

    add = parser.add_argument_group("files").add_argument
    add("--log", type=Path, metavar="FILE", help="a new table with a row for each window")
    add("--record", type=Path, metavar="BIDS_ROOT", help="keep the signal for the workflow")
    add("--subject", default="01", help="the recording's label (01)")
    add("--session", help="the recording's label (the next free number)")
    add("--task", help=f"the recording's label ({PLAIN_TASK}; {' or '.join(TASKS.values())})")

    add = parser.add_argument_group("the page").add_argument
    add("--port", type=_whole(0, 65535), help="0 takes any free one (8642, if that is free)")
    add("--host", metavar="ADDRESS", help="serve beyond loopback, with a token: 0.0.0.0 for all")
    add("--token", help=f"your own in place of a random one; or set {TOKEN_VARIABLE}")
    add("--no-page", action="store_true", help="serve no page")
    add_read_options(parser, stream=False)

    args = parser.parse_args(argv)
    if args.token is None:
        args.token = os.environ.get(TOKEN_VARIABLE) or None
    if not args.replay and (args.speed or args.marker_column or args.time_column or args.breaks):
        parser.error("--speed, --breaks, --marker-column and --time-column need --replay")
    if args.model and (args.channel or args.factor or args.baseline):
        parser.error("--channel, --factor and --baseline set the threshold; a model has its own")
    if args.low and not args.model:
        parser.error("--low needs --model")
    if args.no_page and (args.host or args.port is not None):
        parser.error("--host and --port do not go with --no-page")
    _settle_protocol(args, parser)
    return args


def _settle_protocol(args: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if args.duration and not args.protocol:
        parser.error("--duration needs --protocol")
    if args.cue_every and args.protocol != "cued":
        parser.error("--cue-every needs --protocol cued")
    if args.protocol and args.model:
        parser.error("--protocol scores the theta threshold, and does not go with --model")
    if args.protocol and args.alarm_after:
        parser.error("--protocol has no alarm, which would make the person open the eyes")
    if args.protocol == "tagged" and args.no_page:
        parser.error("--protocol tagged needs the page, where the observer tags the eyes")
    args.duration, args.cue_every = args.duration or DURATION_SECONDS, args.cue_every or CUE_SECONDS
    args.alarm_after = 0 if args.protocol else args.alarm_after or ALARM_AFTER
    if args.task is None:
        args.task = TASKS.get(args.protocol, PLAIN_TASK)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _whole(least: int, most: int = 10**6) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"'{text}' is no whole number from {least} to {most}")
        return int(text)

    return number
