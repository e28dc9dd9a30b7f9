"""Gathers the notices of all that the bundle contains, and refuses a part that has none."""

import json
import re
import shutil
from collections.abc import Iterator
from importlib.metadata import PathDistribution
from pathlib import Path

from windows import HERE

_DEBIAN_TEXTS = ("Apache-2.0", "CC0-1.0", "MPL-2.0")
_NOTICE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_TOLD_IN_OPENING = ("ordered-set",)  # their wheels hold no notice


def write_notices(program: Path) -> None:
    folder = program / "notices"
    shutil.copytree(HERE / "licences", folder)
    for name in _DEBIAN_TEXTS:
        shutil.copyfile(f"/usr/share/common-licenses/{name}", folder / f"{name}.txt")
    shutil.copyfile("/usr/share/doc/nsis/copyright", folder / "NSIS.txt")
    texts = {path.stem for path in folder.iterdir()}
    lines = (HERE / "notices.txt").read_text("utf-8").splitlines()
    for info in sorted(program.glob("Lib/site-packages/*.dist-info")):
        lines += ["", *section_of(info, program, texts)]
    (program / "NOTICES.txt").write_text("\n".join([*lines, ""]), "utf-8-sig", newline="\r\n")


def section_of(info: Path, program: Path, texts: set[str]) -> Iterator[str]:
    """Yield a wheel's name, where its notices are, and the Rust crates that it only lists."""
    wheel = PathDistribution(info)
    named = [info.parent / str(path) for path in wheel.files or () if _NOTICE.search(str(path))]
    files = [path for path in named if path.is_file() and path.suffix != ".py"]
    if not files and wheel.name not in _TOLD_IN_OPENING:
        raise SystemExit(f"{wheel.name} has no notice: add it to windows/notices.txt.")
    yield f"{wheel.name} {wheel.version}"
    for path in files:
        yield "    " + path.relative_to(program).as_posix().replace("/", "\\")
    for bill in sorted(info.glob("sboms/*.json")):
        for part in json.loads(bill.read_bytes()).get("components", ()):
            if part.get("purl", "").startswith("pkg:cargo/"):
                licence = " AND ".join(each["expression"] for each in part.get("licenses", ()))
                if not has_texts(licence, texts):
                    raise SystemExit(f"{part['name']}: windows/licences/ lacks '{licence}'.")
                authors = part.get("author") or f"the authors of {part['name']}"
                links = part.get("externalReferences", ())
                source = next((f" {link['url']}" for link in links if link["type"] == "vcs"), "")
                yield f"    {part['name']} {part['version']} ({licence}), © {authors}{source}"


def has_texts(expression: str, texts: set[str]) -> bool:
    """Tell whether the texts cover one way to comply with an SPDX expression.

    An exception only adds rights, so the licence without it will do.
    """
    while inner := re.search(r"\(([^()]*)\)", expression):
        stand_in = min(texts) if has_texts(inner[1], texts) else "lacking"
        expression = expression.replace(inner[0], stand_in)
    return any(
        all(term.partition(" WITH ")[0].strip() in texts for term in choice.split(" AND "))
        for choice in expression.split(" OR ")
    )
