"""What each study says about itself. Light: the Snakefile imports this."""

from vigilance.project import LIBRARY, RESOURCES, Settings, read_yaml

# Every study's page opens with this figure, and its scores get these tests.
HEADLINE = "headline"
SHARED_TESTS = {
    "above_chance": {"module": "vigilance.evaluation.score_tests", "table": "scores.tsv"},
    "paper_vs_rest": {"module": "vigilance.evaluation.score_tests", "table": "scores.tsv"},
}
NULL_TEST = {
    "against_null": {"module": "vigilance.evaluation.score_tests", "table": "verdicts.tsv"}
}
# Whether a study follows performance: the results, and the figures of them.
PERFORMANCE_FILES = {
    "verdict": "performance.json",
    "scores": "performance_scores.tsv",
    "pairs": "performance_pairs.tsv",
    "on_task": "time_on_task.tsv",
}
TRACKING_FIGURES = {
    "time_course": "The time course beside the behaviour",
    "time_on_task": "Behaviour over time on task",
}


def describe(study: str) -> Settings:
    """The study's `study.yaml`: its title, tests, figures, tables and assumptions."""
    return read_yaml(LIBRARY / "studies" / study / "study.yaml")


def has_own_rule(description: Settings, rule: str) -> bool:
    """Whether a study replaces the generic `features` or `scores` rule."""
    return rule in description.get("own_rules", [])


def has_method(study: str) -> bool:
    """Whether a study can be run on other labels, which gives its held-out scores verdicts."""
    return (LIBRARY / "studies" / study / "method.py").exists()


def has_time_course(study: str) -> bool:
    """Whether there is a time_course.tsv: from the study's method.py, or from its own rules."""
    return has_method(study) or has_own_rule(describe(study), "time_course")


def published_file(study: str) -> str:
    return str(RESOURCES / "published" / f"{study}.yaml")


def tests_of(study: str) -> dict[str, Settings]:
    """By name: the module with a function of that name, and the table that the function takes."""
    shared = {} if has_own_rule(describe(study), "scores") else SHARED_TESTS
    return (NULL_TEST if has_method(study) else {}) | shared | describe(study).get("tests", {})


def result_files(study: str) -> list[str]:
    """The names of the results that a study's figures may read."""
    predictions = [] if has_own_rule(describe(study), "scores") else ["predictions.nc"]
    tables = ["scores.tsv", "statistics.tsv", "not_possible.tsv"]
    tables += ["verdicts.tsv", "controls.tsv"] if has_method(study) else []
    tables += ["time_course.tsv", *PERFORMANCE_FILES.values()] if has_time_course(study) else []
    return list(dict.fromkeys([*predictions, *tables, *describe(study)["results"]]))


def exhibit_files(study: str) -> list[str]:
    """The names of a study's figure and table files."""
    kinds = {HEADLINE: "figure"} | {
        name: e["kind"] for name, e in describe(study)["exhibits"].items()
    }
    kinds |= dict.fromkeys(TRACKING_FIGURES if has_time_course(study) else [], "figure")
    suffixes = {"figure": ("svg", "png", "tsv"), "table": ("tsv",)}
    return [f"{name}.{suffix}" for name, kind in kinds.items() for suffix in suffixes[kind]]
