import pytest

from tests.support import run, run_json


@pytest.fixture
def examples(tmp_path):
    assert run("example", tmp_path).exit_code == 0
    return tmp_path


@pytest.mark.parametrize("name", ["kinematics", "gear-geometry", "reducer-design"])
def test_an_example_exam_is_made_without_a_warning(examples, name):
    options = ("--roster", examples / "class.csv", "--engine", "none", "--seed", "demo")
    result = run("make", examples / f"{name}.toml", *options, "--out", examples / name)
    assert result.exit_code == 0 and "Warning" not in result.stderr


def test_the_example_answers_belong_to_the_demo(examples):
    """If this fails, write them again with tests.simulated_class."""
    options = ("--roster", examples / "class.csv", "--engine", "none", "--seed", "demo")
    run("make", examples / "kinematics.toml", *options, "--out", examples / "test")
    results = run_json("grade", examples / "test", examples / "class-answers.csv")
    marks = [student["mark"] for student in results["students"] if student["status"] == "graded"]
    assert (len(marks), results["problems"]) == (29, [])
    assert sum(marks) / len(marks) > 10  # on other copies' values they would earn next to nothing


def test_an_edited_example_is_not_overwritten(examples):
    (examples / "class.csv").write_text("Nom\nMoi", encoding="utf-8")
    assert run("example", examples).exit_code == 2
    assert (examples / "class.csv").read_text(encoding="utf-8") == "Nom\nMoi"


def test_the_authoring_examples_come_with_their_images(examples):
    assert run("solve", examples / "authoring/crank-slider.toml").exit_code == 0
