# The plan, and the helpers that rules use to look things up in it. No rules live here.

import atexit
import gc
import re
import sys
import time
from pathlib import Path

# This checkout's library serves the plan and the jobs, even if another copy is installed.
sys.path.insert(0, str(Path(str(workflow.current_basedir)).resolve().parent))

from vigilance import project
from vigilance.config import jobs
from vigilance.config.downloads import plan_with_tables
from vigilance.config.file import checked_text
from vigilance.config.plan import Plan
from vigilance.config.schema import study_names
from vigilance.datasets.registry import source_files
from vigilance.digest import code_digest
from vigilance.errors import InputError
from vigilance.job import ERROR_PREFIX, messages_since
from vigilance.labels.states import by_response
from vigilance.machine.clock import allow_dates_ahead
from vigilance.machine.quoting import quote_interpreter
from vigilance.machine.windows import require_unix
from vigilance.recovery import clear_after_kill, note_run
from vigilance.config import catalog
from vigilance.warm.launch import prepare_jobs

STARTED = time.time()
ENVIRONMENT = str(project.ROOT / "environment.yml")
IS_MODULE = not workflow.modifier.is_main_snakefile()
CONFIG_FILES = [] if IS_MODULE else workflow.overwrite_configfiles

# A large plan is millions of objects that live to the end. Looking for garbage among them at
# Python's default rate, and once more at exit, takes a tenth of the planning time.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

try:
    require_unix()
    for file in CONFIG_FILES:
        checked_text(Path(file))
except InputError as error:
    sys.exit(f"{ERROR_PREFIX}{error}")
try:
    # A cluster's jobs read this file too, long after the tables have come.
    is_dry = workflow.output_settings.dryrun
    plan = plan_with_tables(config, is_dry) if workflow.is_main_process else Plan(config)
except InputError as error:
    default = "the module's config" if IS_MODULE else project.DEMO_CONFIG
    sys.exit(f"{ERROR_PREFIX}{', '.join(map(str, CONFIG_FILES)) or default}: {error}")
layout = plan.layout
if workflow.modifier.path_modifier.replace_prefix(layout.index) != layout.index:
    sys.exit(f"{ERROR_PREFIX}module: jobs cannot follow a prefix. Set `results_dir` in its config.")
quote_interpreter()
allow_dates_ahead()
prepare_jobs(at_once=not is_dry and not Path(layout.root).exists())
if workflow.is_main_process and not is_dry:
    clear_after_kill(layout.root)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    dataset=one_of(plan.datasets),
    study=one_of(study_names()),
    recording=r"sub-[^/]+/(?:ses-[^/]+/)?eeg/[^/]+",
    key=r"[0-9a-f]+",
    source=r"[^/]+",
    subject=r"[^/]+",


def repeat_messages():
    """Snakemake's own output buries what the jobs had to say, so it is said again at the end."""
    for message in messages_since(layout.logs, STARTED):
        print(message, file=sys.stderr)


# Data sets and recordings


def dataset_of(wildcards):
    return plan.datasets[wildcards.dataset]


def recording_of(wildcards):
    return dataset_of(wildcards).recordings[wildcards.recording]


def published_parts(wildcards):
    """Every download that the registry lists for a recording, such as the .fdt of a .set."""
    dataset = dataset_of(wildcards)
    files = source_files(dataset.source).values()
    own = [f.name for f in files if f.url and f.recording.stem == wildcards.recording]
    return [layout.download.format(source=dataset.source, file=name) for name in own]


def datasets_with(key):
    """A wildcard constraint: the data sets whose registry entry has this key."""
    return one_of(name for name, dataset in plan.datasets.items() if key in dataset.about)


def bids_descriptions():
    made = [
        name for name, dataset in plan.datasets.items() if dataset.source and not dataset.archive
    ]
    extras = [str(file) for name in made for file in plan.datasets[name].extra_files]
    return expand(layout.bids_root_files, dataset=made) + extras


def about(wildcards, *keys):
    return {key: dataset_of(wildcards).about[key] for key in keys}


def simulation_settings(wildcards):
    return jobs.simulator_settings(dataset_of(wildcards), plan.seed)


def dataset_context(name):
    return jobs.context_of(plan.datasets[name])


# Stages that studies share, found by the key of their settings


def sharer(wildcards, stage):
    """Any analysis with these settings for the stage."""
    return plan.sharing(wildcards.dataset, stage, wildcards.key)[0]


def upstream(pattern, stage, of):
    """Input function: the file of an earlier `stage`, or none if the analysis skips that stage."""

    def path(wildcards):
        key = sharer(wildcards, of).keys.get(stage)
        return pattern.format(**{**wildcards, "key": key}) if key else []

    return path


def epochs_labels(wildcards):
    dataset = sharer(wildcards, "epochs").dataset
    return dataset.labels_of(recording_of(wildcards), by_response(dataset.states))


def files_in(*labels):
    return [file for own in labels for files in own["files"].values() for file in files]


def trial_labels(wildcards):
    return jobs.labels_for_trials(dataset_of(wildcards))


def trial_tables():
    timed = [name for name, dataset in plan.datasets.items() if dataset.trials is not None]
    return expand(layout.trials, dataset=timed)


def epochs_settings(wildcards):
    return jobs.settings_for_epochs(sharer(wildcards, "epochs"), recording_of(wildcards))


# Studies. A study's own rules have no {study} wildcard, and pass its name.


def analysis_of(wildcards, study=None):
    return plan.analyses[wildcards.dataset, study or wildcards.study]


def studies_using(rule):
    """A wildcard constraint: the studies that keep this generic rule."""
    return one_of(s for s in study_names() if not catalog.has_own_rule(catalog.describe(s), rule))


def stage_file(pattern, stage, study):
    """Input function: one recording's file of a shared stage, under this study's settings."""

    def path(wildcards):
        key = analysis_of(wildcards, study).keys.get(stage)
        return pattern.format(key=key, **wildcards) if key else []

    return path


def settings_for(study, *keys):
    """Params function: only these keys, so that a change to any other reruns nothing."""

    def settings(wildcards):
        analysis = analysis_of(wildcards, study)
        known = analysis.settings | {"seed": plan.seed, "states": list(analysis.dataset.states)}
        return {key: known[key] for key in keys or known}

    return settings


def each_recording(pattern, study=None):
    """Input function: one file for each recording that a study analyses."""

    def paths(wildcards):
        analysis = analysis_of(wildcards, study)
        names = {
            "dataset": wildcards.dataset,
            "study": analysis.study,
            "key": analysis.keys["epochs"],
        }
        return [pattern.format(recording=r.stem, **names) for r in analysis.dataset.all_analysed]

    return paths


def recording_names(wildcards):
    return [recording.name for recording in dataset_of(wildcards).all_analysed]


def outcome_files(study):
    """The outputs that every study's model rule has."""
    names = ("predictions.nc", "not_possible.tsv", "left_out.tsv")
    return {Path(name).stem: layout.result(name, study) for name in names}


def test_of(wildcards):
    return catalog.tests_of(wildcards.study)[wildcards.test]
