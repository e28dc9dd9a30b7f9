"""The app's words, in French or English, and the notices that wait for the next page."""

import os
import re
import threading
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from flask import Response, current_app, request

from pignon.app.safety import YEAR
from pignon.app.shelf import shelf
from pignon.app.workspace import Exam, workspace
from pignon_grader.resources import LANGUAGES, Lang, data_folder
from pignon_grader.wording.messages import InputError, Message, Note, Topic, worded
from pignon_grader.wording.punctuation import NO_BREAK_SPACE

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


def t(name: str, /, **fields: Any) -> str:
    """Return the text `PAGE.key` of `messages/app/`, in the request's language."""
    page, _, key = name.partition(".")
    return Topic(f"app/{page}", punctuated=True).text(key, language(), **fields)


def say(name: str, /, **fields: Any) -> Message:
    """Return the same in both languages, for work done away from a request."""
    page, _, key = name.partition(".")
    return Topic(f"app/{page}", punctuated=True)(key, **fields)


def refusal(name: str, /, **fields: Any) -> InputError:
    return InputError(say(name, **fields))


def shown(message: str | InputError) -> str:
    """Return a message as the teacher reads it: files go by a short name, or a title."""
    lang = language()
    text = message.text(lang) if isinstance(message, InputError) else worded(message, lang)
    if str(data_folder("exercises")) in text:
        for each in shelf(lang):
            text = text.replace(str(each.path), each.title)
    text = _UPLOAD_FOLDER.sub("", text).replace(f"{workspace().root}{os.sep}", "")
    return _BREAKABLE.sub(NO_BREAK_SPACE, text) if lang == "fr" else text


def sentence(message: str | InputError) -> str:
    """Return it `shown`, with a capital unless it starts with a name, a symbol or a file."""
    text = shown(message)
    source = message.cause if isinstance(message, InputError) else message
    is_name = not _PLAIN_WORD.match(text) or getattr(source, "opens_with_name", False)
    return text if is_name else text[0].upper() + text[1:]


class Notice(NamedTuple):
    kind: Kind
    text: str | InputError
    exam: str  # the name of the exam on whose pages it shows; empty for any page


class Notices:
    """The notices that wait for a page. A cookie would not hold a class's warnings."""

    def __init__(self) -> None:
        self._waiting: list[Notice] = []
        self._lock = threading.Lock()

    def add(self, text: str | InputError, kind: Kind, exam: Exam | None = None) -> None:
        kind = "info" if isinstance(text, Note) else kind  # it travels with a job's warnings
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
