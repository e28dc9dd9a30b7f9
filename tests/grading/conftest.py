import pytest

from tests.grading.exam import Exam
from tests.grading.room import Room


@pytest.fixture
def exam(tmp_path):
    return Exam(tmp_path)


@pytest.fixture
def room(tmp_path):
    return Room(tmp_path)
