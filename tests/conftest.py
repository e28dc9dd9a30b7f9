"""Seeds property tests, and skips the tests whose tools are missing, unless told not to."""

import os
import shutil

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

TOOLS = {"tex": "pdflatex", "chromium": "chromium", "poppler": "pdftoppm"}


def pytest_configure(config):
    for mark, tool in TOOLS.items():
        config.addinivalue_line("markers", f"{mark}: needs {tool}")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """What sympy derives is kept apart from the user's cache."""
    os.environ["PIGNON_CACHE"] = str(tmp_path_factory.mktemp("cache"))


def pytest_runtest_setup(item):
    for mark, tool in TOOLS.items():
        if item.get_closest_marker(mark) and not shutil.which(tool):
            pytest.skip(f"needs {tool}, which is not installed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("PIGNON_NO_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"skipped while PIGNON_NO_SKIP is set: {report.longrepr}"
    return report
