import pytest


@pytest.fixture(autouse=True)
def on_this_machine(local_lsl):
    pass
