"""Imports run down the architecture page's table of packages."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = {"pignon": ROOT / "pignon", "pignon_grader": ROOT / "grader/pignon_grader"}
IMPORT = re.compile(r"^\s*(?:from|import) (pignon(?:_grader)?\.\w+)", re.MULTILINE)


def packages_in_order():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(pignon\w*)(\..*?) \|", page, re.MULTILINE)
    return [f"{top}.{name}" for top, names in rows for name in re.findall(r"\.(\w+)", names)]


def test_no_package_imports_one_above_it():
    order, upwards = packages_in_order(), []
    for top, folder in SOURCES.items():
        for path in folder.rglob("*.py"):
            name = path.relative_to(folder).parts[0].removesuffix(".py")
            if name not in ("__init__", "__main__"):
                above = order[: order.index(f"{top}.{name}")]
                imported = IMPORT.findall(path.read_text(encoding="utf-8"))
                upwards += [(path.name, package) for package in imported if package in above]
    assert upwards == []
