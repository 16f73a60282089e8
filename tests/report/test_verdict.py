import pytest

from vigilance.report.verdict import verdict


def score(value, half=0.05):
    return {"value": value, "ci_low": value - half, "ci_high": value + half, "chance": 0.5}


@pytest.mark.parametrize(
    ("others", "phrase"),
    [
        ({"subject": score(0.53)}, "new person it scores 53 %, which this data cannot tell"),
        ({"subject": score(0.45), "blocked": score(0.9)}, "45 %, which is no better than chance"),
        ({"session": score(0.8)}, "in a new session it scores 80 %, which is above chance"),
        ({"sham": score(0.93)}, "no evidence that it measures vigilance"),
        ({"sham": score(0.7)}, "may owe much to leakage or drift"),
        ({"sham": score(0.5)}, "meaningless labels score 50 %, which is no better than chance"),
        ({}, "no test on unseen data was possible"),
    ],
)
def test_the_sentence_follows_the_numbers(others, phrase):
    assert phrase in verdict({"paper": score(0.95)} | others).replace("\u00a0", " ")
