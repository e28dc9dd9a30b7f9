"""Each concept has one home, and the messages are whole in both languages."""

import re
import tomllib
from pathlib import Path
from string import Formatter

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = [*(ROOT / "pignon").rglob("*.py"), *(ROOT / "grader").rglob("*.py")]
MESSAGES = sorted((ROOT / "templates/messages").rglob("*.toml"))


@pytest.mark.parametrize(
    ("pattern", "homes"),
    [
        (r"^class \w+\(str\)", {"messages.py"}),
        (r'"templates"\) / "messages"', {"messages.py"}),
        (r"\bquestion\.kind (==|!=|in|not in) ", set()),
        (r"\b(error|message|text|warning)\.key\b", {"messages.py", "problems.py"}),
        (r"\bst_mtime", {"workspace.py", "server.py"}),  # the order of a list; the browser's cache
    ],
)
def test_it_stands_only_in_its_home(pattern, homes):
    found = {path.name for path in SOURCES if re.search(pattern, path.read_text("utf-8"), re.M)}
    assert found <= homes


@pytest.mark.parametrize("path", MESSAGES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_message_is_in_both_languages(path):
    for key, texts in tomllib.loads(path.read_text("utf-8")).items():
        assert texts.keys() == {"fr", "en"}, key
        for text in texts.values():
            list(Formatter().parse(text))
