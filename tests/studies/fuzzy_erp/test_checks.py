import pytest

from vigilance.config.plan import Plan
from vigilance.errors import InputError
from vigilance.models.fuzzy_system import DEFAULT_SYSTEM


def plan(source="simulated-mackworth", **options):
    config = {"datasets": {"d": {"source": source, "studies": {"fuzzy_erp": options}}}}
    return Plan(config).analyses["d", "fuzzy_erp"].settings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": {"target": "targett"}}, "events.target.*Did you mean 'target'"),
        ({"events": {"response": "key"}}, "events.response: no event is named 'key'"),
        ({"events": {"nontarget": "target"}}, "both target and nontarget"),
        ({"epochs": {"events": ["response"]}}, "takes them from `events.target`"),
        ({"events": {"nontarget": None}, "erp": {"waveform": "difference"}}, "needs non-targets"),
        ({"erp": {"p300": {"window": [200, 700]}}}, "p300.window.*in seconds"),
        ({"behaviour": {"window": [1, 0.1]}}, "Swap them"),
        ({"model": {"vigilance_levels": [8, 5, 1.5]}}, "Sort them"),
        ({"model": {"system": "absent.yaml"}}, "there is no file 'absent.yaml'"),
    ],
)
def test_a_faulty_setting_is_named(options, message):
    with pytest.raises(InputError, match=message):
        plan(**options)


def test_a_rule_table_with_a_gap_is_refused_before_any_job(tmp_path):
    lines = DEFAULT_SYSTEM.read_text("utf-8").splitlines()
    file = tmp_path / "mine.yaml"
    file.write_text("\n".join(line for line in lines if "{erp: absent" not in line), "utf-8")
    with pytest.raises(InputError, match=r"mine\.yaml.*absent"):
        plan(model={"system": str(file)})


def test_presses_are_optional_and_epochs_follow_the_event_names():
    assert plan("muse-p300", events={"nontarget": None})["epochs"]["events"] == ["target"]
