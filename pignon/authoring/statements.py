"""Takes a pasted statement apart: its title, its questions, and which of its numbers are data.

All of it is only offered: the form shows what was found, and the teacher changes it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pignon.authoring.forms import Kind
from pignon.authoring.quantities import Quantity, plain, quantities_in

Span = tuple[int, int]

TO_CALCULATE = (
    r"calcule[rz]|détermine[rz]|(?:en )?dédui\w+|évalue[rz]|estime[rz]|trouve[rz]|"
    r"calculate|compute|determine|find|deduce|work out"
)
_VERBS: dict[Kind, str] = {
    "show": r"(?:dé)?montre[rz] que?|vérifie[rz] que?|(?:show|check|verify) that",
    "expression": r"exprime[rz]|(?:donne[rz]|établi[rs]\w*|écri\w+|détermine[rz]|en déduire) "
    r"(?:l'expression|la (?:relation|formule))|express|(?:give|write|derive) (?:the|an) expression",
    "number": rf"{TO_CALCULATE}|converti\w+|combien|quel(?:le)?s?|que vaut|donne[rz] la valeur|"
    r"faire l'application|what is|how m\w+",
    "word": r"nomme[rz]|cite[rz]|donne[rz] le nom|comment (?:s'appelle|appelle|nomme)|"
    r"quel est le (?:nom|type)|name",
    "open": r"justifie[rz]|explique[rz]|conclu\w+|commente[rz]|trace[rz]|dessine[rz]|"
    r"représente[rz]|complète[rz]|compléter|compare[rz]|décri\w+|propose[rz]|vérifie[rz]|"
    r"indique[rz]|précise[rz]|donne[rz]|isole[rz]|identifie[rz]|choisi[rs]\w*|rappele[rz]|"
    r"écri\w+|faire|pourquoi|justify|explain|conclude|draw|sketch|compare|describe|state|why|"
    r"quel(?:le)?s? (?:est|sont) l(?:'|es? |a )(?:intérêt|rôle|avantage|inconvénient|fonction)s?",
}
ASKS = re.compile(rf"(?:^|[.,:] )(?:{'|'.join(_VERBS.values())})\b|\?", re.IGNORECASE)
_BEFORE_A_QUESTION = re.compile(
    rf"(?<=[.?])\s+"
    rf"(?=(?=[A-Z])(?i:{_VERBS['number']}|justifie[rz]|explique[rz])\b|[A-ZÀ][^.?]*\?)"
)
_NUMBERING = (
    r"(?:Q(?:uestion)? ?(?:n° ?)?\d+(?:[.-]\d+)*[a-z]?\b ?[.):\-/]?"
    r"|(?:(?:[A-D]|[IV]{1,3})[.-])?\d{1,2}(?:\.\d{1,2})*(?: ?° ?[)/]?| ?[.)\-/](?!\d)"
    r"|(?<=\.\d)(?= +[A-ZÉ][a-zé'])))"
)
_ITEM = re.compile(
    rf" *(?:(?P<number>{_NUMBERING})(?: ?a ?[.)](?= ))?|(?P<letter>\(?[a-hA-D] ?[.)](?= ))|"
    r"(?P<box>[☐□❑○])|[-•·▪*] )? *"
)
_LINE = re.compile(rf"[^\n]+?(?:(?<=[.?:]) +(?={_NUMBERING} +[A-ZÉ])(?<![\dQ]\. )|$)", re.MULTILINE)
_ANNOUNCEMENT = re.compile(r" *(?:questions?|travail (?:demandé|à faire)|on demande) *:? *", re.I)
_PART = re.compile(
    r" *(?:(?:partie|part) +\w{1,3}\b.{0,80}|(?-i:[IV]{1,3}) ?[.)/-] +[^\d=?]{1,60}(?<![.:]))", re.I
)
_DATA = re.compile(r" *(?:données|rappels?|formulaire|hypothèses|data)\b", re.IGNORECASE)
_POINTS = re.compile(
    r" *(?:[(\[/] *(?:sur |/ ?)?|(?<=[.?]) )(\d+(?:[.,]\d+)?) *(?:points?|pts?|marks?)\.? *[)\]]?"
    r"[ .]*$|(?<=[.?…])[ .…]*\(?/ ?(\d+(?:[.,]\d+)?)\)? *$",
    re.IGNORECASE,
)
# Where the student was to write: the sheet has frames of its own.
_DOTTED_LINE = re.compile(
    r"[ .…_]*|(?:[^\s=:]{1,12} ?[=:] *[.…_]{3}[ .…_]*+(?:[^\s=:]{1,8}+ *+(?![=:]))?)+"
)
_EXERCISE = re.compile(r" *(?:exercice|exercise|problème)(?: ?n°)? *\d* *[:.\-—]* *", re.I)


class Asked(NamedTuple):
    """A question of a statement."""

    spans: list[Span]  # its text, after any that introduces it
    heading: str
    options: list[Span]
    sought: list[Span]  # the items under "Calculer :"


class Layout(NamedTuple):
    title: str
    statement: list[Span]
    questions: list[Asked]


def layout_of(text: str, *, may_have_title: bool) -> Layout:
    """Return where the parts of a statement stand. Its questions are those from the first on."""
    text = plain(text)
    written = [found for found in _LINE.finditer(text) if not _DOTTED_LINE.fullmatch(found[0])]
    lines = [(found.start(), found.start() + len(found[0].rstrip())) for found in written]
    title = _title(text[slice(*lines[0])]) if may_have_title and _is_title(text, lines) else None
    statement: list[Span] = []
    questions: list[Asked] = []
    waiting: list[Span] = []  # since the last question
    heading, is_data = "", False
    paragraphs = _paragraphs(text, lines if title is None else lines[1:])
    # Before numbered questions, "Comment lever la charge ?" only sets the scene.
    opening = next(
        (start for start, end in paragraphs if _is_numbered_question(text[start:end])), 0
    )
    for start, end in paragraphs:
        line, item = text[start:end], _ITEM.match(text, start, end)
        assert item
        body = (item.end(), end)
        is_marked = bool(item["number"] or item["letter"])
        asks = ASKS.search if is_marked else ASKS.match
        if _ANNOUNCEMENT.fullmatch(line):
            continue
        if item[0].strip() and not waiting and _is_sought(text, questions, body):
            questions[-1].sought.append(body)
        elif start >= opening and (asks(text[slice(*body)]) or line.rstrip().endswith("?")):
            questions.append(Asked([*waiting, body], heading, [], []))
            waiting, heading, is_data = [], "", False
        elif is_data or not questions or _DATA.match(line):
            statement.append((start, end))
            is_data = bool(questions)
        elif _PART.fullmatch(line):
            heading = line.strip()
        elif (item["letter"] or item["box"]) and not waiting:
            questions[-1].options.append(body)
        elif item["number"] and not line.rstrip().endswith(":"):
            questions.append(Asked([*waiting, body], heading, [], []))
            waiting, heading = [], ""
        else:
            waiting.append(body if is_marked else (start, end))
    if questions and statement and _PART.fullmatch(first := text[slice(*statement[-1])]):
        questions[0] = questions[0]._replace(heading=first.strip())
        statement.pop()
    return Layout(title or "", statement + waiting, questions)


def _is_sought(text: str, questions: list[Asked], body: Span) -> bool:
    """Tell "a. la durée ;" under "Calculer :" from an answer to tick, a datum or a question."""
    stem, item = text[slice(*questions[-1].spans[-1])] if questions else "", text[slice(*body)]
    is_announced = re.search(rf"\b(?:{TO_CALCULATE})\b(?:(?!\. ).)*:$", stem, re.IGNORECASE)
    return bool(is_announced) and not (ASKS.search(item) or re.search(r"^[-+]?\d|[=:] ?\d", item))


def _is_numbered_question(line: str) -> bool:
    item = _ITEM.match(line)
    return bool(item and (item["number"] or item["letter"]) and ASKS.search(line[item.end() :]))


def _is_title(text: str, lines: list[Span]) -> bool:
    if len(lines) < 2:
        return False
    first, second = (text[slice(*line)].strip() for line in lines[:2])
    is_bare = len(first) < 60 and not re.search(r"[.:;,?]$|=", first) and not second[0].islower()
    return is_bare or (bool(_EXERCISE.match(first)) and len(first) < 90 and first[-1] != ".")


def _title(line: str) -> str:
    line = _POINTS.sub("", line)
    return (line[found.end() :] if (found := _EXERCISE.match(line)) else line).strip()


def _paragraphs(text: str, lines: list[Span]) -> list[Span]:
    """Return the paragraphs, in which the lines that a PDF has wrapped are joined."""
    joined: list[Span] = []
    for start, end in lines:
        item = _ITEM.match(text, start, end)
        is_next = bool(joined) and text[joined[-1][1] : start].lstrip(" ") == "\n"
        if is_next and item and not item[0].strip() and goes_on(text, start - 1):
            joined[-1] = (joined[-1][0], end)
        else:
            joined.append((start, end))
    return [part for span in joined for part in _cut_at_questions(text, *span)]


def _cut_at_questions(text: str, start: int, end: int) -> Iterator[Span]:
    """Cut a paragraph before each sentence that asks. A numbered question stays whole."""
    item = _ITEM.match(text, start, end)
    if item and not (item["number"] or item["letter"]):
        for gap in _BEFORE_A_QUESTION.finditer(text, start, end):
            yield start, gap.start()
            start = gap.end()
    yield start, end


def goes_on(text: str, line_end: int) -> bool:
    """Tell whether a line's sentence goes on in the next line."""
    line, after = text[:line_end].rpartition("\n")[2].rstrip(), text[line_end + 1 :].lstrip(" ")
    if not line or line[-1] in ".?!;" or _POINTS.search(line):
        return bool(_POINTS.fullmatch(after.partition("\n")[0]))
    is_listed = re.match(r"[^\n=:]{0,40}[=:]", after)
    is_cut = re.search(r"(?:\b(?:de|du|des|le|la|les|une?|à|et|en|of|the|a)|[=,])$", line)
    return bool(is_cut) or (not is_listed and (len(line) > 60 or after[:1].islower()))


