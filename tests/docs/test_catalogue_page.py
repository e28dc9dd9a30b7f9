"""docs/catalogue.md is generated, and must follow the catalogue."""

import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

from pignon.model.reading.catalogue import exercise_ids

DOCS = Path(__file__).parents[2] / "docs"
MEND = "Run `python docs/build_catalogue.py`."


def page():
    return (DOCS / "catalogue.md").read_text(encoding="utf-8")


def test_the_page_is_up_to_date():
    script = runpy.run_path(str(DOCS / "build_catalogue.py"))
    assert page().splitlines() == script["page"]().splitlines(), MEND


def test_the_page_has_a_section_for_each_exercise():
    assert re.findall(r"^### (.+)$", page(), re.MULTILINE) == exercise_ids(), MEND


def test_its_pictures_exist_and_none_is_left_over():
    shown = {DOCS / path for path in re.findall(r"!\[.*?\]\((\S+)", page())}
    assert shown == set((DOCS / "figures").glob("*.svg")), MEND
    assert {ElementTree.parse(path).getroot().get("role") for path in shown} == {"img"}
