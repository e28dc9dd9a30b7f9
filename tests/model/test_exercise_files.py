import pytest
from PIL import Image

from tests.model.own_exercise import answers_of, write_exercise
from tests.support import record_of, run, run_json

GEAR = {
    "laws": ["d = m*Z"],
    "givens": {"m": "2 mm", "Z": "range = [17, 400]"},
    "questions": {"d": "mm"},
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"laws": ["d = m*z"]}, "laws[0]: unknown symbol 'z'"),
        ({"laws": ["d = m*m*Z"]}, "laws[0]: dimension error"),
        ({"laws": ["pitch_diametre"]}, "Did you mean 'pitch_diameter'?"),
        ({"laws": ["pitch_diameter(q=d)"]}, "has no symbol 'q'"),
        ({"laws": ["d = modules.m"]}, "is used as a number"),
        ({"laws": ["d = next(moduls.m, m*Z)"]}, "Did you mean 'modules'?"),
        ({"questions": {"d": "mmm"}}, "questions.d: unknown unit 'mmm'"),
        (
            {"questions": {"d": 'unti = "mm"'}},
            "questions.d: unknown key 'unti'. Did you mean 'unit'?",
        ),
        (
            {"questions": {"d": 'unit = "mm", points = "two"'}},
            "questions.d.points: expected a number",
        ),
        ({"questions": {"m": "mm"}}, "'m' is declared twice"),
        ({"givens": {"m": "2 mm", "Z": "range = [30, 17]"}}, "givens.Z: the range is reversed"),
        ({"givens": {"m": "2 mm", "Z": "range = [1.5, 3]"}}, "needs a step"),
        ({"givens": {"m": "2 mm", "Z": "value = nan"}}, "givens.Z.value"),
        ({"givens": {"m": "2 mm", "Z": 'formula = "d/m"'}}, "worked out from each other"),
        ({"givens": {"m": "2 mm", "Z": "value = 3, hidden = true"}}, "hidden"),
        ({"top": 'text = "Coût : 5 $"'}, "text: a $ is never closed"),
        ({"top": 'text = "Il vaut {d}."'}, "{d} is not a printed given"),
        ({"top": 'constraints = ["d < 300"]'}, "constraints[0]: dimension error"),
        ({"top": 'figure = "spur-geometry"'}, "needs 'Z1'"),
        ({"top": 'figure = "../secret.png"'}, "outside the exercise's folder"),
        ({"top": 'figure = "own.toml"'}, "not a PNG or JPEG"),
        ({"top": "format = 4"}, "Upgrade Pignon"),
        ({"top": "text = «Bonjour»"}, "not valid TOML"),
        ({"rest": '[mistakes.x]\nlaw = "m = d/Z"\nfr = "Non."'}, "mistakes.x: a mistake must"),
    ],
)
def test_errors_name_the_file_the_key_and_the_cause(tmp_path, change, message):
    path = write_exercise(tmp_path, **GEAR | change)
    result = run("solve", path)
    assert result.exit_code == 2
    assert f"{path}: " in result.stderr
    assert message in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_a_windows_editor(tmp_path, encoding):
    path = write_exercise(tmp_path, **GEAR, top='text = "Roue dentée"')
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert record_of(path).exercises[0].text == "Roue dentée"


def test_an_own_image_goes_into_the_record(tmp_path):
    Image.new("RGB", (40, 20)).save(tmp_path / "roue.png")
    path = write_exercise(tmp_path, **GEAR, top='figure = { image = "roue.png", fr = "La roue" }')
    figure = record_of(path, lang="en").exercises[0].figure
    assert (figure.image, figure.description) == ((tmp_path / "roue.png").read_bytes(), "La roue")


def test_a_link_out_of_the_folder_is_not_followed(tmp_path):
    Image.new("RGB", (4, 4)).save(tmp_path / "private.png")
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared" / "roue.png").symlink_to(tmp_path / "private.png")
    result = run("solve", write_exercise(tmp_path / "shared", **GEAR, top='figure = "roue.png"'))
    assert "outside the exercise's folder" in result.stderr


def test_new_writes_an_exercise_that_works(tmp_path):
    path = tmp_path / "treuil.toml"
    assert run("new", tmp_path / "treuil").exit_code == 0
    assert run("check", path, "--strict").exit_code == 0
    expected = {"v": 0.314159265, "C": 500, "P": 1.57079633}
    assert answers_of(path, "F=5 kN", "D=200", "N=30") == pytest.approx(expected)
    assert "already exists" in run("new", path).stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"givens": GEAR["givens"] | {"b": "9 mm"}}, "givens.b: b is unused"),
        ({"top": 'constraints = ["Z < 22"]'}, "'Z < 22' is seldom met"),
        ({"givens": {"m": "2 mm", "Z": "range = [17, 28]"}}, "distinct variants: about 12"),
        ({"laws": ["d = m*Z", "d = 2*m*Z"]}, "the law d = 2*m*Z does not hold"),
        ({"laws": ["d = m*sqrt(Z - 100)"]}, "has no value"),
        ({"laws": ["d = next(modules.m, m*Z/100)"]}, "the sheet lacks"),
        ({"questions": {"d": 'unit = "mm", tolerance = 0.1'}, "laws": ["d = pi*m*Z"]}, "rounding"),
        (
            {"rest": '[mistakes.near]\nlaw = "d = 1.002*m*Z"\nfr = "Non."'},
            "'near' is inside the tol",
        ),
    ],
)
def test_check_reports(tmp_path, change, message):
    assert message in run("check", write_exercise(tmp_path, **GEAR | change), "--draws", 300).output


def test_solve_warns_outside_the_usual_range_and_suggests_names():
    result = run("solve", "screw-nut", "N=5000", "--json")
    assert result.exit_code == 0
    assert "N = 5000 is outside the usual range" in result.stderr
    assert "Did you mean 'screw-nut'?" in run("solve", "screwnut").stderr
    assert "not a given of screw-nut" in run("solve", "screw-nut", "Z9=2").stderr
    assert "not a usable number" in run("solve", "screw-nut", "Z=two").stderr
    assert run("solve", "screw-nut", "p=0").exit_code == 2


def test_list_gives_the_whole_catalogue():
    ids = [row["id"] for row in run_json("list")]
    assert len(set(ids)) == len(ids) >= 42
    assert "screw-nut" in ids
