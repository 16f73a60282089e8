"""Does it follow performance? Through the whole workflow, with alpha before slow responses."""

import pytest

from tests.support.browser import check_report
from tests.support.trials import task_config, write_task
from tests.support.workflow import run_workflow
from vigilance.io.tsv import read_tsv


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracking")
    for subject in ("01", "02"):
        write_task(folder / "bids", subject, alpha_uv=15)
    quick = {"features": {"window": 2}, "evaluation": {"permutations": 19}}
    config = task_config(folder / "bids", {"calibrated": quick})
    config["datasets"]["timed"] = config["datasets"]["lab"] | {
        "states": {"early": {"minutes": [0, 2]}, "late": {"minutes": [2, None]}},
        "studies": {"multimodal_alertness": {"features": {"window": 2}}},
    }
    run_workflow(folder, config)
    return folder / "results"


def test_planted_alpha_is_followed_by_a_fitted_and_an_unfitted_method(results):
    verdicts = read_tsv(results / "report/verdicts.tsv").set_index(["evaluation", "study"])
    assert verdicts.loc["tracking", "verdict"].tolist() == ["holds", "holds"]
    assert len(verdicts) == 8
    overview = read_tsv(results / "report/overview.tsv").query("kind == 'tracking'")
    assert (overview["value"] > 0.6).all() and set(overview["metric"]) == {"r_reaction_time"}


def test_every_trial_after_the_calibration_has_a_value(results):
    course, trials = (
        read_tsv(results / f"lab/{n}.tsv") for n in ("calibrated/time_course", "trials")
    )
    assert list(course)[:4] == ["subject", "recording", "time", "value"]
    later = trials[trials["onset"] >= course["time"].min()]
    assert course["time"].tolist() == later["onset"].tolist() and later["state"].isna().any()


def test_older_queries_match_no_tracking_row(results):
    scores = read_tsv(results / "lab/calibrated/scores.tsv")
    assert ((scores["evaluation"] == "tracking") == scores["metric"].str.startswith("r_")).all()
    assert len(scores.query("metric == 'r_reaction_time'")) == 3


def test_the_pages(results, browser):
    pages = check_report(browser, results / "report")
    assert pages["index.html"].count("Follows performance: Holds") == 2
    assert "no decrement to detect" in pages["timed/multimodal_alertness/index.html"]
    page = pages["lab/calibrated/index.html"]
    assert "It follows response speed" in page and "circular shifts" in page
    assert "no decrement to detect" not in page
