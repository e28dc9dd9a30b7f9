"""Writes pages, and does on them what a student does."""

import base64
import gzip
import json
import re

from pignon_grader.record.record_file import load_record
from tests.support import run

PHONE = {"width": 360, "height": 740}


def write_site(out, *arguments):
    result = run("site", *arguments, "--out", out)
    assert result.exit_code == 0, result.output
    return out


def homework(folder, *arguments):
    """The record of an exam made in `folder`, and its page."""
    result = run("make", *arguments, "--engine", "none", "--seed", "tiroir", "--out", folder)
    assert result.exit_code == 0, result.output
    return load_record(folder), write_site(folder / "page.html", folder)


def data_in(path):
    found = re.search(r'<script id="data"[^>]*>(.*?)</script>', path.read_text(encoding="utf-8"))
    return json.loads(found[1])


def packs_in(path):
    packs = (pack for exercise in data_in(path)["exercises"] for pack in exercise["packs"])
    return [json.loads(gzip.decompress(base64.b64decode(pack))) for pack in packs]


def card(page, label):
    return page.locator(f'[data-label="{label}"]')


def enter(page, label, text):
    """Type an answer or tick a letter, and return the box."""
    box = card(page, label).locator("input")
    if box.count() == 1:
        box.fill(text)
    else:
        box = box.nth(ord(text) - ord("A"))
        box.check()
    return box


def answer(page, label, text):
    """The verdict's words."""
    enter(page, label, text).press("Enter")
    return text_of(card(page, label).get_by_role("status"))


def text_of(locator):
    return " ".join(locator.inner_text().split())
