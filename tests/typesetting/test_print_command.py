import pytest

from pignon.typesetting import dialects, engines
from pignon_grader.record.record_file import save_record
from tests.support import record_of, run
from tests.typesetting.pages import pages_of


@pytest.fixture
def record(tmp_path):
    record = record_of("cone-clutch")
    save_record(record, tmp_path)
    return record


def add_to_preamble(monkeypatch, text):
    read = dialects._macros
    added = {"latex/macros.tex": text}
    monkeypatch.setattr(dialects, "_macros", lambda *names: read(*names) + added.get(names[0], ""))


def test_some_copies_never_replace_the_whole_class(record, tmp_path):
    assert "Typeset with Typst" in run("print", tmp_path, "--engine", "typst").stdout
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code = record.copies[1].code
    assert run("print", tmp_path, code.lower(), "--engine", "typst").exit_code == 0
    assert {path: path.read_bytes() for path in before} == before
    assert [code in page for page in pages_of(tmp_path / f"sheets-{code}.pdf")] == [True, True]


def test_an_unknown_code_suggests_the_nearest(record, tmp_path):
    result = run("print", tmp_path, record.copies[0].code[:-1])
    assert result.exit_code == 2
    assert f"Did you mean '{record.copies[0].code}'" in result.stderr


def test_without_tex_auto_takes_typst_and_latex_still_writes_its_source(
    record, tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = run("print", tmp_path, "--engine", "latex")
    assert result.exit_code == 2
    assert "pdflatex is not installed" in result.stderr
    assert (tmp_path / "keys.tex").read_text("utf-8").count("\n\\BeginCopy") == 3
    assert "Typeset with Typst" in run("print", tmp_path).stdout


@pytest.mark.tex
def test_a_missing_package_is_named_and_auto_falls_back(record, tmp_path, monkeypatch):
    add_to_preamble(monkeypatch, r"\usepackage{absent}")
    refused = run("print", tmp_path, "--engine", "latex")
    assert refused.exit_code == 2
    assert "absent.sty" in refused.stderr
    result = run("print", tmp_path)
    assert "absent.sty" in result.stderr
    assert "Typeset with Typst" in result.stdout
    assert (tmp_path / "sheets.tex").read_text("utf-8").count("\n\\BeginCopy") == 3


@pytest.mark.tex
def test_pdflatex_has_no_shell_escape(record, tmp_path, monkeypatch):
    add_to_preamble(monkeypatch, r"\ifnum\pdfshellescape=0 \else\errmessage{escape}\fi")
    assert run("print", tmp_path, "--engine", "latex").exit_code == 0


@pytest.mark.tex
def test_pdflatex_has_a_time_limit_and_the_earlier_pdf_stays(record, tmp_path, monkeypatch):
    (tmp_path / "sheets.pdf").write_bytes(b"earlier")
    add_to_preamble(monkeypatch, r"\def\forever{\forever}\forever")
    monkeypatch.setattr(engines, "MAX_ENGINE_SECONDS", 0.3)
    result = run("print", tmp_path, "--engine", "latex")
    assert result.exit_code == 2
    assert "limit of 0.3 s" in result.stderr
    assert (tmp_path / "sheets.pdf").read_bytes() == b"earlier"
