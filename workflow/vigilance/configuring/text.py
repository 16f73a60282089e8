"""A starter config as commented YAML. Names from the data stay text, in values and in comments."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from statistics import median

import yaml

from vigilance.config.catalog import describe
from vigilance.configuring.starter import Starter
from vigilance.errors import listing
from vigilance.project import ROOT
from vigilance.studies.survey import States, Suggestion, Survey

_WIDTH = 100
_NO_STUDY = (
    "No study can run on this data yet, so a run gives each recording's timeline and the quality "
    "pages. A study tells states apart, such as two tasks of a minute or more each. Import such "
    "recordings into the same folder, and run `vigilance configure` again."
)


def config_text(starter: Starter) -> str:
    lines = [
        *_comment(0, ["A starter config from `vigilance configure`. Save it, check it, and run:"]),
        "#   vigilance run --configfile THIS_FILE",
        *_comment(0, [f"{ROOT / 'config' / 'README.md'} explains every option."]),
        "#",
        *_comment(0, [_overview(starter.survey)]),
        *_comment(0, (f"WARNING: {warning}" for warning in starter.warnings)),
        _entry(0, "results_dir", starter.results_dir),
        "",
        "datasets:",
    ]
    shared = {study: s for study, s in starter.studies.items() if not s.states}
    if shared:
        lines += _dataset(starter.name, starter, starter.survey.states, shared)
    elif not starter.studies:
        lines += _dataset(starter.name, starter, starter.states_without_studies, {})
    for study, suggestion in starter.studies.items():
        if suggestion.states:
            name = starter.name
            if lines[-1] != "datasets:":
                lines += ["", *_comment(1, [f"The same folder again: {study} needs other states."])]
                name += f"-{study}"
            lines += _dataset(name, starter, suggestion.states, {study: suggestion})
    if starter.not_possible:
        lines += ["", "# Studies that are not listed, and why:"]
        for study, why in starter.not_possible.items():
            lines += _comment(0, [f"- {study}: {why}."], hanging="  ")
    return "\n".join(lines) + "\n"


def _overview(survey: Survey) -> str:
    people = {facts.recording.subject for facts in survey.recordings}
    rates = sorted({facts.sfreq for facts in survey.recordings})
    return (
        f"Found: {_count(len(survey.recordings), 'recording', 'recordings')} of "
        f"{_count(len(people), 'person', 'people')} at {listing(f'{r:g}' for r in rates)} Hz, "
        f"with the EEG channels {listing(survey.channels, 32)}."
        + (" With one person, nothing can be tested on a new person." if len(people) < 2 else "")
    )


def _dataset(
    name: str, starter: Starter, states: States, studies: dict[str, Suggestion]
) -> Iterator[str]:
    survey, entry = replace(starter.survey, states=states), starter.dataset(states, studies)
    yield _heading(1, name)
    yield _entry(2, "bids_root", entry["bids_root"])
    if "scale" in entry:
        yield from _comment(2, ["The amplitudes fit EEG only if the files' unit is off by this."])
        yield _entry(2, "scale", entry["scale"])
    if "exclude" in entry:
        yield from ("    exclude:", "      recordings:")
        for recording, why in starter.excluded.items():
            yield from _comment(4, [why])
            yield f"        - {_flow(recording)}"

    yield from _comment(2, states.notes)
    yield from (_entry(2, key, value) for key, value in states.keys.items())
    if not studies:
        yield from _comment(2, [_NO_STUDY])
        return
    yield "    states:"
    for state, selector in states.selectors.items():
        totals = [sum(lengths) for lengths in survey.stretches(state)]
        people = _count(len(totals), "person", "people")
        amount = f"{median(totals or [0]) / 60:.1f} min"
        if states.trial_counts:
            amount = _count(states.trial_counts[state], "trial", "trials")
        yield f"{_entry(3, state, selector)}  # {people}, {amount}"

    yield "    studies:"
    for study, suggestion in studies.items():
        yield from _comment(3, [describe(study)["summary"], *suggestion.notes])
        yield _heading(3, study) + ("" if suggestion.settings else " {}  # the paper's settings")
        for key, value in suggestion.settings.items():
            yield from _comment(4, suggestion.reasons.get(key, []))
            yield _entry(4, key, value)


def _count(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"


def _heading(depth: int, key: str) -> str:
    return f"{'  ' * depth}{_flow(key)}:"


def _entry(depth: int, key: str, value: object) -> str:
    return f"{_heading(depth, key)} {_flow(value)}"


class _OneLineDumper(yaml.SafeDumper):
    def represent_str(self, text: str) -> yaml.ScalarNode:
        # Only double quotes can hold a line break or a control character on one line.
        style = None if text.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)

    def ignore_aliases(self, data: object) -> bool:
        return True


_OneLineDumper.add_representer(str, _OneLineDumper.represent_str)


def _flow(value: object) -> str:
    """On one line, with quotes wherever YAML would take text for something else."""
    text = yaml.dump(
        [value],
        Dumper=_OneLineDumper,
        default_flow_style=True,
        allow_unicode=True,
        sort_keys=False,
        width=math.inf,
    )
    return text.strip()[1:-1]


def _comment(depth: int, paragraphs: Iterable[str], hanging: str = "") -> Iterator[str]:
    start = f"{'  ' * depth}# "
    for paragraph in paragraphs:
        yield from textwrap.wrap(
            "".join(letter if letter.isprintable() else " " for letter in paragraph),
            _WIDTH,
            initial_indent=start,
            subsequent_indent=start + hanging,
            break_long_words=False,
            break_on_hyphens=False,
        )
