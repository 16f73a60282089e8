"""The few lines that end a run on a terminal."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from vigilance.cli.progress.bar import duration
from vigilance.cli.progress.run_state import RunState
from vigilance.job import ERROR_PREFIX, WARNING_PREFIX
from vigilance.layout import Layout
from vigilance.names import NOT_POSSIBLE
from vigilance.report.words import COMPARED, VERDICTS, counted

WHOLE_RUN = {"all", "full_report"}
MAX_WARNINGS, MAX_ERRORS, MAX_VERDICT_LINES = 15, 3, 10
_TRACEBACK = "Traceback (most recent call last):"
_CLOCK_SLACK_SECONDS = 60  # a file server's clock is not ours
Row = dict[str, str]


def of_success(run: RunState, printed: str, seconds: float, whole: bool) -> list[str]:
    """Only a `whole` run vouches for the verdicts and the report, which may be an earlier run's."""
    warnings = _starting_with(WARNING_PREFIX, printed)
    lines = warnings[:MAX_WARNINGS]
    if rest := warnings[MAX_WARNINGS:]:
        lines.append(f"{counted(len(rest), 'more warning')} in {_shown(run, run.log_file or '')}")
    lines.append(f"Done in {duration(seconds)}." if run.started else "Nothing to be done.")
    if run.results_dir is None:
        return lines
    layout = Layout(run.results_dir)
    if not whole or not (run.folder / layout.index).exists():
        return [*lines, f"The results are in {_shown(run, layout.root)}"]
    verdicts = verdict_lines(_rows_of(run.folder / layout.verdicts))
    return [*lines, *verdicts, f"The report is {_shown(run, layout.index)}"]


def verdict_lines(rows: Sequence[Row]) -> list[str]:
    """A line for each study on each data set or, if these are many, for each data set."""
    groups = _grouped(rows, "dataset", "study")
    if by_dataset := len(groups) > MAX_VERDICT_LINES:
        groups = _grouped(rows, "dataset")
    lines = []
    for (dataset, *study), own in list(groups.items())[:MAX_VERDICT_LINES]:
        name = dataset + (" (simulated)" if own[0].get("data") == "simulated" else "")
        lines.append(f"  {', '.join([name, *study])}: {(_tally if by_dataset else _named)(own)}")
    if (rest := len(groups) - MAX_VERDICT_LINES) > 0:
        lines.append(f"  and {counted(rest, 'more data set')}")
    return ["Verdicts:", *lines] if lines else []


def _named(rows: Sequence[Row]) -> str:
    """Such as `holds (new session); not shown (new person)`. Models are named if they disagree."""
    schemes: dict[str, list[str]] = {verdict: [] for verdict in VERDICTS}
    for (evaluation,), own in _grouped(rows, "evaluation").items():
        scheme, by_verdict = COMPARED.get(evaluation, evaluation).lower(), _grouped(own, "verdict")
        for (verdict,), alike in by_verdict.items():
            models = " and ".join(row["model"] for row in alike)
            schemes[verdict].append(f"{scheme} with {models}" if len(by_verdict) > 1 else scheme)
    del schemes[NOT_POSSIBLE]
    parts = [f"{VERDICTS[name].lower()} ({', '.join(own)})" for name, own in schemes.items() if own]
    return "; ".join(parts) or "no held-out test was possible"


def _tally(rows: Sequence[Row]) -> str:
    counts = Counter(row["verdict"] for row in rows)
    return ", ".join(f"{word.lower()} {counts[v]}" for v, word in VERDICTS.items() if counts[v])


def _grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[column] for column in columns), []).append(row)
    return groups


def _rows_of(file: Path) -> list[Row]:
    """Not with pandas, whose import would take longer than a run with nothing to do."""
    rows = csv.DictReader(_text_of(file).splitlines(), delimiter="\t")
    needed = ("dataset", "study", "model", "evaluation")
    return [row for row in rows if row.get("verdict") in VERDICTS and all(map(row.get, needed))]


def of_failure(run: RunState, printed: str, began: float) -> list[str]:
    full_log = [f"Snakemake's log is {_shown(run, run.log_file)}"] if run.log_file else []
    if run.stopping:
        return [f"{ERROR_PREFIX}interrupted. The same command goes on from here."]
    # A cluster reports every job of a group as failed, so the logs tell which one did.
    explained: dict[str, list[str]] = {}
    for failure in run.failures.values():
        for log in failure.logs:
            if lines := _cause_in(_text_of(run.folder / log, began), failure.stage):
                explained.setdefault(lines[-1], [*lines, f"Its log is {_shown(run, log)}"])
    if explained:
        lines = [line for own in list(explained.values())[:MAX_ERRORS] for line in own]
        rest = len(explained) - MAX_ERRORS
        return lines + ([f"And {counted(rest, 'more error')}.", *full_log] if rest > 0 else [])
    if own := _starting_with(ERROR_PREFIX, "\n".join([printed, *run.errors])):
        return own[:MAX_ERRORS]  # a config's fault, or one that left no room for a log
    return _unexplained(run) + full_log


def _cause_in(log: str, stage: str) -> list[str]:
    """What a job's log says about its failure. The last line is the message."""
    _, found, after = log.rpartition(_TRACEBACK)
    trace = (found + after).rstrip().splitlines() if found else []
    if messages := _starting_with(ERROR_PREFIX, log):
        return trace if messages[-1] in trace else messages[-1:]  # of a user's own code
    if cause := next((line for line in trace[1:] if not line.startswith(" ")), None):
        return [f"{ERROR_PREFIX}{stage} failed unexpectedly: {cause}"]
    return []


def _unexplained(run: RunState) -> list[str]:
    errors = [error for error in run.errors if not (run.failures and "At least one job" in error)]
    said = [line for error in dict.fromkeys(errors) for line in error.splitlines()]
    failure = next(iter(run.failures.values()), None)
    if failure is None:
        return [f"{ERROR_PREFIX}Snakemake stopped:", *said]
    stopped = f"{ERROR_PREFIX}{failure.stage} failed, and its log does not say why."
    cause = failure.said.strip() or "The job may have been killed for want of memory."
    logs = [f"Its log is {_shown(run, log)}" for log in failure.logs[:1]]
    return [f"{stopped} {cause}", *logs, *said[-MAX_ERRORS:]]


def _starting_with(prefix: str, text: str) -> list[str]:
    return list(dict.fromkeys(line for line in text.splitlines() if line.startswith(prefix)))


def _text_of(file: Path, since: float = 0) -> str:
    try:
        is_recent = file.stat().st_mtime >= since - _CLOCK_SLACK_SECONDS
        return file.read_text("utf-8", "replace") if is_recent else ""
    except OSError:
        return ""


def _shown(run: RunState, file: str) -> Path:
    """As it can be opened from the user's folder, which --directory makes another."""
    path = run.folder / file
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
