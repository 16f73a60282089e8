"""What the plan tells a timeline's job. Light: the Snakefile imports this."""

from pathlib import Path

from vigilance.config import catalog
from vigilance.config.dataset import Dataset
from vigilance.config.plan import Plan
from vigilance.config.quality import settings_for_quality
from vigilance.project import TEMPLATES, Settings

PAGE_PARTS = [TEMPLATES / f"timeline{end}" for end in (".css", "-lanes.js", ".js")]


def recordings_of(dataset: Dataset, subject: str) -> dict[str, Settings]:
    """By name, `Dataset.labels_of`, with the signal among its `files`."""
    found = {}
    for recording in dataset.shown[subject]:
        labels = found[recording.name] = dataset.labels_of(recording, dataset.trials is not None)
        labels["files"]["signal"] = list(map(str, recording.files))
    return found


def courses_of(plan: Plan, dataset: str) -> list[Settings]:
    studies = (analysis.study for analysis in plan.analyses_of(dataset))
    return [
        {
            "study": study,
            "title": catalog.describe(study)["title"],
            "file": plan.layout.result("time_course.tsv", study).format(dataset=dataset),
        }
        for study in filter(catalog.has_time_course, studies)
    ]


def settings_of(plan: Plan, name: str) -> Settings:
    """A channel is bad by the same limits as on the quality pages."""
    dataset, entry = plan.datasets[name], plan.config["datasets"][name]
    return {
        "corrections": dataset.corrections,
        "bad_limits": settings_for_quality(dataset, entry)["bad_limits"],
        "quality": entry["quality"],
        "states": list(dataset.states),
        "simulated": dataset.about["simulated"],
        "has_studies": bool(entry["studies"]),
    }


def forget_incomplete(plan: Plan) -> None:
    """Snakemake knows only each person's list. Remove one that lost a page, so that it reruns."""
    for name, dataset in plan.datasets.items():
        folder = Path(plan.layout.timelines.format(dataset=name, subject="")).parent
        present = {file.name for file in folder.glob("sub-*")}
        for subject, own in dataset.shown.items():
            listed = Path(plan.layout.timelines.format(dataset=name, subject=subject))
            pages = {f"{recording.name}.{kind}" for recording in own for kind in ("html", "tsv")}
            if listed.name in present and not pages <= present:
                listed.unlink(missing_ok=True)
