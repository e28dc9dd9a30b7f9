"""`check --strict` passes the older files that it passed, and still says what it now finds."""

import pytest

from tests.support import run

DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40">
<text y="20" font-family="No Such Font">F</text></svg>"""
EXERCISE = """format = {format}
title = "Lever"
text = "A force {{F}} acts at {{d}}."
laws = ["C = F*d"]
{more}
[givens]
F = {{ unit = "N", range = [100, 900] }}
d = {{ unit = "m", values = {values} }}
[questions]
C = {{ unit = "N.m", fr = "C ?" }}
"""


@pytest.mark.parametrize(
    ("figure", "values", "said"),
    [('figure = "a.svg"', "[2, 3]", "No Such Font"), ("", "[2,5, 3]", "[2.5, 3]")],
)
@pytest.mark.parametrize(("format", "exit_code"), [(2, 0), (3, 1)])
def test_a_new_warning_fails_only_the_new_format(tmp_path, figure, values, said, format, exit_code):
    example = "\nexample = { F = 150, d = 3, C = 450 }" if format == 3 else ""
    (tmp_path / "a.svg").write_text(DRAWING, "utf-8")
    text = EXERCISE.format(format=format, more=figure + example, values=values)
    (tmp_path / "a.toml").write_text(text, "utf-8")
    result = run("check", "--strict", "--draws", "20", tmp_path / "a.toml")
    assert (result.exit_code, said in result.output) == (exit_code, True)
