"""Texts for the teacher, which a front end shows in French or in English."""

from collections.abc import Iterable, Mapping
from typing import Any

from pignon_grader.resources import Lang, messages

_ORDER: tuple[Lang, Lang] = ("en", "fr")


class Message(str):
    """An English text that also knows its French form, and the key and fields that made it."""

    french: str
    key: str  # "TOPIC.name"; empty for a text joined from others
    fields: Mapping[str, Any]

    def __new__(
        cls, english: str, french: str, key: str = "", fields: Mapping[str, Any] | None = None
    ) -> "Message":
        message = super().__new__(cls, english)
        message.french, message.key, message.fields = french, key, fields or {}
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.text("en"), self.french, self.key, self.fields)

    def text(self, lang: Lang) -> str:
        return self.french if lang == "fr" else str(self)


def worded(text: str, lang: Lang) -> str:
    """A message in `lang`. Any other text, such as a name, is the same in both."""
    return text.text(lang) if isinstance(text, Message) else text


def joined(texts: Iterable[str], separator: str = " ") -> Message:
    """`separator.join`, which would lose the French."""
    parts = list(texts)
    english, french = (
        worded(separator, lang).join(worded(part, lang) for part in parts) for lang in _ORDER
    )
    return Message(english, french)


def decimal(value: float) -> Message:
    """
    >>> decimal(12.5).text("fr")
    '12,5'
    """
    return Message(f"{value:g}", f"{value:g}".replace(".", ","))


class Topic:
    """Makes messages from `templates/messages/NAME.toml`, where each key has `.fr` and `.en`.

    A field may be a message itself, or a list, which is written with commas.

    >>> more = Topic("problems")("and_more", listed=["a", "b"], more=2)
    >>> more, more.text("fr")
    ('a, b and 2 more', 'a, b et 2 de plus')
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def __call__(self, key: str, /, **fields: Any) -> Message:
        english, french = (
            messages(self.name, lang)[key].format_map(
                {name: _written(field, lang) for name, field in fields.items()}
            )
            for lang in _ORDER
        )
        return Message(english, french, f"{self.name}.{key}", fields)


def _written(field: Any, lang: Lang) -> Any:
    if isinstance(field, list | tuple):
        return ", ".join(str(_written(item, lang)) for item in field)
    return worded(field, lang) if isinstance(field, str) else field
