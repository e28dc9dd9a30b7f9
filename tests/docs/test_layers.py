"""Imports run down the architecture page's table, and never in a circle."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = (ROOT / "pignon", ROOT / "grader/pignon_grader")


def layers():
    """In a row, `.name` is in the same package as the name before it."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    found = []
    for cell in re.findall(r"^\| (`pignon\w*\..*?) \|", page, re.MULTILINE):
        for name in re.findall(r"`([\w.]+)`", cell):
            found.append(found[-1].rpartition(".")[0] + name if name.startswith(".") else name)
    return found


def imports_by_module():
    paths = {
        ".".join(path.relative_to(top.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for top in SOURCES
        for path in top.rglob("*.py")
    }
    imports = {}
    for module, path in paths.items():
        named = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                named |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                named |= {name if name in paths else node.module for name in inner}
        imports[module] = {name for name in named if name in paths and "." in name} - {module}
    return {name: found for name, found in imports.items() if re.search(r"\.(?!__main__)", name)}


LAYERS, IMPORTS = layers(), imports_by_module()


def layer_of(module):
    """The rank of the longest name of the table that holds the module."""
    holders = [name for name in LAYERS if f"{module}.".startswith(f"{name}.")]
    assert holders, f"the table lacks {module}"
    return LAYERS.index(max(holders, key=len))


def test_no_module_imports_a_layer_above_its_own():
    pairs = [(module, other) for module, others in IMPORTS.items() for other in others]
    assert [pair for pair in pairs if layer_of(pair[0]) > layer_of(pair[1])] == []


def test_from_the_file_to_the_exam_no_modules_import_each_other():
    inside = re.compile(r"pignon\.(model|older_formats|draws|checking|exams)\b")
    graph = {module: others for module, others in IMPORTS.items() if inside.match(module)}
    assert "pignon.model.loading" in TopologicalSorter(graph).static_order()


def test_the_reader_knows_a_format_only_by_its_seam():
    meaning = "pignon.older_formats"
    readers = [name for name in IMPORTS if name.startswith("pignon.model.") and meaning not in name]
    users = [name for name in readers if any(meaning in other for other in IMPORTS[name])]
    assert users == ["pignon.model.loading"]
