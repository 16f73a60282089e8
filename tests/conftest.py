import os
import shutil
import signal
import tempfile
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import deprecations

LSL_SETTINGS = (
    "[multicast]\nResolveScope = machine\n[ports]\nIPv6 = disable\n[lab]\nSessionID = {}\n"
)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def pytest_configure(config):
    folder = tempfile.TemporaryDirectory(prefix="deprecations-")
    config.add_cleanup(folder.cleanup)
    os.environ[deprecations.LOG_VARIABLE] = str(Path(folder.name, "noted"))
    paths = [str(Path(__file__).parent / "support" / "startup"), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    deprecations.watch()
    # A shell's background job ignores Ctrl-C, and so would every program that a test interrupts.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Also for those that arose in the test's fixtures, or in the jobs of a workflow."""
    log = Path(os.environ[deprecations.LOG_VARIABLE])
    try:
        result = yield
    finally:
        noted = deprecations.taken_from(log)
    if noted:
        pytest.fail("\n".join(["Our code uses what is deprecated:", *noted]), pytrace=False)
    return result


def pytest_collection_modifyitems(items):
    """The slow files go first, so that no core idles at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _without_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _without_skip((yield), collector.config)


def _without_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"skipped, with --no-skips: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def mirror():
    """The folder of real recordings."""
    folder = os.environ.get("VIGILANCE_MIRROR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real recordings: set VIGILANCE_MIRROR to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        pytest.skip("needs Chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=quiet)


@pytest.fixture(scope="session")
def lsl_settings(tmp_path_factory):
    """On this machine only, and blind to the streams of any other test process."""
    file = tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    file.write_text(LSL_SETTINGS.format(uuid.uuid4().hex))
    return file


@pytest.fixture
def local_lsl(lsl_settings, monkeypatch):
    """For every test that touches LSL, whose first use fixes the settings of a process."""
    from vigilance.live import lsl

    monkeypatch.setenv("LSLAPICFG", str(lsl_settings))
    monkeypatch.delenv("VIGILANCE_TOKEN", raising=False)
    lsl.configure(machine_only=False)
