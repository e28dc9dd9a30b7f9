"""The error that every kind of bad input becomes."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pignon_grader.resources import Lang, messages
from pignon_grader.wording.messages import Message, Topic, worded

_say = Topic("errors/common")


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
        """Tells this kind of error from others, whatever its wording."""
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


class Errors(Topic):
    """A topic that also makes errors: the text `KEY` is the cause, and `KEY_mend` the mend."""

    def error(
        self, key: str, /, *, mend: str = "", file: Path | str = "", place: str = "", **fields: Any
    ) -> InputError:
        if not mend and f"{key}_mend" in messages(self.name, "en"):
            mend = self(f"{key}_mend", **fields)
        return InputError(self(key, **fields), mend, file=file, place=place)


def suggestion(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A mend that names the nearest known word, if one is near."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.55)
    return _say("did_you_mean", word=by_lower_case[nearest[0]]) if nearest else otherwise
