"""Reshapes a generator's texts, in both languages at once."""

import re
from collections.abc import Callable, Sequence

from pignon_grader.wording.messages import Message, Topic, joined, worded

words = Topic("generating")

_ARTICLE = re.compile(r"^(?:le |la |l’|the )")
_SYMBOL = re.compile(r" \$\w+\$")


def in_both(text: str) -> dict[str, str]:
    """Return the text as an exercise file writes it."""
    return {"fr": worded(text, "fr"), "en": worded(text, "en")}


def rewritten(text: Message, change: Callable[[str], str]) -> Message:
    return Message(change(text.text("en")), change(text.text("fr")))


def as_heading(name: Message) -> Message:
    """Return a quantity's name for the table of data.

    >>> as_heading(Message("the motor speed $Ne$", "la vitesse $Ne$ du moteur")).french
    'Vitesse du moteur'
    """
    bare = rewritten(name, lambda text: _SYMBOL.sub("", _ARTICLE.sub("", text), count=1))
    return rewritten(bare, lambda text: text[0].upper() + text[1:])


def listed(texts: Sequence[str]) -> Message:
    """Return "a, b and c"."""
    return joined(filter(None, [joined(texts[:-1], ", "), *texts[-1:]]), words("and"))


def plain(name: Message) -> Message:
    """Return a quantity's name for an error, which prints no mathematics."""
    return rewritten(name, lambda text: text.replace("$", ""))
