"""The name of a chain's load, in the forms that the sheet's sentences need.

A French name is written with its article, so that its gender and its elision are never guessed.
No sentence makes it a subject or gives it an adjective, so a plural needs no agreement.

>>> name = read_name({"fr": "Le vantail", "en": "gate"}, words("usual_load"))
>>> [form.french for form in name], name.of
(['le vantail', 'du vantail', 'au vantail'], 'of the gate')
"""

import re
from typing import NamedTuple

from pignon.model.generating import Table
from pignon.model.generating.system import checked_table
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/chains")
words = Topic("chains")

PLACE = "chain.load.name"
_PLAIN_WORDS = re.compile(r"[^\W_](?:[^\W_]|[ ’,./()°+-]){0,79}")  # with no markup
_FRENCH = re.compile(r"(le |la |les |l’|un |une |des ) *(\S.*)", re.IGNORECASE)
_ENGLISH = re.compile(r"(the |an? )(.+)", re.IGNORECASE)
_CONTRACTIONS = {
    "le ": ("du ", "au "),
    "les ": ("des ", "aux "),
    "un ": ("d’un ", "à un "),
    "une ": ("d’une ", "à une "),
    "des ": ("des ", "aux "),
}


class LoadName(NamedTuple):
    the: Message
    of: Message
    to: Message


def in_languages(written: object) -> Table:
    """Return the name by language. A single text is French, unless its article is English."""
    if isinstance(written, str):
        return {"en" if _ENGLISH.match(written.strip()) else "fr": written}
    return checked_table(written, PLACE, ("fr", "en"))


def read_name(written: object, usual: Message) -> LoadName:
    """Return the name's forms. A language that it is not written in keeps the `usual` name."""
    names = {"fr": usual.french, "en": str(usual)}
    for lang, text in in_languages(written).items():
        names[lang] = " ".join(text.replace("'", "’").split()) if isinstance(text, str) else ""
        if not _PLAIN_WORDS.fullmatch(names[lang]):
            raise say.error("name_form", place=PLACE)
    if not (french := _FRENCH.fullmatch(names["fr"])):
        raise say.error("name_article", place=PLACE, name=names["fr"])
    article, noun = french[1].lower(), french[2]
    of, to = _CONTRACTIONS.get(article, (f"de {article}", f"à {article}"))
    found = _ENGLISH.fullmatch(names["en"])
    english = found[1].lower() + found[2] if found else f"the {names['en']}"
    return LoadName(
        Message(english, article + noun),
        Message(f"of {english}", of + noun),
        Message(f"to {english}", to + noun),
    )
