"""Copies exercises and their images into a folder, under names that are free there."""

import posixpath
from collections.abc import Callable, Iterator, MutableMapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

import tomlkit
from tomlkit.exceptions import TOMLKitError

from pignon.figures.images import JPEG_SIGNATURE
from pignon.model.reading.image_files import bare_picture, read_image
from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon.model.reading.statements import image_named
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import holds
from pignon_grader.storage.names import slug
from pignon_grader.storage.toml_files import NotToml, parse_toml

_FIGURE_KEYS = ("figure", "answer_figure")
_LEAST_WIDTH = 5.0  # mm, that the key `width` takes

Keys = MutableMapping[str, Any]  # of one image, in an exercise file


class Picture(NamedTuple):
    data: bytes
    suffix: str


Fetch = Callable[[Keys], Picture]  # gives an image's file, and may change its other keys


class Copier:
    """Gathers the `files` to write in a folder. One that is already there is used as it is."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder  # None for one that is empty
        self.files: dict[str, bytes] = {}
        self._names: dict[bytes, str] = {}

    def add_exercise(self, name: str, text: str, fetch: Fetch) -> str:
        """Add an exercise and its images, and return its file's name."""
        _, version = parse_toml(text, EXERCISE_FORMAT, Path(name))
        try:
            document = tomlkit.parse(with_plain_line_ends(normalize("NFC", text)).rstrip("\x1a"))
        except TOMLKitError as error:
            raise NotToml(str(error), text).at(file=name) from error
        stem = slug(posixpath.splitext(posixpath.basename(name))[0])
        for holder, key in list(_images_in(document)):
            is_bare = isinstance(holder[key], str)
            keys = tomlkit.inline_table().add("image", holder[key]) if is_bare else holder[key]
            # In format 1, these two alone describe the image; beside other keys they are a caption.
            are_alt = version == 1 and keys.keys() <= {"image", "fr", "en"}
            picture = fetch(keys)
            keys["image"] = self._add(stem, picture.suffix, picture.data)
            if are_alt and "width" in keys:
                alt = tomlkit.inline_table()
                alt.update({lang: str(keys.pop(lang)) for lang in ("fr", "en") if lang in keys})
                keys["alt"] = alt
            if is_bare:
                holder[key] = keys if len(keys) > 1 else keys["image"]
        return self._add(stem, ".toml", tomlkit.dumps(document).encode())

    def _add(self, stem: str, suffix: str, data: bytes) -> str:
        """Return the name of this content, which is kept once however often it is named."""
        if data not in self._names:
            names = (f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
            self._names[data] = next(name for name in names if self._take(name, data))
        return self._names[data]

    def _take(self, name: str, data: bytes) -> bool:
        path = self.folder and self.folder / name
        if path and (path.exists() or path.is_symlink()):
            return not path.is_symlink() and holds(path, data)
        return self.files.setdefault(name, data) == data


def _images_in(value: Any) -> Iterator[tuple[Any, str | int]]:
    """Yield the table or the list that holds each image, and its key there."""
    if isinstance(value, list):
        for each in value:
            yield from _images_in(each)
    elif isinstance(value, dict):
        for key, inner in value.items():
            places: list[tuple[Any, str | int]] = []
            if key in _FIGURE_KEYS:
                is_list = isinstance(inner, list)
                places = [(inner, n) for n in range(len(inner))] if is_list else [(value, key)]
            yield from (place for place in places if image_named(place[0][place[1]]))
            yield from _images_in(inner)


def as_printed(folder: Path, keys: Keys) -> Picture:
    """Return an image's pixels alone, and set its keys so that it prints the same.

    A photo's metadata, a drawing's paths and author, and a PDF's other pages all stay behind.
    """
    labels, page = keys.get("labels", []), keys.pop("page", None)
    spots = tuple((label["at"][0] / 100, label["at"][1] / 100) for label in labels)
    image = read_image(folder, str(keys["image"]), page and int(page), spots)
    if image.spots != spots:
        for label, spot in zip(labels, image.spots, strict=True):
            label["at"] = [round(100 * share, 3) for share in spot]
    if image.width and "width" not in keys:
        keys["width"] = max(round(image.width, 3), _LEAST_WIDTH)
    data = bare_picture(image.data, str(keys["image"])).data
    return Picture(data, ".jpg" if data.startswith(JPEG_SIGNATURE) else ".png")
