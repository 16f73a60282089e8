# `keep_intermediates: false`: delete signals once they are used, and let few wait at a time.

import heapq

from vigilance.recording import entities_of


def intermediate(path):
    return path if plan.config["keep_intermediates"] else temp(path)


def finish_people_in_turn(scheduler):
    """Snakemake would start the largest recordings of everyone, or a random few, and their
    signals would pile up until the rest of each session is there. So it is shown only the next
    jobs in the order of people. `priority` cannot do this, as the random sample comes first.
    """
    select = scheduler.job_selector
    scheduler.subsample = None
    scheduler.job_selector = lambda jobs: select(heapq.nsmallest(workflow.cores, jobs, key=turn))


@cache
def turn(job):
    """A job on a whole cohort goes first, since it may be the last to need some epochs."""
    names = job.wildcards_dict
    subject = names.get("subject") or entities_of(Path(names.get("recording", "")).name).get("sub")
    if not subject:
        return -1, -1
    numbers = person_numbers(names["dataset"])
    return list(plan.datasets).index(names["dataset"]), numbers.get(subject, -1)
