import re
from string import Formatter

import pytest

from pignon_grader.resources import data_folder
from pignon_grader.wording.messages import Topic

TEMPLATES = data_folder("templates")
TOPICS = sorted(path.stem for path in (TEMPLATES / "messages/app").glob("*.toml"))


@pytest.mark.parametrize("topic", TOPICS)
def test_both_languages_take_the_same_fields(topic):
    def fields(lang):
        texts = Topic(f"app/{topic}").patterns(lang).items()
        return {key: {part[1] for part in Formatter().parse(text)} - {None} for key, text in texts}

    assert fields("fr") == fields("en")


def test_every_text_that_a_page_names_exists():
    sources = [
        *(TEMPLATES / "app").rglob("*.html"),
        *(TEMPLATES.parent / "pignon/app").rglob("*.py"),
    ]
    named = re.compile(r"""\b(?:t|say|refusal)\(\s*["'](\w+)\.(\w+)["']\s*(?:[,)]|if )""")
    used = {pair for path in sources for pair in named.findall(path.read_text("utf-8"))}
    assert len(used) > 100
    assert [(topic, key) for topic, key in used if key not in Topic(f"app/{topic}")] == []
