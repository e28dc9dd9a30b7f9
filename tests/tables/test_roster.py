import pytest

from pignon_grader.identity.directory import Directory
from pignon_grader.record import Student
from pignon_grader.tables.roster import read_roster
from pignon_grader.wording.messages import InputError


@pytest.fixture
def read(tmp_path):
    def roster_of(text):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return read_roster(tmp_path / "list.csv")

    return roster_of


@pytest.mark.parametrize(
    "text",
    [
        "Anne Exemple\nBoris Témoin\n",
        "1. Anne Exemple\n2. Boris Témoin\n",
        "Anne;Exemple\nBoris;Témoin\n",
        "name\nAnne Exemple\n\nBoris Témoin\n",
        "NOM;PRENOM\nExemple;Anne\nTémoin;Boris\n",
        "first_name,LastName\nAnne,Exemple\nBoris,Témoin\n",
        "Name,Surname\nAnne,Exemple\nBoris,Témoin\n",
        "Nom de l'élève;Prénom(s)\nExemple;Anne\nTémoin;Boris\n",
        "Élèves\nClasse;TP A\n\nN°;Nom et prénom;Sexe\n1;Anne Exemple;F\n2;Boris Témoin;M\n",
        'Élèves;Né(e) le;;Tuteur\n"Anne Exemple";"01/01/2008";"";"X"\n"Boris Témoin";;;\n',
        "Étudiant(e);Groupe\nAnne Exemple;A\nBoris Témoin;B\n",
    ],
)
def test_lists_of_names(read, text):
    students, warnings = read(text)
    assert ([student.name for student in students], warnings) == (
        ["Anne Exemple", "Boris Témoin"],
        [],
    )


def test_a_moodle_list_keeps_addresses_and_leading_zeros(read):
    students, _ = read(
        '\ufeffPrénom,"Nom de famille","Numéro d’identification","Adresse de courriel",Groupes\n'
        'Anne,Exemple,00124,anne@example.org,"TP A, TP B"\n'
    )
    assert students == [Student(name="Anne Exemple", email="anne@example.org", id="00124")]


def test_namesakes_both_stay_and_other_rows_are_reported(read):
    students, warnings = read(
        "Nom;Heures\n;Toutes\nAnne Exemple;1\nEXEMPLE Anne;2\nMoyenne Classe;1,5\n"
    )
    assert [student.name for student in students] == ["Anne Exemple", "EXEMPLE Anne"]
    assert [warning.split(": ")[1] for warning in warnings] == ["row 2", "row 4", "row 5"]


def test_a_comma_in_a_name(read):
    assert read("Nom\nExemple, Anne\n") == ([Student(name="Exemple, Anne")], [])
    assert "row 2: the row has more cells" in read("Nom,Groupe\nExemple, Anne,A\n")[1][0]


def test_a_title_over_a_bare_list_warns(read):
    assert "If it is a title" in read("Mécanique 2\nAnne Exemple\n")[1][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Nom;Prénom\n", "no student"),
        ("Qui;Ville;Sport\nAnne;Lyon;Judo\n", "no header says"),
        ("id;qui\n1;Anne\n", "no column of names"),
        ("Nom\n" + "a" * 201, "row 2: the name is over"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


PEOPLE = [
    Student(name="Jean-Noël D'Essai", email="jn@example.org", id="007"),
    Student(name="Anne Exemple", email="famille@example.org"),
    Student(name="Boris Exemple", email="famille@example.org"),
    Student(name="EXEMPLE Anne", id="12"),
]


@pytest.mark.parametrize(
    ("person", "position"),
    [
        (Student(name="D’ESSAI jean noel"), 0),
        (Student(email="JN@example.org", name="Surnom"), 0),
        (Student(id="7"), 0),
        (Student(id="7", name="Dora Nouvelle"), None),
        (Student(name="Anne Exemple"), None),
        (Student(name="Anne Exemple", id="12"), 3),
        (Student(email="famille@example.org"), None),
        (Student(email="famille@example.org", name="Boris Exemple"), 2),
        (Student(email="jn@example.org", name="Boris Exemple"), None),
        (Student(), None),
    ],
)
def test_finding_people(person, position):
    assert Directory(PEOPLE).find(person) == position


def test_an_address_settles_which_namesake_is_listed():
    namesakes = [Student(name=PEOPLE[0].name, email=f"{box}@example.org") for box in ("x", "jn")]
    assert Directory(PEOPLE).match(namesakes) == [None, 0]
