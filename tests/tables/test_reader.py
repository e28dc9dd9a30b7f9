import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from pignon_grader.tables import workbooks, writing
from pignon_grader.tables.reader import read_table
from pignon_grader.tables.rows import MAX_CELL_LENGTH, MAX_ROWS, MAX_TABLE_BYTES, TextForm
from pignon_grader.tables.writing import csv_bytes, xlsx_bytes
from pignon_grader.wording.messages import InputError
from tests.support import DATA

TEXT = "nom;Q1;Q2\nHélène Exemple;12,5;3,4\n"
CELLS = [["nom", "Q1", "Q2"], ["Hélène Exemple", "12,5", "3,4"]]
FUZZ = settings(max_examples=150, deadline=None, suppress_health_check=list(HealthCheck))


@pytest.fixture
def read(tmp_path):
    def table_of(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return table_of


def texts(table):
    return [row.texts() for row in table.rows if not row.is_empty]


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(TEXT.encode(page) for page in ("cp1252", "mac_roman", "cp850")),
        TEXT.encode().replace("è".encode(), b"\xe8"),
        *(TEXT.replace(";", separator) for separator in ("\t", "|", "; ")),
        *(TEXT.replace("\n", line_end) for line_end in ("\r", "\r\n", "\n\n;;\n")),
        f"sep=;\n{TEXT}",
        f"```csv\n{TEXT}```\n",
        TEXT.replace("é", "e\u0301").replace(" ", "\xa0"),
        'nom, Q1, Q2\n"Hélène" Exemple, "12,5", "3,4"',
    ],
)
def test_text_as_people_save_it(read, content):
    assert texts(read(content)) == CELLS


def test_commas_in_titles_and_numbers_are_not_the_separator(read):
    assert texts(read(f"Devoir 1, classe B, 2026\nSalle 2, lundi\n{TEXT}"))[2:] == CELLS


def test_the_form_and_the_cells_are_kept_for_writing_back(read):
    table = read('\ufeffsep=,\r\nStudent,ID\r\n\r\n    Points,"a\nb"\r\n'.encode("utf-16-le"))
    assert table.form == TextForm(",", "utf-16-le", True, "\r\n", True)
    assert table.rows == [(2, ["Student", "ID"]), (3, []), (4, ["    Points", "a\nb"])]


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def xlsx(cells):
    workbook = openpyxl.Workbook()
    for address, value in cells.items():
        workbook.active[address] = value
    workbook.active["C3"].number_format = "0.0%"
    return saved(workbook.save)


def ods(*rows):
    document, table = OpenDocumentSpreadsheet(), Table(name="Feuille1")
    for repeats, cells in rows:
        table.addElement(row := TableRow(numberrowsrepeated=repeats))
        for text, attributes in cells:
            row.addElement(cell := TableCell(**attributes))
            cell.addElement(P(text=text))
    document.spreadsheet.addElement(table)
    return saved(document.write)


def xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Feuil1")
    sheet.write(2, 1, 1450)
    sheet.write(2, 2, 0.85, xlwt.easyxf(num_format_str="0%"))
    sheet.write(2, 3, datetime.date(2026, 9, 2), xlwt.easyxf(num_format_str="d-mmm"))
    sheet.row(2).set_cell_error(4, "#DIV/0!")
    return saved(workbook.save)


XLSX = xlsx({"B3": 1450, "C3": 0.85, "D3": datetime.date(2026, 9, 2), "E3": "#DIV/0!"})
ODS_CELLS = [
    ("", {}),
    ("1450", {"valuetype": "float", "value": 1450}),
    ("85 %", {"valuetype": "percentage", "value": 0.85}),
    ("2 sept.", {"valuetype": "date", "datevalue": "2026-09-02"}),
    ("#DIV/0!", {"valuetype": "string"}),
    ("", {"numbercolumnsrepeated": 16000}),
]
ODS = ods((2, [("", {})]), (1, ODS_CELLS), (1_000_000, [("", {"numbercolumnsrepeated": 16000})]))
WORKBOOKS = {"xlsx": XLSX, "xls": xls(), "ods": ODS}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbooks_cells_keep_their_meaning(read, kind):
    row = read(WORKBOOKS[kind]).rows[-1]
    assert row.number == 3
    assert [cell[:10] for cell in row.cells] == ["", "1450", "85%", "2026-09-02", "#DIV/0!"]


def test_a_formula_never_worked_out_is_not_blank(read):
    assert texts(read(xlsx({"A1": "Q1", "A2": "=2*3"}))) == [["Q1"], ["=2*3"]]


