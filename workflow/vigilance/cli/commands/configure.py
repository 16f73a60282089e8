"""Print a starter config with the studies that a BIDS folder can feed.

example:
  vigilance configure bids > mylab.yaml
"""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from vigilance.cli.terminal import command_parser, say, say_warning
from vigilance.errors import listing


def main(argv: list[str]) -> int:
    parser = command_parser("configure", __doc__)
    parser.add_argument("root", type=Path, metavar="BIDS_ROOT", help="holds the sub-* folders")
    args = parser.parse_args(argv)

    # These are slow, and not needed for --help.
    from tqdm import tqdm

    from vigilance.configuring.starter import starter_config
    from vigilance.configuring.text import config_text

    progress = partial(tqdm, desc="Reading", unit=" recordings", leave=False, disable=None)
    with redirect_stdout(sys.stderr):  # MNE logs there, and would land in the config
        starter = starter_config(args.root, progress)
    sys.stdout.write(config_text(starter))
    for why in dict.fromkeys([*starter.warnings, *starter.excluded.values()]):
        say_warning(why)
    if not sys.stdout.isatty():  # the config itself is then out of sight
        states = listing(starter.survey.states.selectors)
        found = f"States: {states}. Studies: {listing(starter.studies)}."
        say(
            f"# {found if starter.studies else 'No study fits: a run gives timelines and quality.'}"
        )
    return 0
