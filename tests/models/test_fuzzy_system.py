import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vigilance.errors import InputError
from vigilance.models.fuzzy import infer
from vigilance.models.fuzzy_system import DEFAULT_SYSTEM, INPUTS, load_system

TEXT = re.sub(r" *#.*", "", DEFAULT_SYSTEM.read_text("utf-8"))
RULE = "    - {amplitude: low, latency: optimum, then: low}\n"


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    file = tmp_path_factory.mktemp("fuzzy") / "mine.yaml"

    def run(text, encoding="utf-8"):
        file.write_bytes(text.encode(encoding))
        return load_system(file)

    return run


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (RULE, "", "component: has a gap: no rule covers amplitude low with latency optimum"),
        (RULE, RULE * 2, "rules 1 and 2 overlap: both cover amplitude low with latency optimum"),
        ("then: none", "then: nome", "rule 1, then: unknown term 'nome'. Did you mean 'none'"),
        ("then: none", "then: [none, low]", "several conclusions"),
        ("then: none", "then: ", "needs a value"),
        ("step:", "stepp:", "Did you mean 'step'"),
        ("step: 0.05", "step: 0", "step: is 0"),
        ("step: 0.05", "step: 1e-8", "Choose from"),
        ("step: 0.05", "step: 0,05", "point for decimals"),
        ("[2, 5, 7]", "[2.5 7]", "blink_interval.terms.normal: .* Write 3 numbers"),
        ("[2, 5, 7]", "[2, nan, 7]", "Write 3 numbers"),
        ("[2, 5, 7]", "[5, 2, 7]", "no triangle"),
        ("[2, 5, 7]", "[2, 3, 4.5]", "blink_interval: no term covers 4.5 to 5"),
        ("[2, 5, 7]", "[4, 5, 7]", "no term covers 4\\. "),
        ("[2, 5, 7]", "[2, 50, 70]", "peaks outside the range"),
        ("[2, 5, 7]", "[2, 5, 7", r"line \d+: not valid YAML"),
        ("[0, 6]", "[6, 0]", "must rise"),
        ("medium: [2,", "middle: [2,", "share one rule table"),
        ("normal: [2", "fast: [2", r"line \d+: 'fast' is given twice"),
        ("  p300: *strength\n", "", "variables: lacks p300"),
    ],
)
def test_faults_are_named(load, old, new, message):
    with pytest.raises(InputError, match=rf"mine\.yaml.*{message}"):
        load(TEXT.replace(old, new, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("\0\1 binary data", "not text"),
        ("words", "must hold the keys"),
        ("[a]: b", "a key must be a name"),
        ("#" * 300_000, "larger than 256 KB"),
        ("[" * 10_000, "nested more than"),
        ("&a [*a]", "alias"),
        ("- &0 x\n" + "".join(f"- &{n + 1} [{f'*{n}, ' * 9}]\n" for n in range(12)), "alias"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_other_files_are_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_ways_of_typing_give_the_same_system(load):
    typed = TEXT.replace("[2, 5, 7]", "[2 5 7]").replace("high", "High").replace("    ", "\t")
    assert load(typed.replace("\n", "\r\n"), "utf-16") == load_system()


def test_a_term_may_be_called_no(load):
    assert "no" in load(TEXT.replace("none", "no")).variables["vigilance"].terms


@settings(max_examples=30)
@given(
    st.sampled_from([word.span() for word in re.finditer(r"[\w.]+", TEXT)]),
    st.sampled_from(
        ["", "0", "3", "7.77", "-1", "low", "[]", "{}", "[[1]]", "{a: b}", "*strength"]
    ),
)
def test_an_edited_file_is_refused_or_has_an_answer_everywhere(load, span, word):
    try:
        system = load(TEXT[: span[0]] + word + TEXT[span[1] :])
    except InputError as error:
        assert "mine.yaml" in str(error)
    else:
        rows = [[share * top for top in (6, 200, 20, 700, 10)] for share in (0, 0.3, 0.6, 1)]
        assert infer(system, pd.DataFrame(rows, columns=INPUTS)).values.vigilance.notna().all()
