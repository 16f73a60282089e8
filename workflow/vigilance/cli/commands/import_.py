"""Copy devices' files into a BIDS folder. The files themselves are left as they are.

examples:
  vigilance import rest.csv --bids-root bids --subject 01 --task rest
  vigilance import pvt.edf --task-log ppvt-1.csv --bids-root bids --subject 01 --task pvt
  vigilance import exports --bids-root bids --pattern "{subject}_{task}.csv"
  vigilance import --bids-root bids --manifest files.csv
"""

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from vigilance.cli.reading import add_read_options, positive
from vigilance.cli.terminal import command_parser, say, say_error, say_warning
from vigilance.errors import InputError, listing, one_line
from vigilance.importing.manifest import read_manifest
from vigilance.importing.pattern import files_under, labels_by_pattern, with_runs
from vigilance.importing.sources import ATTACHMENTS, PREFIXES, Details, Source, recording_named
from vigilance.io.devices.reading import read_options
from vigilance.io.task_logs.log import SECONDS, LogOptions, marker_names

if TYPE_CHECKING:
    from vigilance.importing.batch import Outcome

MAX_SCREEN_METRES = 10


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_intermixed_args(argv)
    if problem := _misuse(args):
        parser.error(problem)

    from vigilance.importing import batch  # slow, and not needed for --help

    sources = batch.in_order(_sources(args))
    if args.dry_run:
        for source in sources:
            print(one_line(f"{source.file} -> {batch.target_of(source)}"))
        for file in args.questionnaire:
            print(one_line(f"{file} -> phenotype"))
        return 0
    outcomes = batch.import_files(sources, args.questionnaire, args.bids_root, args.overwrite)
    return _report(outcomes, len(sources) + len(args.questionnaire), args.bids_root)


def _parser() -> argparse.ArgumentParser:
    parser = command_parser("import", __doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="with --pattern, also folders")
    add("--bids-root", type=Path, required=True, metavar="DIR", help="made if it does not exist")
    add("--overwrite", action="store_true", help="replace different data of the same name")
    add("--dry-run", action="store_true", help="only show what each file would become")
    add("--dates", action="store_true", help="write acq_time, which tells the recordings' order")

    add = parser.add_argument_group("which recording a file is").add_argument
    add("--subject", metavar="LABEL", help="a code for the person, such as 01; not a name")
    add("--task", metavar="LABEL", help="what the person did, such as rest or eyesclosed")
    add("--session", metavar="LABEL", help="the day or visit")
    add("--run", metavar="NUMBER", help="which repeat of the task")
    add("--pattern", help="takes {subject}, {task}, {session} and {run} from names; * is any text")
    add("--number-runs", action="store_true", help="files with equal labels become runs 1, 2, ...")
    add("--manifest", type=Path, metavar="TABLE", help="has the columns file, subject and task")

    add = parser.add_argument_group("files that go with it").add_argument
    add("--eye", type=Path, metavar="FILE", help="an EyeLink ASC file")
    add("--video", type=Path, metavar="FILE", help="MP4, AVI, or a folder of frames")
    add("--audio", type=Path, metavar="FILE", help="WAV or FLAC")
    add("--behaviour", type=Path, metavar="TABLE", help="trials or ratings; --task names the test")
    add(
        "--questionnaire",
        type=Path,
        action="append",
        default=[],
        metavar="TABLE",
        help="GVA, VAS or NASA-TLX ratings with a row for each person; may be repeated",
    )

    add = parser.add_argument_group("the log of the task").add_argument
    add("--task-log", type=Path, metavar="LOG", help="of PEBL or PsychoPy, or a table of trials")
    add("--log-unit", choices=SECONDS, help="of a plain table's times, if they leave it open")
    add("--log-keyboard", metavar="NAME", help="the PsychoPy component that takes the responses")
    add("--trial-markers", default="", metavar="A,B", help="the EEG's markers of the stimuli")
    add("--first-trial", type=int, metavar="N", help="which trial the EEG's first such marker is")

    add_read_options(parser)
    add = parser.add_argument_group("about the set-up").add_argument
    add("--line-frequency", type=positive, metavar="HZ", help="of the mains: 50 or 60")
    add("--frame-rate", type=positive, metavar="HZ", help="of the video; frames need it")
    add(
        "--screen",
        type=positive,
        nargs=5,
        metavar=("COLUMNS", "ROWS", "WIDTH", "HEIGHT", "DISTANCE"),
        help="for eye files: pixels, then metres, such as 1920 1080 0.53 0.30 0.65",
    )
    return parser


