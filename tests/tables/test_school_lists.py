"""Class lists as schools export them give their students and nothing else."""

import openpyxl
import pytest

from pignon_grader.tables.roster import read_roster
from pignon_grader.wording.messages import InputError

FIRST_LAST = ["Anne EXEMPLE", "Boris TÉMOIN", "Chloé ESSAI", "Dora MODÈLE"]
LAST_FIRST = ["EXEMPLE Anne", "TÉMOIN Boris", "ESSAI Chloé", "MODÈLE Dora"]
A, B, C, D = (name.replace(" ", ";") for name in LAST_FIRST)
WHOLE_A, WHOLE_B, WHOLE_C, WHOLE_D = LAST_FIRST


@pytest.fixture
def read(tmp_path):
    def roster_of(*lines):
        (tmp_path / "list.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_roster(tmp_path / "list.csv")

    return roster_of


def names(roster):
    return [student.name for student in roster[0]]


IN_TWO_COLUMNS = {
    "side by side": ["Nom;Prénom;;Nom;Prénom", f"{A};;{C}", f"{B};;{D}"],
    "touching": ["Nom;Prénom;Nom;Prénom", f"{A};{C}", f"{B};{D}"],
    "uneven": ["TP 1;;TP 2;;TP 3", "Nom;Prénom;Nom;Prénom;Nom;Prénom", f"{A};{B};{D}", f";;{C}"],
    "numbered lists": ["N°;Nom;Prénom;N°;Nom;Prénom", f"1;{A};1;{C}", f"2;{B};2;{D}", "3;;;3;;"],
    "numbered titles": ["Nom 1;Prénom 1;Nom 2;Prénom 2", f"{A};{C}", f"{B};{D}"],
    "under titles": ["Nom;Prénom", "Groupe A", A, B, "", "Groupe B;", C, D, "Total : 4 élèves"],
    "under own titles": ["Nom;Prénom", "Usinage", A, B, ";", "Chaudronnerie", C, D],
    "a header each": ["TP1", "Nom;Prénom", A, B, "", "Les autres", "Nom;Prénom", C, D],
    "another order": ["Nom;Prénom", A, B, "Prénom;Nom;Sexe", "Chloé;ESSAI;F", "Dora;MODÈLE;F"],
    "captions": ["Nom;Prénom", "Groupe A;2 élèves", A, B, "Professeur :;M. Untel", C, D],
    "page ends": ["Nom;Prénom", A, B, "Page 1/2", "Nom;Prénom", C, D, "Édité le 02/09/2026"],
    "merged above": ["Élève;;Notes;", "Nom;Prénom;DS 1;DS 2", A, B, C, D],
    "merged beside": ["INE;Identité;;Courriel", ";Nom;Prénom;", *(f";{x}" for x in (A, B, C, D))],
    "parents": ["Élève;;Responsable 1;", "Nom;Prénom;Nom;Prénom", f"{A};UNTEL;Paul", B, C, D],
    "comments": ["# groupe A", "nom;prenom", A, "# UNTEL;Paul", B, C, "#", D],
    "colons": [line.replace(";", ":") for line in ("nom;prenom", A, B, C, D)],
    "siecle": ["Nom de famille*;Premier prénom*;Deuxième prénom", f"{A};Marie", B, C, D],
    "siecle fields": ["ELENOM;ELEPRE;DIVCOD", f"{A};1STI", B, C, D],
    "usual name": ["Nom de famille;Prénom 1;Prénom 2;Nom d'usage", f"{A};Marie;", B, C, D],
    "a long preamble": [*["Mentions légales, suite"] * 300, "Nom;Prénom", A, B, C, D],
    "a title with a note": ["Nom;Prénom;Salle", "Groupe A;;B12", A, B, C, D],
    "spreadsheet errors": ["N°;Nom;Prénom", f"#N/A;{A}", f"#REF!;{B}", f"#3;{C}", f"#NOM?;{D}"],
    "group first": ["Groupe;Nom;Prénom", *(f"Groupe A;{x}" for x in (A, B, C, D))],
}
IN_ONE_COLUMN = {
    "side by side": ["Élève;Élève", f"{WHOLE_A};{WHOLE_C}", f"{WHOLE_B};{WHOLE_D}"],
    "under titles": ["Nom", "Groupe 1", WHOLE_A, WHOLE_B, "Demi-groupe B", WHOLE_C, WHOLE_D],
    "one merged title": ["Nom et prénom;;Classe", *(f"{x};1re B" for x in (A, B, C, D))],
    "bare, under titles": ["BTS CPI 1", "TD A", WHOLE_A, WHOLE_B, "Atelier :", WHOLE_C, WHOLE_D],
    "bare, titled sideways": ["Groupe A;Groupe B", f"{WHOLE_A};{WHOLE_C}", f"{WHOLE_B};{WHOLE_D}"],
    "bare, titles over pairs": ["TP 1;;TP 2;", f"{A};{C}", f"{B};{D}"],
    "bare, sideways": [f"{WHOLE_A};{WHOLE_C}", f"{WHOLE_B};{WHOLE_D}"],
    "bare, a gap between": [f"{A};;{C}", f"{B};;{D}"],
    "bare, with the class": [f"{name};1STI2D" for name in LAST_FIRST],
    "bare, numbered": [f"{number} {name}" for number, name in enumerate(LAST_FIRST, 1)],
    "bare, with a count": ["Liste des élèves", *LAST_FIRST, "4 élèves"],
}


@pytest.mark.parametrize("layout", IN_TWO_COLUMNS)
def test_names_in_two_columns(read, layout):
    assert names(read(*IN_TWO_COLUMNS[layout])) == FIRST_LAST


@pytest.mark.parametrize("layout", IN_ONE_COLUMN)
def test_whole_names(read, layout):
    assert names(read(*IN_ONE_COLUMN[layout])) == LAST_FIRST


@pytest.mark.parametrize("header", [[], ["Nom"]])
def test_names_that_look_like_titles_stay(read, header):
    listed = ["CLASSE Marie", "PAGE Léa", "FEUILLE Noé", "LIST Franz", "Grégoire", "Élève 12"]
    assert names(read(*header, *listed)) == listed


def test_what_is_left_out_or_doubtful_is_told_in_both_languages(read):
    students, warnings = read("Nom;Prénom", "Groupe A", A, B, "ESSAI Chloé")
    assert [student.name for student in students] == [*FIRST_LAST[:2], "ESSAI Chloé"]
    left_out, doubt = warnings
    assert "row 2: left out" in left_out and "row 5: 'ESSAI Chloé' is taken" in doubt
    assert "ligne 2" in left_out.text("fr") and "aucun élève" in left_out.text("fr")


def test_each_list_keeps_its_own_numbers(read):
    students, _ = read("INE;Nom;Prénom;INE;Nom;Prénom", f"11;{A};33;{C}", f"22;{B}")
    assert [(each.name[0], each.id) for each in students] == [("A", "11"), ("B", "22"), ("C", "33")]


def test_apogee_as_text(read):
    described = [
        f"apoL_c{n:04}\tEPR\tMECA{n}\t\t2026\t1\t1\tN\tMéca\t1\t1\tNote" for n in range(80)
    ]
    students, warnings = read(
        "XX-APO_TITRES-XX",
        "apoC_annee\t2026/2027",
        "XX-APO_COLONNES-XX",
        "apoL_a01_code\tType Objet\tCode\tVersion\t\t\t\t\t\t\tEtudiant\tNuméro",
        "apoL_a02_nom\t\t\t\t\t\t\t\t\t\t\tNom",
        *described,
        "XX-APO_VALEURS-XX",
        "apoL_a01_code\tapoL_a02_nom\tapoL_a03_prenom\tapoL_a04_naissance\tapoL_c0001",
        "",
        "22600001\tEXEMPLE\tANNE\t 01/02/2006\t",
    )
    assert ([(s.name, s.id) for s in students], warnings) == ([("ANNE EXEMPLE", "22600001")], [])


def test_apogee_as_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["XX_ETUDIANTS_XX"],
        ["apoL_a01_code", "apoL_a02_nom", "apoL_a03_prenom", "apoL_a04_naissance", "apoL_c0001"],
        ["Type Objet", None, None, None, "EPR"],
        ["Etudiant", None, "Session", "Admissibilité", 1],
        ["Numéro", "Nom", "Prénom", "Naissance", "Note"],
        [22600001, "EXEMPLE", "ANNE", "01/02/2006"],
    ):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert names(read_roster(tmp_path / "list.xlsx")) == ["ANNE EXEMPLE"]


def test_a_header_too_far_down_is_not_passed_over_in_silence(read):
    with pytest.raises(InputError, match=r"row 1002: .*header"):
        read(*(f"Mention {n}" for n in range(1001)), "Nom", WHOLE_A)
