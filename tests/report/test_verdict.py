import pytest

from vigilance.report.verdict import verdict


def score(value, half=0.05):
    return {"value": value, "ci_low": value - half, "ci_high": value + half, "chance": 0.5}


def judged(name):
    return score(0.8) | {"verdict": name, "p": 0.01, "why": "why"}


@pytest.mark.parametrize(
    ("others", "phrase"),
    [
        ({"subject": score(0.53)}, "new person it scores 53 %, which this data cannot tell"),
        ({"subject": score(0.45), "blocked": score(0.9)}, "45 %, which is no better than chance"),
        ({"session": score(0.8)}, "in a new session it scores 80 %, which is above chance"),
        ({"subject": score(0.45, half=0.2)}, "45 %, which this data cannot tell"),
        ({"sham": score(0.53, half=0.02)}, "53 %, which is near chance"),
        ({"subject": judged("holds")}, "which holds: it beats its null (p = 0.01), and why"),
        ({"subject": judged("confounded")}, "is confounded: it beats its null (p = 0.01), but why"),
        ({"subject": judged("not_shown")}, "80 %, which this data cannot tell from its null"),
        ({"subject": judged("not_shown") | {"people_needed": 6}}, "cannot tell, having why"),
        ({"subject": judged("holds") | {"forced": 0.9}}, "80 % (90 % when it must answer)"),
        ({"sham": score(0.93)}, "no evidence that it measures vigilance"),
        ({"sham": score(0.7)}, "may owe much to leakage or drift"),
        ({"sham": score(0.5)}, "meaningless labels score 50 %, which is no better than chance"),
        ({}, "no test on unseen data was possible"),
    ],
)
def test_the_sentence_follows_the_numbers(others, phrase):
    assert phrase in verdict({"paper": score(0.95)} | others).replace("\u00a0", " ")


@pytest.mark.parametrize("within_person", [False, True])
def test_a_within_person_method_is_judged_there_first(within_person):
    scores = {"paper": score(0.95), "blocked": judged("holds"), "subject": judged("not_shown")}
    sentence = verdict(scores, within_person)
    assert (sentence.index("Within a person") < sentence.index("new person")) == within_person
