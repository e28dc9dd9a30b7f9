"""Joins the page's JavaScript modules into one script, since `file://` cannot load modules."""

import posixpath
import re
from functools import cache

from pignon_grader.resources import data_folder

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|class|const) (\w+))", re.MULTILINE)


@cache
def linked_script(entry: str = "page/main.js") -> str:
    """Return the script. Each module keeps its scope, and leaves its exports in `modules`."""
    linked: dict[str, str] = {}

    def link(path: str) -> None:
        def imported(found: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2]))
            if other not in linked:
                link(other)
            return f'const {found[1]} = modules["{other}"];\n'

        source = (data_folder("templates") / "site" / path).read_text(encoding="utf-8")
        exports = ", ".join(name for _, name in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(imported, source))
        linked[path] = f'modules["{path}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    link(entry)
    return '"use strict";\nconst modules = {};\n' + "".join(linked.values())
