"""The rules and input files behind a job, read from the graph of jobs. Light."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vigilance.project import TEMPLATES, Settings


def lineage(last: Any, needs: Mapping[Any, Mapping[Any, Any]], order: Sequence[str]) -> Settings:
    """`needs` gives, for each Snakemake job, the jobs that make its inputs.

    Returns the `rules` in the given `order`, and the `files` that jobs read, each with the rule
    that made it, or '' if none did.
    """
    jobs, pending = {last}, [last]
    while pending:
        new = set(needs.get(pending.pop(), ())) - jobs
        jobs |= new
        pending += new
    needed: dict[str, set[str]] = {}
    for job in jobs:
        needed.setdefault(job.rule.name, set()).update(j.rule.name for j in needs.get(job, ()))
    count = Counter(job.rule.name for job in jobs)
    rules = [
        {"rule": name, "jobs": count[name], "needs": sorted(needed[name], key=order.index)}
        for name in order
        if name in needed
    ]
    return {"rules": rules, "files": _files_read(jobs)}


def _files_read(jobs: set[Any]) -> dict[str, str]:
    makers = {str(file): job.rule.name for job in jobs for file in job.output}
    read = {str(file) for job in jobs for file in job.input}
    return {file: makers.get(file, "") for file in sorted(read) if Path(file).parent != TEMPLATES}
