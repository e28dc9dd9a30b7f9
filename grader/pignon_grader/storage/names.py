"""Names for new files, which every system accepts and which replace nothing."""

import re
import unicodedata
from itertools import count
from pathlib import Path
from textwrap import wrap

EXERCISES_FOLDER = "exercises"  # of the teacher's own, in the folder that holds their exams
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
BIN_FOLDER = "trash"
_KEPT_NAMES = (EXERCISES_FOLDER, BIN_FOLDER, "exam", "changes")


def slug(title: str) -> str:
    """Return a name that every system accepts for a file.

    >>> slug("Contrôle n° 2 : vis/écrou"), slug("..."), slug("CON")
    ('controle-n-2-vis-ecrou', 'pignon', 'con-1')
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    name = (wrap(" ".join(re.findall(r"[a-z0-9]+", plain.lower())), 32) or ["pignon"])[0]
    name = name.replace(" ", "-")
    return f"{name}-1" if WINDOWS_DEVICE.fullmatch(name) or name in _KEPT_NAMES else name


def free_path(folder: Path, stem: str, suffix: str = "") -> Path:
    paths = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists() and not path.is_symlink())
