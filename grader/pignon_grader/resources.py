"""Finds the data folders, in an installed wheel or in a checkout."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal

Lang = Literal["fr", "en"]
LANGUAGES: tuple[Lang, ...] = ("fr", "en")


def data_folder(name: Literal["exercises", "templates", "examples"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package.parent / "pignon" / name
    return installed if installed.is_dir() else package.parents[1] / name


@cache
def messages(topic: str, lang: Lang) -> dict[str, str]:
    """The texts of `templates/messages/TOPIC.toml`, where each key has `.fr` and `.en`."""
    return {key: texts[lang] for key, texts in _message_table(topic).items()}


@cache
def _message_table(topic: str) -> dict[str, dict[str, str]]:
    """A topic with no file of its own is a folder of them."""
    path = data_folder("templates") / "messages" / f"{topic}.toml"
    paths = [path] if path.is_file() else sorted(path.with_suffix("").iterdir())
    return tomllib.loads("\n".join(path.read_text(encoding="utf-8") for path in paths))
