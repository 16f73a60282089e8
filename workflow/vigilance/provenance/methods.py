"""A methods text for one study on one data set, from its settings and from what really ran."""

from collections.abc import Iterable, Sequence

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from vigilance.project import RESOURCES, TEMPLATES, Settings, read_yaml
from vigilance.provenance.software import own_version
from vigilance.report.words import and_list, counted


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
        "made": [exhibit["name"] for exhibit in results["exhibits"] if "reason" not in exhibit],
        "scored": [kind for kind, score in results["summary"].items() if "value" in score],
    }
    own = [environment.from_string(text).render(facts) for text in study.get("methods", [])]
    shared = {key: context[key] for key in ("study", "dataset", "recordings", "corrections")}
    text = environment.get_template("methods.txt.j2").render(
        facts | shared,
        results=results,
        own_sentences=own,
        people=len({record["recording"].split("_")[0] for record in records}),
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
        f"{key.replace('trial_type', 'event')} {' or '.join(map(str, _as_list(value)))}"
        for key, value in state.items()
        if key != "minutes"
    ]
    if "minutes" in state:
        start, end = map(_moment, state["minutes"])
        parts.append(f"from {start} to {end}")
    return ", ".join(parts)


def _as_list(value: object) -> list:
    return value if isinstance(value, list) else [value]


def _moment(minute: float | None) -> str:
    if minute is None:
        return "the end"
    return f"minute {minute:g}" if minute >= 0 else f"{-minute:g} min before the end"