def _misuse(args: argparse.Namespace) -> str | None:
    attached = any(getattr(args, kind) for kind in ATTACHMENTS)
    if args.task_log and (len(args.files) != 1 or args.pattern):
        return "--task-log goes with one FILE of EEG; for many, use a manifest's column task_log"
    about_log = args.log_unit or args.log_keyboard or args.trial_markers or args.first_trial
    if about_log and not (args.task_log or args.manifest):
        return "--log-unit, --log-keyboard, --trial-markers and --first-trial need a --task-log"
    if args.first_trial is not None and args.first_trial < 1:
        return "--first-trial counts from 1"
    if not (args.files or args.manifest or attached or args.questionnaire):
        return "name a FILE, a folder with --pattern, or a --manifest"
    if args.manifest and (args.files or args.pattern):
        return "a --manifest lists its own files, so give no FILE or --pattern with it"
    if args.pattern and not args.files:
        return "--pattern needs a folder or files to look at"
    if attached and (args.manifest or args.pattern or args.number_runs):
        return "an attached file goes with one recording; for many, use a manifest's columns"
    if args.number_runs and (args.manifest or args.run or "{run}" in (args.pattern or "")):
        return "--number-runs does not go with --run, {run} or --manifest"
    if args.screen and max(args.screen[2:]) > MAX_SCREEN_METRES:
        return "--screen takes its width, height and distance in metres, such as 0.53 0.30 0.65"
    return None


def _sources(args: argparse.Namespace) -> list[Source]:
    screen = tuple(args.screen) if args.screen else None
    markers = marker_names(args.trial_markers)
    log = LogOptions(args.log_unit, args.log_keyboard, markers, args.first_trial)
    details = Details(
        read_options(args), args.line_frequency, args.frame_rate, screen, log, args.dates
    )
    fixed = {word: getattr(args, word) for word in PREFIXES if getattr(args, word)}
    if args.manifest:
        sources, warnings = read_manifest(args.manifest, fixed, details)
        for warning in warnings:
            say_warning(warning)
        return sources

    labelled = _by_pattern(args, fixed) if args.pattern else dict.fromkeys(args.files, fixed)
    sources = []
    for file, labels in (with_runs(labelled) if args.number_runs else labelled).items():
        if file.is_dir() and not fixed:
            raise InputError(
                f"{file}: is a folder. Add a --pattern such as '{{subject}}_{{task}}'."
            )
        try:
            sources.append(Source(file, recording_named(labels), None, details, args.task_log))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    attached = {kind: file for kind in ATTACHMENTS if (file := getattr(args, kind))}
    return sources + [
        Source(file, recording_named(fixed), kind, details) for kind, file in attached.items()
    ]


def _by_pattern(args: argparse.Namespace, fixed: dict[str, str]) -> dict[Path, dict[str, str]]:
    from vigilance.importing.batch import without_companions

    tables = {table.resolve() for table in args.questionnaire}
    found = [f for f in files_under(args.files, args.bids_root) if f.resolve() not in tables]
    files = without_companions(found)
    labelled = labels_by_pattern(files, args.pattern, fixed)
    if others := [file for file in files if file not in labelled]:
        say_warning(f"passed over, since the pattern does not match: {listing(others, 10)}")
    return labelled


def _report(outcomes: Iterable["Outcome"], total: int, root: Path) -> int:
    """A line for each file as it is done. The errors come last, where they are seen."""
    counts: Counter[str] = Counter()
    errors = []
    try:
        for number, outcome in enumerate(outcomes, 1):
            say(f"[{number}/{total}] {outcome.file} -> {outcome.target}: {outcome.status}")
            for note in outcome.notes:
                say(note)
            for warning in outcome.warnings:
                say_warning(f"{outcome.file}: {warning}")
            counts[outcome.status] += 1
            errors += [outcome.error] if outcome.error else []
    finally:
        for error in errors:
            say_error(error)
    if total > 1:
        say(f"{root}: {listing(f'{count} {status}' for status, count in counts.items())}")
    return 1 if errors else 0
