from itertools import product

import numpy as np
import pandas as pd
import pytest
import skfuzzy
from hypothesis import given
from hypothesis import strategies as st
from skfuzzy import control

from vigilance.models.fuzzy import infer, membership, rule_matrix
from vigilance.models.fuzzy_system import DEFAULT_SYSTEM, INPUTS, load_system

SYSTEM = load_system()
GRADES = ["absent", "low", "moderate", "high"]
# Fig. 9, right, written out again: a row per grade of ERP, for fast, normal and slow blinking.
VIGILANCE = [["none"] * 3, ["none", "low", "low"], *[["low", "moderate", "high"]] * 2]


def run(*rows, system=SYSTEM):
    return infer(system, pd.DataFrame(rows, columns=INPUTS))


@pytest.mark.parametrize(
    ("inputs", "n100", "p300", "vigilance"),
    [
        # Each input at the peak of one term gives the peak of one conclusion.
        ((-6, 100, 20, 312, 10), 10, 10, 10),
        ((-2, 100, 5, 312, 5), 6, 6, 6),
        ((0, 70, 0, 700, 10), 0, 0, 0),
        ((-6, 200, 0, 312, 0), 6, 2.2, 2.2),
        # P300 high at (13 - 6) / 14 = 0.5, flat from 9 to 10: 9.5. That is high at 0.75, and slow
        # holds at (7 - 5) / 5 = 0.4, so vigilance is flat from 8.8 to 10.
        ((0, 70, 13, 312, 7), 0, 9.5, 9.4),
        # N100 medium at 0.5, so moderate is flat from 4.75 to 7.5. Fast holds at 0.75, so low is
        # flat from 1.65 to 2.9.
        ((-3, 100, 0, 200, 1), 6.125, 0, 2.275),
    ],
)
def test_cases_worked_by_hand(inputs, n100, p300, vigilance):
    found = run(inputs).values.loc[0, ["n100", "p300", "vigilance"]]
    assert found.tolist() == pytest.approx([n100, p300, vigilance])


def test_a_tie_takes_the_mean_over_both_plateaus():
    # At 20 / 7 s, fast and normal both hold at 2 / 7.
    low, moderate = np.arange(13, 85) * 0.05, np.arange(85, 163) * 0.05
    found = run((-6, 100, 20, 312, 20 / 7))
    assert found.values.vigilance[0] == pytest.approx(np.r_[low, moderate].mean())
    assert set(found.fired.query("stage == 'vigilance' and decisive").then) == {"low", "moderate"}


def test_the_rules_that_fired_are_kept():
    fired = run((-3, 100, 0, 200, 1)).fired.query("stage == 'n100'")
    assert fired.drop(columns=["segment", "stage"]).to_numpy().tolist() == [
        ["n100_amplitude medium, n100_latency optimum", "moderate", 0.5, True],
        ["n100_amplitude high, n100_latency optimum", "high", pytest.approx(1 / 7), False],
    ]


def test_clipping_is_counted_but_not_for_a_segment_without_blinks():
    found = run((-9, 100, -2, 312, 30), (-6, 100, 0, 312, np.inf))
    assert found.values.clipped.tolist() == [3, 0]
    assert found.values.clipped_inputs[0] == "n100_amplitude, p300_amplitude, blink_interval"
    assert found.values.vigilance.tolist() == [10, 10]


def test_a_missing_input_is_a_reason_and_the_rest_runs():
    found = run((-6, 100, np.nan, 312, 5), (-6, 100, 20, 312, 5)).values
    assert found.reason.tolist() == ["no p300_amplitude", ""]
    assert found.vigilance.isna().tolist() == [True, False]
    assert run().values.empty


@given(st.tuples(*[st.floats(allow_nan=False) | st.floats(0, 12)] * 5))
def test_every_input_has_an_answer_and_a_deciding_rule(inputs):
    found = run(inputs)
    assert 0 <= found.values.vigilance[0] <= 10
    assert found.fired.groupby("stage").decisive.any().tolist() == [True] * 3


def test_an_edited_file_changes_the_answer(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text(
        DEFAULT_SYSTEM.read_text("utf-8").replace("3.5, 6, 9", "3.5, 6.123, 9"), "utf-8"
    )
    assert run((-2, 100, 5, 312, 5), system=load_system(file)).values.vigilance[0] == 6.123


def test_what_the_pictures_show():
    assert rule_matrix(SYSTEM.tables["vigilance"]).to_numpy().tolist() == VIGILANCE
    found = membership(SYSTEM.variables["blink_interval"], [3])
    assert found.loc[3].to_dict() == pytest.approx({"fast": 1 / 4, "normal": 1 / 3, "slow": 0})


def controller(inputs, output, conclusion):
    """skfuzzy.control's own system. `conclusion` takes the position of each input's term."""

    def variable(kind, name):
        given = SYSTEM.variables[name]
        made = kind(np.arange(round(given.low * 20), round(given.high * 20) + 1) / 20, name)
        for term, corners in given.terms.items():
            made[term] = skfuzzy.trimf(made.universe, corners)
        return made

    target = variable(control.Consequent, output)
    target.defuzzify_method = "mom"
    sources = [variable(control.Antecedent, name).terms.values() for name in inputs]
    conditions = {}
    for pairs in product(*map(enumerate, sources)):
        positions, terms = zip(*pairs, strict=True)
        conditions.setdefault(conclusion(*positions), []).append(np.bitwise_and.reduce(terms))
    rules = [control.Rule(np.bitwise_or.reduce(c), target[then]) for then, c in conditions.items()]
    simulation = control.ControlSystemSimulation(control.ControlSystem(rules), cache=False)

    def compute(table):
        simulation.inputs({name: table[name].to_numpy() for name in inputs})
        simulation.compute()
        return simulation.output[output]

    return compute


@pytest.fixture(scope="module")
def everywhere():
    """Every corner of the input space, and 2000 points spread through it."""
    ranges = np.array([(SYSTEM.variables[n].low, SYSTEM.variables[n].high) for n in INPUTS])
    inside = np.random.default_rng(0).uniform(*ranges.T, (2000, len(INPUTS)))
    inputs = pd.DataFrame([*product(*ranges), *inside], columns=INPUTS)
    found = infer(SYSTEM, inputs)
    return inputs.join(found.values), found.fired


# skfuzzy.control adds the ends of each plateau to the grid, which moves a mean by under a step.
@pytest.mark.filterwarnings("ignore::DeprecationWarning:skfuzzy")
@pytest.mark.parametrize("name", ["n100", "p300"])
def test_level_one_agrees_with_skfuzzy_control(everywhere, name):
    table, fired = everywhere
    inputs = [f"{name}_amplitude", f"{name}_latency"]
    theirs = controller(inputs, name, lambda size, time: GRADES[size + (time == 1)])(table)
    assert np.abs(table[name] - theirs).max() < SYSTEM.step
    assert fired[fired.stage == name].rule.nunique() == 9


@pytest.mark.filterwarnings("ignore::DeprecationWarning:skfuzzy")
def test_level_two_agrees_with_skfuzzy_control(everywhere):
    table, fired = everywhere
    inputs = ["n100", "p300", "blink_interval"]
    theirs = controller(inputs, "vigilance", lambda n, p, blink: VIGILANCE[max(n, p)][blink])(table)
    assert np.abs(table.vigilance - theirs).max() < SYSTEM.step
    assert fired[fired.stage == "vigilance"].rule.nunique() == 48
