"""How often labels that mean nothing get the verdict `holds`, and how often a real effect does.

Run as `python -m benchmarks.verdicts`; the real recordings need VIGILANCE_MIRROR. The four studies
take the cohorts in turn. It exits with 1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import mne
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.cohorts import NULLS, PLANTED, STUDIES, method_of, settings_of
from vigilance.evaluation.method import Runner
from vigilance.evaluation.protocols import evaluate
from vigilance.evaluation.scores import score_table
from vigilance.evaluation.verdicts import judge
from vigilance.names import HOLDS, NOT_POSSIBLE
from vigilance.seeds import rng_for

MOST_FALSE, LEAST_FOUND = 0.08, 0.80


def one_cohort(kind: str, seed: int) -> pd.DataFrame:
    study = list(STUDIES)[seed % len(STUDIES)]
    parts, timing = NULLS.get(kind, PLANTED)(study, rng_for(seed, "cohort", kind))
    method = method_of(study, parts)
    if kind not in NULLS:
        method = replace(method, protocols=[p for p in method.protocols if not p.per_person])
    runner = Runner(method, method.windows, method.protocols[0])
    x, windows = runner.prepare(runner.real_labels(list(runner.rows)))
    windows = windows.assign(state=[method.classes[label] for label in windows.pop("label")])
    predictions, skipped = evaluate(method.protocols, x, windows, method.classes, None)
    scores = score_table(predictions.assign_attrs(features=method.name_of_features))
    permutations = settings_of(study)["evaluation"]["permutations"]
    verdicts = judge(method, scores, skipped, timing, permutations, seed)
    return verdicts[verdicts["verdict"] != NOT_POSSIBLE].assign(cohorts=kind, study=study)


def summary(verdicts: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    groups = verdicts.groupby(list(by), sort=False)
    shares = groups["verdict"].value_counts(normalize=True).unstack(fill_value=0.0)
    shares = shares.reindex(columns=[HOLDS, "confounded", "not_shown"], fill_value=0.0)
    return groups["score"].agg(n="size", score="mean").join(shares)


def _one_thread() -> None:
    threadpool_limits(1)
    mne.set_log_level("error")


def main() -> None:
    kinds = [*NULLS, "planted"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=200, help="of each kind")
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--cores", type=int, default=None)
    options, missed = parser.parse_args(), False
    with ProcessPoolExecutor(options.cores, initializer=_one_thread) as workers:
        for kind in options.kinds:
            cohorts = zip(*product([kind], range(options.cohorts)), strict=True)
            try:
                verdicts = pd.concat(workers.map(one_cohort, *cohorts))
            except FileNotFoundError as error:
                sys.exit(f"{kind}: {error}. Leave it out with --kinds.")
            table = summary(verdicts, ["cohorts", "evaluation"])
            good = table[HOLDS] <= MOST_FALSE if kind in NULLS else table[HOLDS] >= LEAST_FOUND
            missed |= not good.all()
            print(f"\n{table.assign(target_met=good).round(3).to_string()}")
            print(summary(verdicts, ["evaluation", "study"]).round(3).to_string(), flush=True)
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
