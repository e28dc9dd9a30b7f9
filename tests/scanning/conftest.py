import shutil

import pytest

from tests.scanning.sheets import make


@pytest.fixture(scope="session")
def printed_once(tmp_path_factory):
    make(folder := tmp_path_factory.mktemp("printed"))
    return folder


@pytest.fixture
def exam(printed_once, tmp_path):
    return shutil.copytree(printed_once, tmp_path / "exam")