def edited_workbook(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert files[part].count(old.encode()) == 1
    return zipped(files | {part: files[part].replace(old.encode(), new.encode())})


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('t="str"><f>2/9</f>', "=2/9"),
        ('t="n"><f>2/9</f><v/>', "=2/9"),
        ('><f t="shared" si="0"/>', "#N/A"),
        ('t="str"><f>IF(1,"","a")</f><v></v>', ""),
        ("><f>1/4</f><v>0.25</v>", "0.25"),
    ],
)
def test_an_xlsx_formula_stands_in_only_for_a_missing_value(read, cell, text):
    content = xlsx_bytes([["a", "b"], [7, "z"]], sheet="s")
    edited = edited_workbook(content, "xl/worksheets/sheet1.xml", "><v>7</v>", f" {cell}")
    assert texts(read(edited))[1] == [text, "z"]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('table:formula="of:=264.0/1">', "=264.0/1"),
        ('table:formula="=2*3" table:style-name="a">', "=2*3"),
        ('table:formula="of:=&quot;&quot;"><text:p/>', ""),
        ('table:formula="of:=1/4" office:value-type="float" office:value="0.25">', "0.25"),
    ],
)
def test_an_ods_formula_stands_in_only_for_a_missing_value(read, cell, text):
    content = (DATA / "moodle-homework/scorm_interactions_equals_answer.ods").read_bytes()
    table = read(edited_workbook(content, "content.xml", 'table:formula="of:=264.0/1">', cell))
    [row] = (row for row in texts(table) if row[0] == "Léa Martin")
    assert row[14:16] == ["0,014", text]


def test_a_pdf_is_told_which_download_to_take(read):
    with pytest.raises(InputError, match="Moodle report, download it again as an HTML table"):
        read(b"%PDF-1.7\n\x81\x00\xff")


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        {"Contrôle.csv": TEXT},
        {"DS/": "", "DS/a.CSV": TEXT.encode("cp1252"), "__MACOSX/DS/._a.CSV": "\0"},
        {"a.xlsx": xlsx_bytes(CELLS, sheet="a"), ".DS_Store": "\0"},
    ],
)
def test_a_table_alone_in_an_archive(read, files):
    assert texts(read(zipped(files))) == CELLS


@pytest.mark.parametrize("folder", ["", "book/"])
def test_a_workbook_with_its_parts_outside_xl(read, folder):
    with zipfile.ZipFile(io.BytesIO(xlsx_bytes(CELLS, sheet="a"))) as usual:
        parts = {
            name.replace("xl/", folder): usual.read(name).replace(b"xl/", folder.encode())
            for name in usual.namelist()
        }
    assert texts(read(zipped(parts))) == CELLS


def test_a_web_page_with_merged_cells(read):
    page = """<html><style>td { color: red }</style><TABLE>
        <tr><th rowspan=2>N°<th colspan="2">Identité<th rowspan=2>Q1
        <tr><th>Nom<th>Prénom
        <tr><td>1<td><b>D&#039;Essai</b><td>Jean<br>Noël<td>&lt;1</table>"""
    assert texts(read(page)) == [
        ["N°", "Identité", "", "Q1"],
        ["", "Nom", "Prénom"],
        ["1", "D'Essai", "Jean Noël", "<1"],
    ]


