"""Reads which options a student chose, or which word or part they named, as a teacher would."""

from collections.abc import Sequence
from functools import lru_cache

from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import normalise, pattern, rewrite, spell_greek

LETTERS_PER_TYPO = 6
MAX_REFERENCE_WORDS = 5


@lru_cache(maxsize=4096)
def read_choice(text: str, options: tuple[str, ...]) -> int:
    """Return the position, among the printed options, of the one that a clean text names.

    >>> read_choice("reponse B", ("Oui", "Non")), read_choice("OUI", ("Oui", "Non"))
    (1, 0)
    """
    meant = _named(text, options)
    if lettered := pattern("option_letter").match(text):
        position, rest = ord(lettered[1].upper()) - ord("A"), lettered[2]
        if position < len(options) and (not rest or position in _named(rest, options)):
            # Where an option's text is a letter too, only a bare letter can mean either.
            is_text_too = text in map(normalise, options) or (len(text) == 1 and text.islower())
            meant = {position} | (meant if is_text_too else set())
    if len(meant) != 1:
        raise UnreadableAnswer(text)
    return meant.pop()


@lru_cache(maxsize=4096)
def read_choices(text: str, options: tuple[str, ...]) -> frozenset[int]:
    """Return the positions of the chosen options: their letters, or their texts.

    >>> sorted(read_choices("a et C", ("x", "y", "z"))), sorted(read_choices("z ; y", ("y", "z")))
    ([0, 2], [0, 1])
    """
    letters = rewrite(text, "letters").replace(" ", "").upper()
    positions = frozenset(ord(letter) - ord("A") for letter in letters)
    is_lettered = pattern("option_letters").match(letters) and len(positions) == len(letters)
    is_text = len(letters) > 1 and _named(text, options)
    if is_lettered and max(positions) < len(options) and not is_text:
        return positions
    parts = text.split(";") if ";" in text else pattern("between_options").split(text)
    parts = [text] if _named(text, options) else parts
    return frozenset(read_choice(part.strip(" "), options) for part in parts)


def _named(text: str, options: Sequence[str]) -> set[int]:
    """Return the options that read as `text`: exactly, or else loosely, or else by their start."""
    forms, typed = [_forms(option) for option in options], _forms(text)
    for level, wanted in enumerate((typed[0], typed[1], typed[1])):
        if wanted and (found := {n for n, form in enumerate(forms) if form[level] == wanted}):
            return found
    return set()


@lru_cache(maxsize=4096)
def _forms(option: str) -> tuple[str, str, str]:
    text = normalise(option.replace("$", ""))
    head = pattern("option_head").match(text)
    return text, _loose(text), _loose(head[1]) if head else ""


def _loose(text: str) -> str:
    return rewrite(spell_greek(text).lower(), "option")


@lru_cache(maxsize=4096)
def essence(text: str) -> str:
    """Return what is left once case, accents, articles, plurals and punctuation are set aside.

    >>> essence("C’est un Roulement à billes."), essence("roulements a bille")
    ('roulement bille', 'roulement bille')
    """
    return rewrite(spell_greek(normalise(text)).lower(), "word")


def is_near(typed: str, name: str) -> bool:
    """Whether one essence may be the other misspelt, shortened or enlarged upon."""
    ours, theirs = set(typed.split(" ")), set(name.split(" "))
    if ours <= theirs or theirs <= ours:
        return True
    return _typos(typed, name) <= 1 + len(name) // LETTERS_PER_TYPO


def _typos(first: str, second: str) -> int:
    """Count the letters to add, drop or change to turn one text into the other."""
    costs = list(range(len(second) + 1))
    for row, letter in enumerate(first, 1):
        before, costs = costs, [row]
        for column, other in enumerate(second):
            changed = before[column] if letter == other else before[column] + 1
            costs.append(min(changed, before[column + 1] + 1, costs[column] + 1))
    return costs[-1]


def reference_essence(text: str) -> str:
    """Return what is left of a reference once case, spaces and signs are set aside.

    >>> reference_essence("Ø 32 × 1,5"), reference_essence("ø32x1.5")
    ('32x1.5', '32x1.5')
    """
    return rewrite(spell_greek(normalise(text)).lower(), "reference")


def read_reference(text: str, references: Sequence[str]) -> int:
    """Return the position of the one reference that a clean text names, alone or among words.

    >>> read_reference("roulement 6 205", ["6204", "6205"]), read_reference("taille b", "ABC")
    (1, 1)
    """
    names = [reference_essence(reference) for reference in references]
    if (whole := reference_essence(text)) in names:
        return names.index(whole)
    if pattern("doubtful_reference").search(text):
        raise UnreadableAnswer(text)
    words = pattern("between_words").split(text)
    spans = [(start, end) for end in range(1, len(words) + 1) for start in range(end)]
    found = {
        span: names.index(name)
        for span in spans
        if span[1] - span[0] <= MAX_REFERENCE_WORDS
        and (name := reference_essence(" ".join(words[span[0] : span[1]]))) in names
    }
    # "6205 2RS" names that part, and not the "6205" inside it.
    longest = {
        position
        for span, position in found.items()
        if not any(other != span and other[0] <= span[0] and span[1] <= other[1] for other in found)
    }
    if len(longest) != 1:
        raise UnreadableAnswer(text)
    return longest.pop()
