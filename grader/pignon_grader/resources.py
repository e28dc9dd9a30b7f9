"""Finds the data folders, in an installed wheel or in a checkout."""

from pathlib import Path
from typing import Literal

Lang = Literal["fr", "en"]
LANGUAGES: tuple[Lang, ...] = ("fr", "en")


def data_folder(name: Literal["exercises", "templates", "examples"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package.parent / "pignon" / name
    return installed if installed.is_dir() else package.parents[1] / name