def points_of(question: str) -> tuple[str, int]:
    """Return the points that end a question, if any, and where its own words end."""
    found = _POINTS.search(plain(question))
    return (found[1] or found[2], found.start()) if found else ("", len(question.rstrip(" …_")))


def kind_asked(question: str) -> Kind:
    """Return the kind that a question's first verb suggests.

    >>> kind_asked("En déduire la force."), kind_asked("Le vérin convient-il ?")
    ('number', 'choice')
    """
    text = plain(question)
    verbs = {
        (found.start(), -len(found[0])): kind
        for kind, words in reversed(_VERBS.items())
        if (found := re.search(rf"\b(?:{words})\b", text, re.IGNORECASE))
    }
    if verbs:
        return verbs[min(verbs)]
    return "choice" if re.search(r"-(?:t-)?(?:il|elle|on)s?\b|^(?:Is|Does|Can) ", text) else "open"


_REFERENCE = re.compile(
    r"(?:\b(?:fig(?:ure)?s?|questions?|parties?|part|pages?|exercices?|exercise|documents?|doc|"
    r"annexes?|tableau|table|schéma|photo|repères?|rep|chapitre|étape|iso|nf|din|dt|dr|"
    r"échelle|version)\.?|n ?°|§) ?$",
    re.IGNORECASE,
)
COUNTED = r"\s(?:dents|filets|spires|brins|teeth|starts|coils)\b"
_PURE_NUMBER = re.compile(
    r"(?:\b(?:rendement|rapport|coefficient|facteur|nombre|densité|efficiency|ratio|factor|number)"
    r"\b[^.;=\n]{0,50}(?:\b(?:de|vaut|est|à|of|is)|:)|[^\W\d]\S* ?=|[Øø⌀]) ?\n?$",
    re.IGNORECASE,
)
_FACTOR = r" (?!On|Un|L[ea]|Il|En|S[aie]|Ce|A\b)(?:[A-Z][a-z]{0,2}|[α-ω]\w{0,3})\b(?!'| ?[=:])"


