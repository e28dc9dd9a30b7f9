"""As much of Moodle as a round trip needs: its cloze grammar, its marking and its report."""

import csv
import html
import re
from typing import NamedTuple
from xml.etree import ElementTree

PART = re.compile(r"\{(\d*):(NUMERICAL|NM|SHORTANSWER|SAC?|MULTICHOICE|MC):(.+?)(?<!\\)\}")
ALTERNATIVE = re.compile(r"(=|%\d+%)?(.+?)(?:(?<![\\&])#(.*))?")
NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"


class Alternative(NamedTuple):
    share: float
    answer: str
    feedback: str

    @property
    def range(self):
        value, margin = re.fullmatch(f"({NUMBER}):({NUMBER})", self.answer).groups()
        return float(value), float(margin)


class Part(NamedTuple):
    weight: int
    kind: str
    alternatives: list

    def match(self, typed):
        """The first alternative that fits, if any."""
        for each in self.alternatives:
            if self.kind == "NUMERICAL":
                value, margin = each.range
                if abs(float(typed) - value) <= margin + 1e-14 * max(abs(value), margin):
                    return each
            elif each.answer == "*" or html.unescape(each.answer).lower() == typed.lower():
                return each
        return None

    def share(self, typed):
        found = self.match(typed)
        return found.share if found else 0

    @property
    def key(self):
        return next(each for each in self.alternatives if each.share == 1)


class Cloze(NamedTuple):
    text: str
    parts: list
    element: ElementTree.Element

    @property
    def around(self):
        return PART.sub(_box_in_report, self.text)

    @property
    def report_text(self):
        text = re.sub(r'<img [^>]*alt="([^"]*)"[^>]*>', r"[\1]", self.around)
        text = re.sub(r"<(strong|h\d|th)\b.*?</\1>", lambda found: found[0].upper(), text)
        text = text.replace("<li>", "\t* ")
        text = re.sub(r"<em>(.*?)</em>", r"_\1_", text)
        return html.unescape(re.sub(r"<[^>]*>", "", text)).replace("\n", "      ")


def _box_in_report(found):
    if found[2] != "MULTICHOICE":
        return "_____"
    return "{" + "; ".join(each.answer for each in read_part(found).alternatives) + "}"


def read_part(found):
    alternatives = []
    for written in re.split(r"(?<!\\)~", found[3]):
        share, answer, feedback = ALTERNATIVE.fullmatch(written).groups("")
        share = 1 if share == "=" else int(share.strip("%") or 0) / 100
        alternatives.append(Alternative(share, html.unescape(answer), html.unescape(feedback)))
    part = Part(int(found[1] or 1), found[2], alternatives)
    assert part.key
    return part


def import_bank(content):
    """The cloze questions, by category."""
    categories = {}
    for element in ElementTree.fromstring(content):
        if element.get("type") == "category":
            questions = categories.setdefault(element.findtext("category/text"), [])
        else:
            assert element.get("type") == "cloze"
            text = element.findtext("questiontext/text")
            questions.append(Cloze(text, [read_part(f) for f in PART.finditer(text)], element))
    return categories


def write_responses(path, attempts):
    """Each attempt is (last name, first name, address, [(cloze, what was typed in each part)])."""
    header = ["Nom de famille", "Prénom", "Adresse de courriel", "Statut", "Commencé", "Terminé"]
    header += ["Durée", "Note/20,00"]
    for slot in range(1, len(attempts[0][3]) + 1):
        header += [f"Question {slot}", f"Réponse {slot}"]
    rows, date = [header], "18 décembre 2026  21:07"
    for *person, answered in attempts:
        rows.append([*person, "Terminée", date, date, "1 s", "0,00"])
        for cloze, typed in answered:
            parts = (f"partie {n}\u00a0: {text}" for n, text in enumerate(typed, 1))
            rows[-1] += [cloze.report_text, "; ".join(parts).strip(" ")]
    if path.suffix == ".html":
        cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
        table = "".join(f"<tr>{line}</tr>" for line in cells)
        path.write_text(f"<!DOCTYPE html><body><table>{table}</table></body>", encoding="utf-8")
        return path
    # All the other downloads go through PHP's strip_tags.
    rows = [[re.sub(r"<(?![ \t\n])[^>]*>?", "", cell) for cell in row] for row in rows]
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)
    return path
