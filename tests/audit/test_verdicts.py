"""The verdict follows from the printed rounding."""

from decimal import ROUND_DOWN, Decimal
from operator import truediv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from vigilance.audit.claim import AGREES, CUT_OFF, DIFFERS, beside, check
from vigilance.audit.rounding import Formula, exact, printed
from vigilance.audit.summaries import mean, paired_p

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("stated", "value", "verdict"),
    [
        ("0.098", 0.0984, AGREES),
        ("0.098", 0.0986, DIFFERS),
        ("0.0980", 0.0984, DIFFERS),
        ("86.36%", 86.365, AGREES),
        ("86.37%", 86.365, AGREES),
        ("0.0102**", 0.0471, DIFFERS),
        ("-0.27", -0.274, AGREES),
        ("-0.27", 0.27, DIFFERS),
        ("< 0.001", 0.00099, AGREES),
        ("< 0.001", 0.001, DIFFERS),
        ("> 20", 20, DIFFERS),
        ("50 to 80", 79.9, AGREES),
        ("50 to 80", 80.82, DIFFERS),
        ("11", 11.62, DIFFERS),
        ("around 11%", 11.62, AGREES),
        ("around 11%", 12.1, DIFFERS),
        ("close to 90", 94, AGREES),
        ("close to 90", 85, DIFFERS),
        ("approximately 6000", 6250, AGREES),
        ("about -0.3", -0.38, AGREES),
        ("about -0.3", 0.3, DIFFERS),
        ("8", 8.4, AGREES),
        (printed("8", decimals=3), 8.4, DIFFERS),
        (exact(8), 8.4, DIFFERS),
    ],
)
def test_the_last_printed_digit_decides(stated, value, verdict):
    assert check("", stated, value).verdict == verdict


@pytest.mark.parametrize("text", ["", "about", "maybe 3", "1,5", "nan", "8±2"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="is not a number"):
        printed(text)


def test_a_failed_computation_gets_no_verdict():
    with pytest.raises(ValueError, match="Table 9"):
        check("Table 9", "1.0", float("nan"))


def test_coarse_inputs_widen_what_agrees():
    assert check("", "0.1637", Formula(np.square, "0.40")).verdict == AGREES
    assert check("", "0.1637", Formula(np.square, "0.400")).verdict == DIFFERS
    assert Formula(np.square, "-0.40").range == pytest.approx((0.395**2, 0.405**2))


def test_the_range_of_many_inputs_holds_nearly_all_true_means():
    low, high = Formula(mean, *["90"] * 10).range
    true = np.random.default_rng(0).uniform(89.5, 90.5, (20_000, 10)).mean(axis=1)
    assert ((true > low) & (true < high)).mean() > 0.998
    assert high - low < 0.7  # the worst case is 1


@quick
@given(st.floats(1, 100), st.floats(10, 100), st.integers(1, 4))
def test_honest_rounding_always_agrees(first, second, decimals):
    inputs = (f"{value:.{decimals}f}" for value in (first, second))
    assert check("", f"{first / second:.3f}", Formula(truediv, *inputs)).verdict == AGREES


@quick
@given(st.floats(0.1, 1), st.sampled_from([1, -1]))
def test_cut_off_digits_are_named(size, sign):
    r = str(Decimal(sign * size).quantize(Decimal("0.01"), ROUND_DOWN))
    claim = check("", f"{size**2:.4f}", Formula(np.square, r), why="Another cause.")
    assert claim.verdict == AGREES or claim.note.endswith(CUT_OFF)


def test_a_hedge_widens_an_input_and_is_not_taken_for_cut_off_digits():
    assert Formula(float, "about 6000").range == pytest.approx((5700, 6300))
    assert check("", "6200", Formula(float, "about 6000")).verdict == AGREES
    assert CUT_OFF not in check("", "6500", Formula(float, "about 6000")).note
    assert CUT_OFF not in check("", "around 11", 12.5).note


def test_a_cause_is_offered_only_for_a_difference():
    assert check("", "1.0", 1.0, "Note.", "Cause.").note == "Note."
    assert check("", "1.0", 0.9, "Note.", "Cause.").note == "Note. Cause."
    assert check("", "1.0", 1.09, why="Cause.").note == CUT_OFF


def test_p_from_a_summary_is_that_of_the_sample():
    sample = np.array([1.0, 4, -2, 3, 7, 2])
    found = paired_p(lambda *given: given, 6, f"{sample.mean():.6f}", f"{sample.std(ddof=1):.6f}")
    expected = stats.ttest_1samp(sample, 0).pvalue
    assert [found.value, *found.range] == pytest.approx([expected] * 3, rel=1e-5)


def test_shown_values_keep_the_digits_that_decide():
    cases = [("< 0.001", 0.0010735), ("0.0003", 3.75e-6), ("1024", 1920), ("9.94", 9.925)]
    assert [beside(*case) for case in cases] == ["0.00107", "3.75e-06", "1920", "9.925"]
