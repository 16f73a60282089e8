"""A simulated cohort's features, made without Snakemake."""

from importlib import import_module

from tests.support.recordings import epochs_of
from vigilance.config.plan import Plan
from vigilance.evaluation.scores import score_table
from vigilance.features.windows import pool


def simulated_features(source, study, simulation, **given):
    """The pooled features, and the settings as the study's rules pass them on."""
    entry = {"source": source, "simulation": simulation, "studies": {study: given}}
    analysis = Plan({"datasets": {"sim": entry}}).analyses["sim", study]
    dataset, settings = analysis.dataset, analysis.settings
    simulate = import_module(dataset.about["simulator"]).simulate
    extract = import_module(f"vigilance.studies.{study}.features").extract
    parts = []
    for recording in dataset.all_analysed:
        raw, _ = simulate(recording, 0, simulation["minutes"], simulation["effect_size"])
        epochs, _ = epochs_of(raw, dataset.states, recording.name, settings)
        parts.append(extract(epochs, **settings["features"]))
    return pool(parts), settings | {"seed": 0, "states": list(dataset.states)}


def group_scores(outcome):
    """By metric, labels, evaluation and model."""
    scores = score_table(outcome.predictions).query("subject == 'all'")
    return scores.set_index(["metric", "labels", "evaluation", "model"]).sort_index()
