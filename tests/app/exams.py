"""A small exam whose answers can be worked out by hand: p = 4 mm, Z = 2, N = 150 tr/min."""

from pignon import make_exam
from pignon_grader.record.record_file import load_record

NAMES = ["Anne Exemple", "<b>Boris</b> & Cie", "=1+1"]
# Q1: ph = 4 × 2 = 8 mm. Q2: v = 8 mm × 150 / 60 s = 0,02 m/s. Q3: a diagram. 4 points in all.
EXAM = """
title = "Vis <i>et</i> écrou"
[[exercises]]
id = "screw-nut"
questions = ["ph", "v", "blocks"]
points = { ph = 1, v = 1, blocks = 2 }
givens = { p = 4, Z = 2, N = 150 }
"""


def draft(folder, name="test"):
    (folder / name).mkdir()
    (folder / name / "exam.toml").write_text(EXAM, encoding="utf-8")
    return folder / name


def made(folder, name="test", names=NAMES):
    """Made as the command line would, and not typeset. Gives the copies' codes."""
    source = folder.parent / "exam.toml"
    source.write_text(EXAM, encoding="utf-8")
    make_exam(source, out=folder / name, roster=names, seed="app", engine="none")
    return [copy.code for copy in load_record(folder / name).copies]
