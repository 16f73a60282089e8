"""A methods text for one study on one data set, from its settings and from what really ran."""

from collections.abc import Iterable, Sequence

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vigilance.project import RESOURCES, TEMPLATES, Settings, read_yaml
from vigilance.provenance.software import own_version
from vigilance.report.words import and_list, counted

_WORDS = {"trial_type": "event", "acq": "acquisition"}
_RULES = {
    "thirds": "The fastest {percent:.3g} % of a recording's responses were fast, and the slowest "
    "{percent:.3g} % slow.",
    "lapse": "A response under {limit:g} s was fast; a later one, or none, was slow.",
    "driving": "A trial was fast if its time and the mean over the last {history:g} s were both "
    "under {fast:g} times percentile {percentile:g} of the recording's times, and slow if both "
    "were over {slow:g} times it.",
}


def describe_methods(context: Settings, records: Sequence[Settings]) -> Settings:
    """Returns `paragraphs`, the `references` that they cite, and the study's `assumptions`.

    `context` is that of the study's page, and `records` are the usable recordings' QC records.
    """
    study, results = context["study"], context["results"]
    known = read_yaml(RESOURCES / "references.yaml") | study.get("references", {})
    cited: dict[str, str] = {}

    def cite(key: str) -> str:
        cited[key] = known[key]["text"]
        return f"({known[key]['short']})"

    environment = Environment(loader=FileSystemLoader(TEMPLATES), undefined=StrictUndefined)
    environment.filters |= {"and_list": and_list, "span": span, "counted": counted}
    environment.finalize = _plain
    facts = context["settings"] | {
        "cite": cite,
        "records": records,
        "trial_sentences": _trials(records[0]) if records and records[0].get("trials") else "",
        "made": [exhibit["name"] for exhibit in results["exhibits"] if "reason" not in exhibit],
        "scored": [kind for kind, score in results["summary"].items() if "value" in score],
    }
    own = [environment.from_string(text).render(facts) for text in study.get("methods", [])]
    shared = {key: context[key] for key in ("study", "dataset", "recordings", "corrections")}
    text = environment.get_template("methods.txt.j2").render(
        facts | shared,
        results=results,
        own_sentences=own,
        people=len({own.get("subject") or own["recording"].split("_")[0] for own in records})
        or max((score.get("n", 0) for score in results["summary"].values()), default=0),
        states={name: _selection(state) for name, state in context["states"].items()},
        version=own_version(),
    )
    paragraphs = (" ".join(paragraph.split()) for paragraph in text.split("\n¶\n"))
    paper = [study["reference"]] if study.get("reference") else []
    return {
        "paragraphs": list(filter(None, paragraphs)),
        "references": sorted([*paper, *cited.values()]),
        "assumptions": study["assumptions"],
    }


def span(values: Iterable[float]) -> str:
    """`4 to 8`, or one number if all are equal."""
    given = list(values)
    low, high = min(given), max(given)
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def _plain(value: object) -> object:
    return f"{value:g}" if isinstance(value, float) else value


def _selection(state: Settings) -> str:
    """A state's keys in words."""
    parts = [
        f"{_WORDS.get(key, key)} {_either(value)}"
        for key, value in state.items()
        if key not in ("minutes", "around", "where", "response")
    ]
    parts += [_condition(*condition) for condition in state.get("where", {}).items()]
    if "around" in state:
        start, end = map(_relative, state["minutes"])
        parts.append(f"from {start} to {end}, the event being the first {_either(state['around'])}")
    elif "minutes" in state:
        start, end = map(_moment, state["minutes"])
        parts.append(f"from {start} to {end}")
    if "response" in state:
        parts.append(f"trials with a {state['response']} response")
    return ", ".join(parts)


def _condition(column: str, wanted: object) -> str:
    if not isinstance(wanted, dict):
        return f"{column} {_either(wanted)}"
    if len(wanted) == 2:
        return f"{column} from {wanted['min']:g} to {wanted['max']:g}"
    if "min" in wanted:
        return f"{column} at least {wanted['min']:g}"
    return f"{column} at most {wanted['max']:g}"


def _relative(minute: float | None) -> str:
    if not minute:
        return "the end" if minute is None else "the event"
    return f"{abs(minute):g} min {'before' if minute < 0 else 'after'} the event"


def _trials(record: Settings) -> str:
    """How trials were timed, classed and cut."""
    trials = record["trials"]
    stimulus = f"event {_either(trials['stimulus'])}" if trials["stimulus"] else "timed event"
    response = f"ran to the next event {_either(trials['response'])}"
    sentences = [
        f"Each {stimulus} began a trial, whose reaction time "
        f"{response if trials['response'] else 'came from the events table'}.",
        trials["timeout"] and "A response after more than {timeout:g} s counted as none.",
        trials["min_response"] and "Responses under {min_response:g} s were dropped.",
        trials["min_quiet"] and "Trials within {min_quiet:g} s of the last one were not classed.",
        _RULES[trials["rule"]],
        "People with fewer than {min_per_class} trials of a class were left out.",
    ]
    numbers = trials | trials[trials["rule"]] | {"percent": 100 * trials["thirds"]["share"]}
    return " ".join([sentences[0], *(text.format(**numbers) for text in sentences[1:] if text)])


def _either(value: object) -> str:
    return " or ".join(map(str, _as_list(value)))


def _as_list(value: object) -> list:
    return value if isinstance(value, list) else [value]


def _moment(minute: float | None) -> str:
    if minute is None:
        return "the end"
    return f"minute {minute:g}" if minute >= 0 else f"{-minute:g} min before the end"
