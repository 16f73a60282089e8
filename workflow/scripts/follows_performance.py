"""Relate one study's time course to reaction times, lapses and ratings."""

from typing import TYPE_CHECKING

from vigilance.errors import InputError
from vigilance.evaluation.design import Timing
from vigilance.io.atomic import write_json
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.job import logged
from vigilance.left_out import warn
from vigilance.tracking.behaviour import gather, read_all_ratings
from vigilance.tracking.decrement import decrement, over_time
from vigilance.tracking.pairs import pair
from vigilance.tracking.verdict import judge_tracking

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    given, params, output = snakemake.input, snakemake.params, snakemake.output
    ratings, faults = read_all_ratings(params.ratings, params.rating_scale)
    for fault in faults:
        if (
            params.strict and params.ratings["column"]
        ):  # rating tables may be meant for another study
            raise InputError(fault)
        warn(snakemake.wildcards.dataset, "some ratings", fault)
    trials, own = (read_tsv(files[0]) if files else None for files in (given.trials, given.own))
    course, behaviour = read_tsv(given.course), gather(trials, own, ratings)
    pairs, timing = pair(course, behaviour), Timing(**params.timing)
    scores, verdict = judge_tracking(course, pairs, len(behaviour) > 0, timing, params.seed)
    for name, table in {"pairs": pairs, "scores": scores, "on_task": over_time(behaviour)}.items():
        write_tsv(with_origin(table, params.simulated), output[name])
    verdict |= {"decrement": decrement(behaviour, params.early_and_late), "faults": faults}
    write_json(verdict | {"column": params.ratings["column"]}, output.verdict)
