"""Tell whether two results folders agree, and list what differs.

The exit status is 0 if they agree, 1 if they differ, and 2 if they cannot be compared.
"""

import argparse
import json
from pathlib import Path

from vigilance.cli.terminal import command_parser, say_error, say_warning
from vigilance.errors import InputError, one_line
from vigilance.report.words import counted

AGREE, DIFFER, CANNOT_COMPARE = 0, 1, 2
TOLERANCE = 1e-6


def main(argv: list[str]) -> int:
    parser = command_parser("verify", __doc__)
    parser.add_argument("first", type=Path, metavar="A", help="a results folder")
    parser.add_argument("second", type=Path, metavar="B", help="another")
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        default=TOLERANCE,
        metavar="SHARE",
        help="by how much two numbers may differ, as a share of the larger (default: %(default)g)",
    )
    parser.add_argument(
        "--numbers-only",
        action="store_true",
        help="skip pages, pictures and provenance, as for runs with other software versions",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
    args = parser.parse_args(argv)

    from vigilance.verify.folders import compare_folders  # slow, and not needed for --help

    try:
        compared, differences = compare_folders(
            args.first, args.second, args.tolerance, args.numbers_only
        )
    except InputError as error:
        say_error(error)
        return CANNOT_COMPARE
    if args.first.samefile(args.second):
        say_warning("A and B are the same folder.")
    if args.json:
        found = {"agree": not differences, "compared": compared, "differences": differences}
        print(json.dumps(found, indent=2))
    else:
        for file, difference in differences.items():
            print(one_line(f"{file}: {difference}"))
        files = counted(compared, "file")
        print(
            f"The folders differ in {len(differences)} of {files}."
            if differences
            else f"The folders agree ({files})."
        )
    return DIFFER if differences else AGREE


def _tolerance(text: str) -> float:
    try:
        if 0 <= (value := float(text)) < 1:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' must be a number from 0 to below 1, such as 1e-6")
