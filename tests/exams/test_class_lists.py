"""A class list that changes keeps each student on their copy. The names are invented."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pignon
from pignon_grader.identity.class_lists import corrected, pair_lists
from pignon_grader.record import Student
from pignon_grader.record.record_file import load_record
from tests.support import run, run_json

NEW, DOUBT = "new", "doubt"


def people(text):
    """Each is NAME, NAME/ID or NAME/ID/ADDRESS."""
    details = ([*each.strip().split("/"), "", ""] for each in text.split(";"))
    return [Student(name=name, id=number, email=email) for name, number, email, *_ in details]


@pytest.mark.parametrize(
    ("earlier", "new", "expected"),
    [
        # Renumbered or sorted again.
        ("DURAND Léa/1; MARTIN Hugo/2", "BLANC Tom/1; DURAND Léa/2; MARTIN Hugo/3", [NEW, 0, 1]),
        ("DURAND Léa/1; MARTIN Hugo/2", "MARTIN Hugo/1; DURAND Léa/2", [1, 0]),
        ("DURAND Léa/1; MARTIN Hugo/2", "DURAND Eva/1; DURAND Léa/2; MARTIN Hugo/3", [NEW, 0, 1]),
        ("DURAND Léa/1; MARTIN Hugo/2", "BLANC Tom/1; MARTIN Hugo/2", [NEW, 1]),
        ("DURAND Léa/1; MARTIN Hugo/2", "MARTIN Hugo/1", [1]),
        ("DURAND Léa/1; MARTIN Hugo/2", "BLANC Tom/1", [NEW]),
        ("DURAND Léa/1; MARTIN Hugo/2", "DURAND Léo/1; MARTIN Hugo/2", [DOUBT, 1]),
        ("DURAND Léa/1; MARTIN Hugo/2", "DURAND Léa/22001; MARTIN Hugo/22002", [0, 1]),
        # Spelt another way.
        ("DURAND Lea; LE GALL Jean-Marc", "Léa Durand; LEGALL, Jean Marc", [0, 1]),
        ("DURAND Léa; N’DIAYE Zoé", "DURAND LÃ©a; N'DIAYE Zo?", [0, 1]),
        ("DURAND L√©a; ROY Zo‚; ÉTIENNE Luc", "DURAND Léa; ROY Zoé; Ã‰TIENNE Luc", [0, 1, 2]),
        ("Żak Michał; Иванов Олег", "?ak Micha?; ?????? ????", [0, 1]),
        # Corrected: sure with another detail, and a doubt without.
        ("DURANT Léa/22001; ROY Luc/22002", "DURAND Léa/22001; ROY Luc/22002", [0, 1]),
        ("DURANT Léa//l@example.org", "DURAND Léa//L@example.org", [0]),
        ("DURAND Léa/22001/l@example.org", "MOREAU Léa/22001/l@example.org", [0]),
        ("ROY Léa//p@example.org", "ROY Hugo//p@example.org", [DOUBT]),
        ("ROY Léa/22001", "ROY Léo/22001", [DOUBT]),
        ("DURANT Léa; ROY Luc", "DURAND Léa; ROY Luc", [DOUBT, 1]),
        ("DURAND Léa; ROY Luc", "DURAND Léa Marie; ROY L.", [DOUBT, DOUBT]),
        ("DURAND Léa; ROY Luc", "DRUAND Léa; ROY Luc", [DOUBT, 1]),
        ("DURAND Léa/22001; ROY Luc/22002", "MOREAU Léa/22001; ROY Luc/22002", [DOUBT, 1]),
        ("DURAND Léa//l@example.org", "BLANC Tom//l@example.org", [DOUBT]),
        ("l@example.org//l@example.org", "DURAND Léa//l@example.org", [0]),
        # Somebody else.
        ("DURAND Léa; ROY Luc", "DURAND Léa; DURAND Léo; ROY Luc", [0, NEW, 1]),
        ("DURAND Léa; ROY Luc", "DURAND Thomas; ROY Luc", [NEW, 1]),
        ("DURAND Léa/22001; ROY Luc/22002", "DURAND Léo/22009; ROY Luc/22002", [NEW, 1]),
        ("Élève 01; Élève 02", "Élève 01; Élève 03", [0, NEW]),
        ("MARTIN Thomas", "THOMAS Martin; MARTIN Thomas", [NEW, 0]),
        ("ROY Léa//p@example.org", "ROY Eva//p@example.org; ROY Léa//p@example.org", [NEW, 0]),
        # Ids through a spreadsheet.
        ("DURAND Léa/0071; ROY Luc/0072", "ROY Luc/72; DURAND Léa/71.0", [1, 0]),
        ("ROY Eva/22001234; ROY Luc/22001235", "ROY Luc/2,2E+07; ROY Eva/2,2E+07", [1, 0]),
        ("ROY Eva/2.2E+07", "BLANC Tom/2.2E+07; ROY Eva/2.2E+07", [NEW, 0]),
        # Two of one name.
        ("ROY Luc/22001; ROY Luc/22002", "ROY Luc/22002; ROY Luc/22001", [1, 0]),
        ("ROY Luc/22001", "ROY Luc/22002; ROY Luc/22001", [NEW, 0]),
        ("ROY Luc; ROY Luc", "ROY Luc; BLANC Tom; ROY Luc", [0, NEW, 1]),
        ("ROY Luc/1; ROY Luc/2", "BLANC Tom/1; ROY Luc/2; ROY Luc/3", [NEW, DOUBT, DOUBT]),
        ("ROY Luc", "ROY Luc/22001; ROY Luc/22002", [DOUBT, DOUBT]),
        ("ROY Luc/22001; BLANC Tom/22002; PETIT Zoé/22003", "ROY Luc/22009", [DOUBT]),
    ],
)
def test_who_is_who(earlier, new, expected):
    pairs, doubts = pair_lists(people(earlier), people(new))
    found = [pairs.get(at, DOUBT if at in doubts else NEW) for at in range(len(expected))]
    assert found == expected


@pytest.mark.parametrize(
    ("earlier", "new", "kept"),
    [
        ("DURAND Lea/1/a@example.org", "DURAND Léa/2", "DURAND Léa/2/a@example.org"),
        ("DURAND Léa/0071", "DURAND LÃ©a/71", "DURAND Léa/0071"),
        ("DURAND L?a/71", "DURAND Léa/0071", "DURAND Léa/0071"),
        ("0071/0071", "71/71", "0071/0071"),
        ("ROY Luc/22001234", "ROY Luc/2,2E+07", "ROY Luc/22001234"),
        ("ROY Luc/2,2E+07", "ROY Luc/22001234", "ROY Luc/22001234"),
    ],
)
def test_a_correction_is_taken_and_a_spreadsheets_damage_is_not(earlier, new, kept):
    assert [corrected(*people(earlier), *people(new))] == people(kept)


CLASS = [
    "ROY Léa",
    "ROY Léo",
    "ROY Luc",
    "LE ROY Léa",
    "MARTIN Thomas",
    "THOMAS Zoé",
    "ÉTIENNE Éva",
]
SPELLINGS = [
    str,
    str.upper,
    lambda name: " ".join(reversed(name.split())),
    lambda name: name.encode().decode("cp1252"),
    lambda name: name.encode("ascii", "replace").decode(),
]
NUMBERINGS = [
    lambda row, name: "",
    lambda row, name: str(row + 1),
    lambda row, name: f"0220{CLASS.index(name):02}",
    lambda row, name: f"220{CLASS.index(name):02}",
    lambda row, name: "2,2E+07",
]
LISTS = st.tuples(
    st.lists(st.sampled_from(CLASS), min_size=1, unique=True),
    st.sampled_from(SPELLINGS),
    st.sampled_from(NUMBERINGS),
)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(LISTS, LISTS)
def test_nobody_gets_anothers_copy_or_a_second_one_unasked(earlier, new):
    def written(names, spelt, numbered):
        return [Student(name=spelt(name), id=numbered(row, name)) for row, name in enumerate(names)]

    pairs, doubts = pair_lists(written(*earlier), written(*new))
    for at, name in enumerate(new[0]):
        own = earlier[0].index(name) if name in earlier[0] else None
        assert own in (None, *doubts[at]) if at in doubts else pairs.get(at) == own


def make(folder, *lines, options=(), exit_code=0):
    (folder / "class.csv").write_text("\n".join(lines), encoding="utf-8")
    arguments = ("--roster", folder / "class.csv", "--engine", "none", "--out", folder / "e")
    result = run("make", "screw-nut", *arguments, *options)
    assert result.exit_code == exit_code, result.output
    return result.stderr


def codes(folder):
    return {copy.student.name: copy.code for copy in load_record(folder / "e").copies}


def test_a_correction_reaches_the_marks_and_the_gradebook(tmp_path):
    make(tmp_path, "ID;Nom", "1;DURAND Lea", "2;MARTIN Hugo")
    lea, hugo = codes(tmp_path).values()
    said = make(tmp_path, "ID;Nom", "1;BLANC Tom", "2;DURAND Léa", "3;MARTIN Hugo")
    assert "DURAND Léa [2] (was DURAND Lea, 1)" in said
    assert list(codes(tmp_path).items())[1:] == [("DURAND Léa", lea), ("MARTIN Hugo", hugo)]
    assert "DURAND Léa" in (tmp_path / "e/answers.csv").read_text(encoding="utf-8")
    (tmp_path / "a.csv").write_text(f"code;nom;Q1\n{lea};DURAND Lea;-\n", encoding="utf-8")
    run("grade", tmp_path / "e", tmp_path / "a.csv")
    assert f"{lea};DURAND Léa;0;" in (tmp_path / "e/marks.csv").read_text(encoding="utf-8")
    gradebook = (tmp_path / "e/moodle-gradebook.csv").read_text(encoding="utf-8")
    assert gradebook.splitlines()[1].startswith("2,0,")


def test_a_doubt_writes_nothing_until_it_is_answered(tmp_path):
    make(tmp_path, "Nom", "DURANT Léa", "MARTIN Léo")
    lea, leo = codes(tmp_path).values()
    before, again = (tmp_path / "e/exam.json").read_bytes(), ("Nom", "DURAND Léa", "MARTIN Léa")
    assert f"--same {lea}=1" in make(tmp_path, *again, exit_code=2)
    assert (tmp_path / "e/exam.json").read_bytes() == before
    said = make(tmp_path, *again, options=("--same", f"{lea}=durand", "--new", 2))
    assert f"their copies are kept: MARTIN Léo ({leo})" in said
    assert list(codes(tmp_path)) == ["DURAND Léa", "MARTIN Léa", "MARTIN Léo"]
    assert codes(tmp_path)["DURAND Léa"] == lea
    assert [path.read_bytes() for path in tmp_path.glob("e/history/*/exam.json")] == [before]
    # The sheet and the grid that was typed in still bear the old name.
    (tmp_path / "a.csv").write_text("nom;Q1;Q2;Q3;Q4;Q5\nDURANT Léa;-\n", encoding="utf-8")
    results = run_json("grade", tmp_path / "e", tmp_path / "a.csv")
    assert (results["students"][0]["mark"], results["problems"]) == (0, [])


def test_doubts_are_data_in_both_languages(tmp_path):
    options = {"out": tmp_path, "engine": "none"}
    [copy] = pignon.make_exam("screw-nut", roster=["DURANT Léa"], **options).added
    with pytest.raises(pignon.Doubts) as raised:
        pignon.make_exam(roster=["ROY Luc", "DURAND Léa"], **options)
    [doubt] = raised.value.doubts
    assert (doubt.number, doubt.student.name, doubt.copies) == (2, "DURAND Léa", [copy])
    assert "la même personne" in doubt.question.text("fr")
    made = pignon.make_exam(roster=["ROY Luc", "DURAND Léa"], same={copy.code: 2}, **options)
    assert [each.student.name for each in made.added] == ["ROY Luc"]


def test_a_second_copy_dealt_to_a_new_name_can_be_taken_back(tmp_path):
    make(tmp_path, "Nom", "DURAND Léa")
    make(tmp_path, "Nom", "MOREAU Léa")
    second, first = codes(tmp_path).values()
    make(tmp_path, "Nom", "MOREAU Léa", options=("--same", f"{first}=MOREAU Léa"))
    assert codes(tmp_path) == {"MOREAU Léa": first, "": second}


def test_a_student_who_left_keeps_no_id_that_is_now_anothers(tmp_path):
    make(tmp_path, "ID;Nom", "1;DURAND Léa", "2;MARTIN Hugo")
    make(tmp_path, "ID;Nom", "1;MARTIN Hugo")
    students = [copy.student for copy in load_record(tmp_path / "e").copies]
    assert students == people("MARTIN Hugo/1; DURAND Léa")


def test_exams_with_one_seed_share_no_code(tmp_path):
    (tmp_path / "b.toml").write_text('title = "B"\nexercises = ["screw-nut"]')
    class_a, class_b = ["ROY Luc", "ROY Eva"], ["BLANC Tom", "PETIT Zoé"]
    exams = [
        ("screw-nut", class_a),
        ("screw-nut", class_b),
        ("spur-geometry", class_a),
        (tmp_path / "b.toml", class_a),
    ]
    found = [
        copy.code
        for n, (name, roster) in enumerate(exams)
        for copy in pignon.make_exam(
            name, roster=roster, seed=1, engine="none", out=tmp_path / str(n)
        ).added
    ]
    assert len(set(found)) == 8
