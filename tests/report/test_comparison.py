import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from vigilance.evaluation.scores import mean_with_interval
from vigilance.report.comparison import by_dataset, score_rows, standings
from vigilance.report.paired_tests import paired_tests
from vigilance.report.rule_graph import lay_out
from vigilance.report.verdict import own_verdict
from vigilance.report.words import KINDS

GOOD = {"01": 0.8, "02": 0.71, "03": 0.75, "04": 0.9}
POOR = {"04": 0.62, "03": 0.4, "02": 0.55, "05": 0.45}
STATES = {"lab": ["rest", "work"], "sim": ["rest", "work"]}


def analysis(study, dataset="lab", chance=0.5, question="", verdicts=None, **people):
    scores = {
        kind: mean_with_interval(np.array(list(own.values()))) | {"chance": chance}
        for kind, own in people.items()
    }
    for kind, name in (verdicts or {}).items():
        scores[kind] |= {"verdict": name, "p": 0.01, "why": "why"}
    names = {"study": study, "title": study, "dataset": dataset, "question": question}
    summary = {kind: {"reason": "it is short"} for kind in KINDS} | scores
    return names | {
        "simulated": dataset == "sim",
        "cautions": [],
        "summary": summary,
        "people": people,
    }


def test_people_are_paired_by_name_and_the_tests_adjusted_together():
    analyses = [
        analysis("poor", subject=POOR, blocked=GOOD, paper=GOOD),
        analysis("good", subject=GOOD, blocked=dict.fromkeys(GOOD, 0.77), paper=POOR),
    ]
    table = paired_tests(analyses, STATES).set_index("evaluation")
    expected = stats.ttest_rel([0.71, 0.75, 0.9], [0.55, 0.4, 0.62])
    row = table.loc["subject"]
    assert list(table.index) == ["subject", "blocked"]
    assert (row["first"], row["second"], row["n"]) == ("good", "poor", 3)
    assert (row["statistic"], row["p"]) == pytest.approx(tuple(expected))
    assert row["p_adjusted"] == pytest.approx(2 * expected.pvalue)


@pytest.mark.parametrize("other", [{"dataset": "sim"}, {"chance": 1 / 3}, {"question": "what"}])
def test_methods_with_different_jobs_are_not_paired(other):
    analyses = [analysis("good", subject=GOOD), analysis("poor", subject=POOR, **other)]
    assert paired_tests(analyses, STATES).empty


def test_standings_follow_the_verdicts_on_recorded_data():
    analyses = [
        analysis("untested", paper=GOOD),
        analysis("leaky", subject=POOR, paper=GOOD, sham=GOOD, verdicts={"subject": "not_shown"}),
        analysis("leaky", "sim", subject=GOOD, verdicts={"subject": "holds"}),
        analysis("high", subject=GOOD, verdicts={"subject": "confounded"}),
        analysis("sound", subject=POOR, verdicts={"subject": "holds"}) | {"sees": "sees 30 s"},
    ]
    found = standings(analyses)
    assert [(method["study"], method["grade"]) for method in found] == [
        ("sound", "Holds"),
        ("high", "Confounded"),
        ("leaky", "Not shown"),
        ("untested", "Not tested"),
    ]
    assert ["sham labels" in method["grounds"] for method in found] == [False, False, True, False]
    assert "It sees 30 s" in found[0]["grounds"]
    assert [a["study"] for a in by_dataset(analyses)["lab"]] == [m["study"] for m in found]


def test_methods_that_ask_something_else_are_ranked_on_following_performance():
    def asking(verdict):
        score = {"value": 0.3, "n": 6, "verdict": verdict, "metric": "r_rating"}
        return analysis(verdict, question="what", paper=GOOD) | {"tracking": {"score": score}}

    plain = analysis("plain", subject=GOOD, verdicts={"subject": "confounded"})
    analyses = [asking("not_shown"), plain, asking("holds")]
    found = standings(analyses)
    assert [method["study"] for method in found] == ["holds", "plain", "not_shown"]
    assert found[0]["question"] == "Follows performance" and "0.30 on lab" in found[0]["grounds"]
    assert score_rows(analyses).query("kind == 'tracking'")["value"].count() == 2


def test_a_within_person_method_is_graded_there_first():
    verdicts = {"subject": "not_shown", "blocked": "holds"}
    own = analysis("own", subject=POOR, blocked=GOOD, verdicts=verdicts)
    grades = [standings([own | {"within_person": within}])[0]["grade"] for within in (True, False)]
    assert grades == ["Holds", "Not shown"]


def test_sham_labels_count_against_a_study_without_a_paper():
    for sham, warned in ((GOOD, True), (POOR, False)):
        (method,) = standings([analysis("own", subject=GOOD, sham=sham)])
        assert ("Sham labels score above chance" in method["grounds"]) == warned


def test_a_study_without_a_paper_opens_with_its_strictest_score():
    summary = analysis("own", blocked=GOOD, subject=POOR, sham=POOR)["summary"]
    sentence = own_verdict({kind: score for kind, score in summary.items() if "value" in score})
    assert sentence.startswith("On a new person") and "cannot tell from chance" in sentence
    assert "paper" not in sentence


def reachable(edges):
    found = set(edges)
    while more := {(a, d) for a, b in found for c, d in found if b == c} - found:
        found |= more
    return found


@given(st.sets(st.tuples(st.integers(0, 7), st.integers(0, 7))), st.permutations(range(8)))
def test_the_drawn_graph_says_what_the_rules_say(pairs, order):
    edges = {(str(a), str(b)) for a, b in pairs if a < b}
    rules = [
        {"rule": name, "jobs": 1, "needs": sorted(a for a, b in edges if b == name)}
        for name in map(str, order)
    ]
    nodes = lay_out(rules)
    drawn = {(node["rule"], nodes[row]["rule"]) for node in nodes for row in node["feeds"]}
    assert reachable(drawn) == reachable(edges)
    for node in nodes:  # lines run downwards, and through no other rule's dot
        assert all(row > node["row"] for row in node["feeds"])
        passed = nodes[node["row"] + 1 : max(node["feeds"], default=0)]
        assert all(other["lane"] != node["lane"] for other in passed)
