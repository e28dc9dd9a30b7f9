"""Every text that Pignon words itself, in French and English, and the error for bad input.

A module declares the `Topic` that it speaks of, and asks it for texts. They are kept in
`templates/messages/TOPIC.toml`, where each key has a `.fr` and an `.en`.

>>> say = Topic("problems")
>>> more = say("and_more", listed=["a", 2.5], more=2)
>>> more, more.text("fr")
('a, 2.5 and 2 more', 'a, 2,5 et 2 de plus')

No code decides anything from a message's words or key: an error that a caller must tell from
others is a subclass of `InputError`, with attributes.
"""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from pignon_grader.resources import Lang, data_folder
from pignon_grader.wording.punctuation import punctuate

_ORDER: tuple[Lang, Lang] = ("en", "fr")


class Message(str):
    """A text in both languages. It is an English `str`, because programs were promised one.

    Pass it as a field of another message, or use `joined`: an f-string would lose the French.
    """

    french: str
    key: str  # "TOPIC.name"; empty for a text joined from others
    opens_with_name: bool  # such as a symbol, which must not be given a capital

    def __new__(
        cls, english: str, french: str, key: str = "", opens_with_name: bool = False
    ) -> "Message":
        message = super().__new__(cls, english)
        message.french, message.key, message.opens_with_name = french, key, opens_with_name
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text("en"), self.french, self.key, self.opens_with_name)

    def text(self, lang: Lang) -> str:
        return self.french if lang == "fr" else str(self)


class Note(Message):
    """What is worth knowing, yet is no fault. It travels with a job's warnings."""


def worded(text: str, lang: Lang) -> str:
    """Return a message in `lang`. Any other text, such as a name, is the same in both."""
    return text.text(lang) if isinstance(text, Message) else text


def joined(texts: Iterable[str], separator: str = " ") -> Message:
    """Join texts as `separator.join` does, but keep their French."""
    parts = list(texts)
    english, french = (
        worded(separator, lang).join(worded(part, lang) for part in parts) for lang in _ORDER
    )
    return Message(english, french)


def number_in(value: float, lang: Lang) -> str:
    """
    >>> number_in(12.5, "fr"), number_in(0.1 + 0.2, "en"), number_in(1450.0, "fr")
    ('12,5', '0.3', '1450')
    """
    return f"{value:.10g}".replace(".", "," if lang == "fr" else ".")


def decimal(value: float) -> Message:
    """A number to six figures, in both languages."""
    rounded = float(f"{value:g}")
    return Message(number_in(rounded, "en"), number_in(rounded, "fr"))


class InputError(Exception):
    """Bad input, told in one message: the file, the place, the cause and the mend.

    The last three are `Message`s wherever they hold words, so that `text` can give them in French.
    """

    def __init__(
        self, cause: str, mend: str = "", *, file: Path | str = "", place: str = ""
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.mend = mend
        self.file = str(file)
        self.place = place

    def at(self, *, file: Path | str = "", place: str = "") -> "InputError":
        """Fill in whichever of the file and the place is still unknown."""
        self.file = self.file or str(file)
        self.place = self.place or place
        return self

    @staticmethod
    @contextmanager
    def located(*, file: Path | str = "", place: str = "") -> Iterator[None]:
        """Give this file and place to the errors raised inside that lack them."""
        try:
            yield
        except InputError as error:
            error.at(file=file, place=place)
            raise

    @property
    def key(self) -> str:
        """What tells a program this kind of error from others, whatever its wording."""
        return self.cause.key if isinstance(self.cause, Message) else ""

    @property
    def message(self) -> Message:
        return Message(self.text("en"), self.text("fr"), self.key)

    def text(self, lang: Lang) -> str:
        colon = "\N{NO-BREAK SPACE}: " if lang == "fr" else ": "
        where = "".join(worded(part, lang) + colon for part in (self.file, self.place) if part)
        return f"{where}{worded(self.cause, lang).rstrip('.')}. {worded(self.mend, lang)}".strip()

    def __str__(self) -> str:
        return self.text("en")


class Topic:
    """The texts of one file of `templates/messages`, or of all the files of one folder there.

    A field may be a text, a message, a number, or a list of those, which is written with commas.
    With the field `count`, `KEY_one` is the singular of `KEY`. A `punctuated` topic gets the
    spaces and quotation marks of print, which a terminal or a JSON file does not want.
    """

    def __init__(self, name: str, *, punctuated: bool = False) -> None:
        self.name = name
        self.punctuated = punctuated

    def __call__(self, key: str, /, **fields: Any) -> Message:
        """Return the text `key` in both languages."""
        english, french = (self.text(key, lang, **fields) for lang in _ORDER)
        heads = (self.pattern(key, lang).partition("}")[0] for lang in _ORDER)
        opening = [fields.get(head[1:]) for head in heads if head.startswith("{")]
        is_name = any(getattr(field, "opens_with_name", True) for field in opening)
        return Message(english, french, f"{self.name}.{key}", is_name)

    def __contains__(self, key: str) -> bool:
        return key in self.patterns("en")

    def text(self, key: str, lang: Lang, /, **fields: Any) -> str:
        """Return the text `key` in one language."""
        pattern = self.pattern(key, lang, fields.get("count"))
        return pattern.format_map({name: _written(field, lang) for name, field in fields.items()})

    def pattern(self, key: str, lang: Lang, count: object = None) -> str:
        """Return the text with its `{fields}` unfilled, in the number that suits `count`."""
        patterns = self.patterns(lang)
        is_one = isinstance(count, int | float) and (count < 2 if lang == "fr" else count == 1)
        return patterns.get(f"{key}_one", patterns[key]) if is_one else patterns[key]

    def patterns(self, lang: Lang) -> Mapping[str, str]:
        """Return all the texts by key, unfilled, for a template or a page's script."""
        return _patterns(self.name, lang, self.punctuated)

    def error(
        self, key: str, /, *, mend: str = "", file: Path | str = "", place: str = "", **fields: Any
    ) -> InputError:
        """Return the error whose cause is the text `KEY`, and whose mend is `KEY_mend`."""
        return InputError(*self.cause_and_mend(key, mend=mend, **fields), file=file, place=place)

    def cause_and_mend(self, key: str, /, *, mend: str = "", **fields: Any) -> tuple[Message, str]:
        """Return the two texts of `error`, for a subclass of `InputError`."""
        if not mend and f"{key}_mend" in self:
            mend = self(f"{key}_mend", **fields)
        return self(key, **fields), mend


def _written(field: Any, lang: Lang) -> Any:
    if isinstance(field, list | tuple):
        return ", ".join(str(_written(item, lang)) for item in field)
    return number_in(field, lang) if isinstance(field, float) else worded(field, lang)


@cache
def _patterns(topic: str, lang: Lang, punctuated: bool) -> dict[str, str]:
    texts = {key: both[lang] for key, both in _table(topic).items()}
    return {key: punctuate(text, lang) for key, text in texts.items()} if punctuated else texts


@cache
def _table(topic: str) -> dict[str, dict[str, str]]:
    path = data_folder("templates") / "messages" / f"{topic}.toml"
    paths = [path] if path.is_file() else sorted(path.with_suffix("").glob("*.toml"))
    return tomllib.loads("\n".join(path.read_text(encoding="utf-8") for path in paths))


def suggestion(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """Return a mend that names the nearest known word, if one is near."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.55)
    return (
        Topic("errors/common")("did_you_mean", word=by_lower_case[nearest[0]])
        if nearest
        else otherwise
    )
