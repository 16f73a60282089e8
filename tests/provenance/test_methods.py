import json
import shlex
import tomllib

import pytest
import yaml

from tests.support.recordings import epochs_of, make_raw
from vigilance.config import catalog
from vigilance.config.plan import Plan
from vigilance.config.schema import study_names
from vigilance.project import ROOT
from vigilance.provenance.commands import command_for, run_options
from vigilance.provenance.methods import describe_methods
from vigilance.report.html import _environment
from vigilance.report.words import KINDS

CONFIGS = sorted((ROOT / "config").glob("*.yaml"))


@pytest.fixture(scope="module")
def record():
    return epochs_of(make_raw(["Fz", "Pz"], 4))[1]


def methods(records, study="theta_threshold", scored=KINDS, about=None, **settings):
    source = {
        "fuzzy_erp": "simulated-mackworth",
        "multimodal_alertness": "simulated-alertness",
    }.get(study, "simulated-theta")
    analysis = Plan({"datasets": {"d": {"source": source, "studies": {study: settings}}}}).analyses
    analysis, about = analysis["d", study], about or catalog.describe(study)
    context = {
        "study": about,
        "dataset": analysis.dataset.about,
        "settings": analysis.settings | {"seed": 7},
        "states": analysis.dataset.states,
        "corrections": analysis.dataset.corrections,
        "recordings": ["first", "second"],
        "results": {
            "exhibits": [{"name": name} for name in about["exhibits"]],
            "summary": {kind: {"value": 0.5} for kind in scored},
            "sham_state": "",
        },
    }
    found = describe_methods(context, records)
    return " ".join(found["paragraphs"]), " ".join(found["references"])


@pytest.mark.parametrize("study", study_names())
def test_every_study_has_a_text_that_cites_its_paper(record, study):
    has_paper = "paper_protocol" in catalog.describe(study)
    text, references = methods([record], study, KINDS if has_paper else ["subject"])
    assert "seed 7" in text and "1 recording left out" in text
    assert "None" not in text and "{" not in text
    assert catalog.describe(study).get("reference", "") in references


def test_the_text_follows_the_settings(record):
    changed = {
        "preprocess": {"highpass": 1.5, "filter_type": "butterworth"},
        "model": {"factor": 2},
    }
    plain, text = methods([record])[0], methods([record], **changed)[0]
    for phrase in ("high-pass filtered at 1.5 Hz with a Butterworth filter", "above 2 times"):
        assert phrase in text and phrase not in plain


def test_it_claims_only_what_ran(record):
    components = [{"removed": removed, "decided_by": "rule"} for removed in (True, False, False)]
    fitted = record | {"ica": {"skipped": "", "components": components}}
    text, references = methods([fitted], ica=True)
    assert "3 components a recording" in text and "removed 1" in text and "Ablin" in references
    assert "new sessions" in text
    text, references = methods([record | {"ica": {"skipped": "rank"}}], scored=["paper"], ica=True)
    assert "ICA was not possible in 1 recording" in text and "Ablin" not in references
    assert "held out" not in text


@pytest.mark.parametrize(
    "term", ["cross-validation", "leave-one-subject-out", "cross-subject", "negative control"]
)
def test_the_fields_terms_are_in_the_methods_the_report_and_the_docs(record, term):
    assert term in methods([record])[0]
    assert term not in methods([record], scored=["paper"])[0]
    assert term in _environment().get_template("parts.html.j2").module.glossary()
    for page in ("evaluation.md", "glossary.md"):
        assert term in (ROOT / "docs" / page).read_text("utf-8").lower()


def test_grouped_folds_are_not_called_leave_one_subject_out(record):
    people = [record | {"subject": name} for name in "abc"]
    assert "leave-one-subject-out" in methods(people, evaluation={"max_subject_folds": 3})[0]
    text = methods(people, evaluation={"max_subject_folds": 2})[0]
    assert "each of 2 groups" in text and "leave-one-subject-out" not in text


def test_a_study_needs_no_paper_and_no_sentences(record):
    about = {"summary": "Our own idea.", "exhibits": {}, "assumptions": []}
    text, _ = methods([record], scored=["subject"], about=about)
    assert "Our own idea." in text and "paper" not in text


@pytest.mark.parametrize("file", CONFIGS, ids=lambda file: file.name)
def test_the_resolved_config_plans_the_same_run(file):
    first = Plan(yaml.safe_load(file.read_text()))
    second = Plan(json.loads(json.dumps(first.config)))
    assert repr(second.config) == repr(first.config)  # Snakemake compares params as text


def test_a_command_survives_the_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = run_options([tmp_path / "my $lab.yaml"], {"seed": 3}) | {"folder": "it's; here"}
    assert shlex.split(command_for(command, "a.svg")) == [
        *("vigilance", "run", "it's; here/a.svg", "--force"),
        *("--configfile", "my $lab.yaml", "--config", "seed=3"),
    ]


def test_the_citation_file_is_in_step_with_pyproject():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
