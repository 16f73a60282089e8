"""One study's results, made by the workflow's own functions and kept as its own files."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from vigilance.api.stages import Prepared
from vigilance.api.work import Scratch
from vigilance.config.jobs import labels_for_trials
from vigilance.evaluation.design import Timing
from vigilance.evaluation.method import Method
from vigilance.evaluation.outcome import Outcome
from vigilance.evaluation.scores import score_table
from vigilance.evaluation.verdicts import judge, time_alone
from vigilance.features.windows import pool_files
from vigilance.io.atomic import write_json
from vigilance.io.tsv import read_tsv, with_origin, write_tsv
from vigilance.names import CONFOUNDED
from vigilance.preprocessing.labels import Tables
from vigilance.preprocessing.states import by_response
from vigilance.preprocessing.trial_table import trial_table
from vigilance.project import Settings
from vigilance.stats.results import result_table
from vigilance.studies import catalog
from vigilance.studies.attention_svm import model as attention_svm
from vigilance.studies.calibrated import model as calibrated
from vigilance.studies.calibrated.adaptation import adapt
from vigilance.studies.calibrated.features import Cohort
from vigilance.studies.pipelines.method import NO_TIMES
from vigilance.studies.theta_threshold import model as theta_threshold
from vigilance.tracking import inputs
from vigilance.tracking.behaviour import gather, read_all_ratings
from vigilance.tracking.course import held_out_course
from vigilance.tracking.decrement import decrement, over_time
from vigilance.tracking.pairs import pair
from vigilance.tracking.verdict import judge_tracking, with_tracking


def _calibrated(prepared: Prepared, settings: Settings) -> Outcome:
    cohort = Cohort.load(prepared.features)
    return calibrated.run(adapt(cohort, settings["states"][0], settings), cohort, settings)


# The studies that tell states apart from EEG alone, and how each is scored.
SCORERS: dict[str, Callable[[Prepared, Settings], Outcome]] = {
    "attention_svm": lambda p, own: attention_svm.run(pool_files(p.features), p.recordings, own),
    "theta_threshold": lambda p, own: theta_threshold.run(
        pool_files(p.features), p.recordings, own
    )[0],
    "calibrated": _calibrated,
}


@dataclass
class Run:
    study: str
    settings: Settings  # with `states` and `seed`
    timing: Timing
    simulated: bool
    prepared: Prepared | None  # None for the user's own arrays
    name: str | None = None  # the user's, for a study's headline model
    scratch: Scratch = field(default_factory=Scratch)

    def path(self, name: str) -> Path:
        return self.scratch.path / name

    def table(self, name: str) -> pd.DataFrame:
        return read_tsv(self.path(name))

    def save(self, name: str, table: pd.DataFrame) -> None:
        write_tsv(with_origin(table, self.simulated), self.path(name))

    def score(self, outcome: Outcome) -> None:
        names = ("predictions.nc", "not_possible.tsv", "left_out.tsv")
        lost = self.prepared.left_out if self.prepared else {}
        outcome = replace(outcome, left_out=outcome.left_out | lost)
        outcome.save({Path(name).stem: self.path(name) for name in names}, self.settings)
        self.save("scores.tsv", score_table(outcome.predictions))

    def judge(self, method: Method, step: Callable[[str], object], timed: bool = True) -> None:
        """`step` is told of each permutation test as it begins."""
        scores, skipped, tables = self.table("scores.tsv"), self.table("not_possible.tsv"), []
        draws = self.settings["evaluation"]["permutations"], self.settings["seed"]
        for own in method.protocols:
            step(f"{self.name or own.model}: null of {own.evaluation}")
            alone = replace(method, protocols=[own])
            tables += judge(alone, scores, skipped, self.timing, *draws).to_dict("records")
        verdicts = pd.DataFrame(tables)
        if not timed:
            verdicts.loc[verdicts["verdict"] == CONFOUNDED, "reason"] = NO_TIMES
        self.save("verdicts.tsv", verdicts)
        self.save("controls.tsv", time_alone(method, scores if timed else scores[:0], self.timing))

    def track(self, method: Method, prepared: Prepared) -> None:
        """Whether it follows the data set's reaction times or ratings."""
        analysis, dataset = prepared.analysis, prepared.analysis.dataset
        analysis = replace(analysis, settings=analysis.settings | self.settings)
        within = "within_person" in catalog.describe(self.study)
        vigilant, by_trial = inputs.vigilant_state(analysis), by_response(dataset.states)
        self.save("time_course.tsv", held_out_course(method, vigilant, within, by_trial))
        sources, trials = inputs.rating_sources(analysis), None
        if dataset.trials is not None:
            labels = labels_for_trials(dataset).items()
            self.save("trials.tsv", trial_table((Tables.of(n, own), own) for n, own in labels)[0])
            trials = self.table("trials.tsv")
        ratings, faults = read_all_ratings(sources, None)
        course, behaviour = self.table("time_course.tsv"), gather(trials, None, ratings)
        pairs, seed = pair(course, behaviour), self.settings["seed"]
        scores, verdict = judge_tracking(course, pairs, len(behaviour) > 0, self.timing, seed)
        files = catalog.PERFORMANCE_FILES
        for key, table in {
            "pairs": pairs,
            "scores": scores,
            "on_task": over_time(behaviour),
        }.items():
            self.save(files[key], table)
        fall = decrement(behaviour, inputs.early_and_late(dataset.states))
        verdict |= {"decrement": fall, "faults": faults, "column": sources["column"]}
        write_json(verdict, self.path(files["verdict"]))
        self.save(
            "scores.tsv", with_tracking(self.table("scores.tsv"), self.table(files["scores"]))
        )

    def test(self) -> None:
        """statistics.tsv, with the tests that every study has."""
        tables = [
            result_table(getattr(import_module(own["module"]), name)(self.table(own["table"])))
            for name, own in (catalog.NULL_TEST | catalog.SHARED_TESTS).items()
        ]
        self.save("statistics.tsv", pd.concat([table for table in tables if len(table)]))
