import calendar
import gc
import os
import signal
import threading
from functools import cache
from pathlib import Path

import pytest
import typer
from filelock import FileLock
from hypothesis import HealthCheck, Phase, settings

from discmaker.support import clock
from discmaker.support.cores import collect_rarely
from discmaker.support.workers import ENVIRONMENT
from tests.outside import TODAY

# Numba checks no bounds unless told to. support/test_jit.py runs each kernel without, as users do.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parent.parent / ".numba_cache")
# A shell starts background jobs with Ctrl-C ignored, which the tests' children would inherit.
if threading.current_thread() is threading.main_thread():
    signal.signal(signal.SIGINT, signal.default_int_handler)
# No result may vary with the calendar. Children date their discs by the variable.
clock.today = lambda: TODAY
os.environ["SOURCE_DATE_EPOCH"] = str(calendar.timegm(TODAY.timetuple()))
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each child compiles the package anew
# The tests' processes do the work of workers and commands, so they are tuned as those are.
os.environ |= ENVIRONMENT
collect_rarely()
# Or Typer makes its parser again for each command line, which takes longer than most commands.
typer.main.get_command = cache(typer.main.get_command)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    phases=(Phase.explicit, Phase.generate, Phase.shrink),
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=2_000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


def pytest_collection_finish():
    gc.freeze()  # the libraries and the tests last to the end, and need no searching for garbage


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"no test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """The indexes of single discs stay out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def week_disc(tmp_path_factory):
    """The image of the real batch, in its series. All processes share it, so never change it."""
    from tests import made, outside

    inputs, own = outside.shared("data/week"), tmp_path_factory.getbasetemp()
    series = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "real-week"
    with FileLock(series.with_suffix(".lock")):
        if not series.exists():
            made.build(inputs, series, title="PatFacs")
    return series / "PATFACS_2026_1.iso"


@pytest.fixture(scope="session", autouse=True)
def _drawing():
    """Drawing labels is most of a tiny build's time, so it is put aside, for fixtures too."""
    from discmaker.publishing.label import Label

    real, Label.pdf = Label.pdf, lambda label: (b"%PDF-", [])
    return Label, "pdf", real


@pytest.fixture(autouse=True)
def _labels(request, _drawing, monkeypatch):
    if request.node.get_closest_marker("labels"):
        monkeypatch.setattr(*_drawing)


@pytest.fixture(scope="session")
def good_discs(tmp_path_factory):
    """By profile: two documents of three pages, each page of several sectors."""
    from tests import made

    folder = tmp_path_factory.mktemp("good")
    batch = made.batch(folder / "in", "EP0443813A1", "EP0443815A1", pages=3, noise=0.05)
    (batch / "r.csv").write_text("id,title,claims_pages\nEP443813A1,One,2\nEP443815A1,Two,3")
    made.tiff(folder / "a3/EP0443813A1.tif", made.pixels(1, 1654, 1169), dpi=100)
    (folder / "a3/r.csv").write_text("id,title\nEP443813A1,Plan")
    return {
        profile: made.build(inputs, folder / profile, profile=profile, cumulative=True)
        .discs[0]
        .path
        for profile, inputs in (("st40", batch), ("uspto", batch), ("st40-s33", folder / "a3"))
    }


@pytest.fixture
def good(good_discs):
    return good_discs["st40"]


@pytest.fixture
def patient(good):
    from tests.patient import Patient

    return Patient(good)


@pytest.fixture(scope="session")
def cases_disc(tmp_path_factory):
    from tests.searching import cases

    return cases.disc(tmp_path_factory.mktemp("cases"))


@pytest.fixture(scope="session")
def text_cases_disc(tmp_path_factory):
    from tests.searching import cases

    return cases.text_disc(tmp_path_factory.mktemp("text-cases"))


@pytest.fixture(scope="session")
def coverage_disc(tmp_path_factory):
    from tests.searching import covered

    return covered.disc(tmp_path_factory.mktemp("coverage"))
