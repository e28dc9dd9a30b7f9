"""The words of a chain's sheet and of its errors, in both languages at once."""

import re
from collections.abc import Sequence

from pignon_grader.wording.messages import Message, Topic, joined, worded

say = Topic("errors/chains")
words = Topic("chains")

_ARTICLE = re.compile(r"^(?:le |la |l’|the )")
_SYMBOL = re.compile(r" \$\w+\$")


def in_both(text: str) -> dict[str, str]:
    """As an exercise file writes a text."""
    return {"fr": worded(text, "fr"), "en": worded(text, "en")}


def capitalised(text: Message) -> Message:
    english, french = (each[0].upper() + each[1:] for each in (str(text), text.french))
    return Message(english, french)


def as_heading(name: Message) -> Message:
    """For the table of data.

    >>> as_heading(Message("the motor speed $Ne$", "la vitesse $Ne$ du moteur")).french
    'Vitesse du moteur'
    """
    english, french = (
        _SYMBOL.sub("", _ARTICLE.sub("", each), count=1) for each in (str(name), name.french)
    )
    return capitalised(Message(english, french))


def listed(texts: Sequence[str]) -> Message:
    """a, b and c."""
    return joined(filter(None, [joined(texts[:-1], ", "), *texts[-1:]]), words("and"))


def plain(name: Message) -> Message:
    """For an error, which prints no mathematics."""
    return Message(name.replace("$", ""), name.french.replace("$", ""))
