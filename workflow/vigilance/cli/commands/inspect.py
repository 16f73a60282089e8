"""Show what a recording holds: its format, rate, length, channels and events."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

from vigilance.cli.reading import add_read_options
from vigilance.cli.terminal import command_parser
from vigilance.errors import listing, one_line
from vigilance.io.devices.reading import describe_columns, read_options


def main(argv: list[str]) -> int:
    parser = command_parser("inspect", __doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
    add_read_options(parser)
    args = parser.parse_args(argv)

    from vigilance.importing.summary import summarise  # slow, and not needed for --help

    with redirect_stdout(sys.stderr):  # MNE logs there, and would land in the JSON
        summary = summarise(args.file, read_options(args))
    print(json.dumps(summary, indent=2, allow_nan=False) if args.json else _for_people(summary))
    return 0


def _for_people(summary: dict) -> str:
    seconds, eeg, gaps = summary["duration"], summary["eeg_channels"], summary["gaps"]
    lost = sum(gap["duration"] for gap in gaps)
    events = (f"{name} ({count}×)" for name, count in summary["events"].items())
    columns = [(column["name"], column["use"]) for column in summary["columns"]]
    rows = [
        ("Format", summary["format"]),
        ("Rate", f"{summary['sfreq']:g} Hz"),
        ("Duration", f"{seconds:.1f} s" + (f" ({seconds / 60:.1f} min)" if seconds > 90 else "")),
        ("EEG channels", f"{len(eeg)}: {listing(eeg, 300)}" if eeg else "none"),
        ("Other channels", listing(summary["other_channels"])),
        ("Bad channels", listing(summary["bad_channels"])),
        *([("Columns", describe_columns(columns))] if columns else []),
        ("Events", listing(events, 20)),
        ("Gaps", f"{len(gaps)}, {lost:.1f} s in all" if gaps else "none"),
        *(("Warning", warning) for warning in summary["warnings"]),
    ]
    return "\n".join(f"{name:<16}{one_line(value)}" for name, value in rows)