def is_datum(text: str, found: Quantity) -> bool:
    """Tell a datum from a number that names something: a figure, a part, a year, a question."""
    before, after = plain(text[max(found.start - 90, 0) : found.start]), plain(text[found.end :])
    if _REFERENCE.search(before) or _is_reminder(before, text, found):
        return False
    if re.match(r" près\b(?! d)", after) or before.endswith("nearest "):  # a precision
        return False
    if found.unit != "1" or re.match(COUNTED, after):
        return True
    # In `S = 2πR` it belongs to a formula, and in `Ø 50 H7` to a fit.
    if re.match(r"[^\W\d]|\(| ?(?:[×*/^π]|[A-Za-z]\d|(?:points?|pts?|marks?)\b)|\.[^\W\d]", after):
        return False
    is_in_a_sentence = bool(re.search(r"[^\W\d]{2} $", before))
    return bool(_PURE_NUMBER.search(before)) or (is_in_a_sentence and "," in found.number)


def _is_reminder(before: str, text: str, found: Quantity) -> bool:
    """Tell a number of `1 bar = 0,1 MPa`, of `π = 3,14` or of a formula such as `Rpg = 0,5 Re`."""
    after = plain(text[found.end :])
    if found.value == 1 and found.unit != "1" and re.match(" ?=", after):
        return True
    if not re.search("[=≈] ?$", before):
        return False
    if unit := re.search(r"(?<![\w,.])1 ?\S+ ?[=≈] ?$", before):
        return next(quantities_in(unit[0] + text[found.start : found.end], "fr")).unit != "1"
    is_factor = found.unit == "1" and re.match(_FACTOR, after)
    return bool(is_factor or re.search(r"π ?[=≈] ?$", before) or re.match(r"[ .·×*]+\w²", after))
