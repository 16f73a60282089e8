"""Snakemake, with a progress bar in place of its output if a person is watching.

`vigilance run` becomes this process. Snakemake runs in it, so signals and the status are its own.
"""

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr

from snakemake import cli
from snakemake.exceptions import print_exception

FULL_OUTPUT = "--full-output"
_HELP = f"vigilance adds one option: {FULL_OUTPUT} shows Snakemake's output, not a progress bar.\n"
# With any of these, what Snakemake prints is what the user came for.
SHOWS_OUTPUT = (
    *("verbose", "logger", "printshellcmds", "show_failed_logs", "debug", "debug_dag"),
    *("dryrun", "touch", "lint", "summary", "detailed_summary", "report", "reporter", "archive"),
    *("dag", "rulegraph", "filegraph", "d3dag", "print_compilation", "containerize"),
    *("list_rules", "list_target_rules", "list_changes", "list_untracked", "list_conda_envs"),
    *("unlock", "cleanup_metadata", "cleanup_shadow", "delete_all_output", "delete_temp_output"),
    *("conda_create_envs_only", "conda_cleanup_envs", "container_cleanup_images"),
    *("list_input_changes", "list_params_changes", "export_cwl", "immediate_submit"),
    *("edit_notebook", "draft_notebook", "generate_unit_tests"),
)


def main(argv: list[str]) -> int:
    arguments = [argument for argument in argv if argument != FULL_OUTPUT]
    if {"-h", "--help"} & set(argv):
        print(_HELP)
    try:
        parser, options, with_bar = _parsed(arguments, FULL_OUTPUT not in argv and _is_watched())
        if not with_bar:
            return int(not cli.args_to_api(options, parser))
    except Exception as error:  # as in Snakemake's own main
        print_exception(error)
        return 1
    from vigilance.cli.progress.watch import run_watched

    return run_watched(options, parser)


def _parsed(arguments: list[str], may_draw: bool) -> tuple[ArgumentParser, Namespace, bool]:
    """And whether to draw the bar. If so, Snakemake's line about its profile is not shown."""
    said, with_bar = io.StringIO(), False
    try:
        with redirect_stderr(said):
            parser, options = cli.parse_args(arguments)
        given = [getattr(options, name, None) for name in SHOWS_OUTPUT]
        with_bar = may_draw and not any(given) and options.quiet is None  # a bare --quiet is empty
    finally:
        sys.stderr.write("" if with_bar else said.getvalue())
    return parser, options, with_bar


def _is_watched() -> bool:
    return os.isatty(1) and os.isatty(2) and os.environ.get("TERM") != "dumb"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
