"""The app's words, in French or English, and the notices that wait for the next page."""

import os
import re
import threading
from collections.abc import Iterable
from functools import cache
from typing import Any, Literal, NamedTuple

from flask import Response, current_app, request

from pignon.app.safety import YEAR
from pignon.app.shelf import shelf
from pignon.app.workspace import Exam, workspace
from pignon.markup.typography import NO_BREAK_SPACE, punctuate
from pignon_grader.resources import LANGUAGES, Lang, data_folder, messages
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.messages import Message, worded

_LANGUAGE_COOKIE = "pignon-lang"
UPLOAD_PREFIX = "pignon-upload-"

Kind = Literal["ok", "info", "warning", "error"]

_UPLOAD_FOLDER = re.compile(rf"(?:[A-Z]:\\[^:]*?|/\S*?){UPLOAD_PREFIX}\w+[\\/]\d+[\\/]")
_PLAIN_WORD = re.compile(r"([a-zàâçéèêîôû’]+),? (?![:=])")
_BREAKABLE = re.compile(r" (?=[:;?!»](?:\s|$|[.,)]))|(?<=«) ")


def language() -> Lang:
    chosen = request.cookies.get(_LANGUAGE_COOKIE)
    usual: Lang = current_app.config["LANGUAGE"] or "fr"
    return next((lang for lang in LANGUAGES if lang == chosen), usual)


def keep_language(response: Response, lang: Lang) -> None:
    response.set_cookie(_LANGUAGE_COOKIE, lang, max_age=YEAR, httponly=True, samesite="Lax")


@cache
def _pattern(name: str, lang: Lang, is_one: bool) -> str:
    topic, _, key = name.partition(".")
    texts = messages(f"app/{topic}", lang)
    return punctuate(texts.get(f"{key}_one", texts[key]) if is_one else texts[key], lang)


def _text(name: str, lang: Lang, fields: dict[str, Any]) -> str:
    count = fields.get("count", 2)
    is_one = count < 2 if lang == "fr" else count == 1
    written = {
        key: number_in(field, lang) if isinstance(field, float) else worded(field, lang)
        for key, field in fields.items()
    }
    return _pattern(name, lang, is_one).format_map(written)


def t(name: str, /, **fields: Any) -> str:
    """The text `TOPIC.key` of `messages/app/`. With `count`, `key_one` is its singular."""
    return _text(name, language(), fields)


def say(name: str, /, **fields: Any) -> Message:
    """The same in both languages, for work done away from a request."""
    return Message(_text(name, "en", fields), _text(name, "fr", fields), name, fields)


def refusal(name: str, /, **fields: Any) -> InputError:
    return InputError(say(name, **fields))


def shown(message: str | InputError) -> str:
    """A library's message as the teacher reads it: files go by a short name, or a title."""
    lang = language()
    text = message.text(lang) if isinstance(message, InputError) else worded(message, lang)
    if str(data_folder("exercises")) in text:
        for each in shelf(workspace(), lang):
            text = text.replace(str(each.path), each.title)
    text = _UPLOAD_FOLDER.sub("", text).replace(f"{workspace().root}{os.sep}", "")
    return _BREAKABLE.sub(NO_BREAK_SPACE, text) if lang == "fr" else text


def sentence(message: str | InputError) -> str:
    """`shown`, with a capital unless it starts with a name, a symbol or a file."""
    text = shown(message)
    source = message.cause if isinstance(message, InputError) else message
    fields = getattr(source, "fields", {}).values()
    first = _PLAIN_WORD.match(text)
    is_name = not first or any(isinstance(f, str) and f.startswith(first[1]) for f in fields)
    return text if is_name else text[0].upper() + text[1:]


def number_in(value: float, lang: Lang) -> str:
    """
    >>> number_in(12.5, "fr"), number_in(0.1 + 0.2, "en"), number_in(1450.0, "fr")
    ('12,5', '0.3', '1450')
    """
    return f"{value:.10g}".replace(".", "," if lang == "fr" else ".")


class Notice(NamedTuple):
    kind: Kind
    text: str | InputError
    exam: str  # the name of the exam on whose pages it shows; empty for any page


class Notices:
    """Kept here, as a cookie would not hold a class's warnings."""

    def __init__(self) -> None:
        self._waiting: list[Notice] = []
        self._lock = threading.Lock()

    def add(self, text: str | InputError, kind: Kind, exam: Exam | None = None) -> None:
        with self._lock:
            self._waiting.append(Notice(kind, text, exam.name if exam else ""))

    def take(self, exam: Exam | None) -> list[Notice]:
        names = ("", exam.name if exam else "")
        with self._lock:
            taken = [notice for notice in self._waiting if notice.exam in names]
            self._waiting = [notice for notice in self._waiting if notice.exam not in names]
        return taken


def notices() -> Notices:
    found: Notices = current_app.extensions["notices"]
    return found


def tell(text: str | InputError, kind: Kind = "ok") -> None:
    """Show this on the next page."""
    notices().add(text, kind)


def warn_of(texts: Iterable[str]) -> None:
    for text in texts:
        tell(text, "warning")