REFUSED = {
    "empty": (b"", "empty"),
    "separators": (";;\n;;\n", "empty"),
    "pdf": (b"%PDF-1.7 ...", "not a table"),
    "json": ('[[{\n "nomdefamille": "Exemple"', "JSON"),
    "page with no table": ("<!DOCTYPE html><p>Connexion</p>", "not a table"),
    "page with two tables": ("<table></table><table></table>", "not a table"),
    "cut page": ("<html><table><tr><td>code<td>Q1<tr><td>A<td>1", "ends in the middle"),
    "archive of two": (zipped({"a.csv": TEXT, "b.csv": TEXT}), "holds 2 tables"),
    "archive of none": (zipped({"a.pdf": TEXT}), "holds 0 tables"),
    "cut archive": (zipped({"a.csv": TEXT})[:60], "archive is damaged"),
    "large archive": (zipped({"a.csv": "a" * (MAX_TABLE_BYTES + 1)}), "unpacked"),
    "open quote": ('code,Q1\nA,"12\nB,13\n', "row 2: a quotation mark"),
    "quote closed rows later": ('code,Q1\nA,"12\nB,"13,5"\n', "row 2: a quotation mark"),
    "long cell": ("code,Q1\nA," + "9" * (MAX_CELL_LENGTH + 1), "row 2: a cell is over"),
    "longer cell": ("code,Q1\nA," + "9" * MAX_CELL_LENGTH * 2, "row 2: a cell is over"),
    "rows": ("a\n" * (MAX_ROWS + 2), "over the limit"),
    "cut workbook": (XLSX[:900], "damaged"),
    "sparse xlsx": (xlsx({"A1": "code", "XFD1048576": "x"}), "over the limit"),
    "one long text in many cells": (xlsx_bytes([["x" * 32_000] * 100] * 70, sheet="a"), "unpacked"),
    "repeated ods": (
        ods((9000, [("x", {"valuetype": "string", "numbercolumnsrepeated": 9000})])),
        "over the limit",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_name_the_file_and_the_cause(read, case):
    content, cause = REFUSED[case]
    with pytest.raises(InputError, match=f"table: .*{cause}"):
        read(content)


def test_size_limits(read, tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(MAX_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_table(tmp_path / "big.csv")
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked"):
        read(XLSX)


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_written_text_is_inert_and_reads_back(read, lang):
    rows = [["nom", "Q1"], ["=1+1", "@a"], ['a;b,"c"', "-2"], ["<r>é</r>", "+x"]]
    assert b"'=1+1" in csv_bytes(rows, lang)
    assert texts(read(csv_bytes(rows, lang))) == rows
    workbook = xlsx_bytes(rows, sheet="Feuille")
    assert texts(read(workbook)) == rows
    assert openpyxl.load_workbook(io.BytesIO(workbook)).active["A2"].data_type == "s"


@pytest.mark.parametrize("rows_in_memory", [0, 100])
def test_each_number_of_a_workbook_is_in_its_cell_with_its_format(rows_in_memory, monkeypatch):
    monkeypatch.setattr(writing, "_MOST_ROWS_IN_MEMORY", rows_in_memory)
    rows = [
        ["a", "b", "c", "d", "e", "f"],
        [1, 2.5, -3, 4, 0, 1e-7],
        ["</c>", None, 7, None, 0.1, "<r>é</r>"],
        [None, None, None, 1, None, 2],
        ["x", 1, "y", 2, 3, None],
    ]
    written = xlsx_bytes(rows, sheet="a", typed_columns=[3], flagged={(1, 2)})
    sheet = openpyxl.load_workbook(io.BytesIO(written)).active
    assert list(map(list, sheet.values)) == rows
    assert [cell.coordinate for row in sheet.rows for cell in row if cell.font.italic] == ["C2"]
    assert {cell.number_format for cell in sheet["D"]} == {"@"}


@pytest.mark.parametrize("number", ["nan", "inf", "-inf"])
@pytest.mark.parametrize("before", [[], [1], ["x"]])
def test_a_workbook_refuses_a_number_that_it_cannot_hold(before, number):
    with pytest.raises(ValueError, match="cannot hold"):
        xlsx_bytes([["a", "b"], [*before, float(number)]], sheet="a")


def test_numbers_follow_the_language():
    assert csv_bytes([[12.5, None, -3.0]], "fr") == b'\xef\xbb\xbf"12,5";;-3\r\n'
    assert csv_bytes([[12.5, None, -3.0]], "en") == b"\xef\xbb\xbf12.5,,-3\r\n"


def assert_table_or_refusal(read, content):
    try:
        assert read(content).rows
    except InputError as error:
        assert error.file


@FUZZ
@given(st.binary(max_size=60) | st.text('a1Q;,\t"\r\n é\x00\ufeff=sep', max_size=60))
def test_any_text_is_read_or_refused(read, content):
    assert_table_or_refusal(read, content)


def damaged(data, random):
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data))
        data[at : at + 1] = random.choice([b"9", b"99999999", b"Z", b"\xff", b"\x00", b"-"])
    return bytes(data)


@FUZZ
@given(st.sampled_from(sorted(WORKBOOKS)), st.randoms(use_true_random=False))
def test_any_damaged_workbook_is_read_or_refused(read, kind, random):
    if kind == "xls":
        return assert_table_or_refusal(read, damaged(WORKBOOKS[kind], random))
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOKS[kind])) as whole, zipfile.ZipFile(stream, "w") as out:
        for name in whole.namelist():
            is_cells = name.endswith(("sheet1.xml", "content.xml"))
            out.writestr(name, damaged(whole.read(name), random) if is_cells else whole.read(name))
    return assert_table_or_refusal(read, stream.getvalue())
