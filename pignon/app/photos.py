"""The photos that a teacher drops on a page: kept beside the exercise, and shown back whole."""

from pathlib import Path

from flask import Response

from pignon.app.uploads import uploaded
from pignon.model.reading.image_files import kept_form, whole_picture
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.names import free_path, slug


def keep_photo(folder: Path) -> str:
    """Keep the request's `file` in an exercise's folder, and return the name that it has there."""
    with uploaded() as path, locked(folder):
        content, suffix = kept_form(path)
        kept = free_path(folder, slug(path.stem), suffix)
        write_atomically(kept, content)
    return kept.name


def photo_response(folder: Path, name: str, page: int | None = None) -> Response:
    """Return the picture in which the places of labels are measured."""
    picture = whole_picture(folder, name, page)
    return Response(
        picture.data, mimetype="image/png" if picture.extension == "png" else "image/jpeg"
    )
