"""Lets the student choose an exercise."""

from collections.abc import Sequence
from itertools import groupby
from random import Random
from typing import NamedTuple

from pignon.model.reading.catalogue import catalogue_files, topic_of
from pignon.model.reading.schema import EXERCISE_FORMAT, Worded, in_language
from pignon.practice.terminal import Terminal
from pignon_grader.reading.notation import normalise
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.wording.messages import Topic

practice = Topic("practice", punctuated=True)
site = Topic("site", punctuated=True)


class MenuItem(NamedTuple):
    id: str
    topic: str
    title: str


def catalogue_entries(lang: Lang) -> list[MenuItem]:
    entries = []
    for name, path in catalogue_files().items():
        title = convert(read_toml(path, EXERCISE_FORMAT)["title"], Worded)
        entries.append(MenuItem(name, topic_of(path), in_language(title, lang)))
    return entries


def choose(entries: Sequence[MenuItem], terminal: Terminal, random: Random) -> int:
    """Return the position of the entry named by its number, its id or a part of its title."""
    lang = terminal.lang
    for topic, group in groupby(enumerate(entries, 1), key=lambda pair: pair[1].topic):
        terminal.say(site.text(f"topic_{topic}", lang), bold=True)
        for number, entry in group:
            terminal.say(f" {number:3}  {entry.title} ({entry.id})")
    terminal.say()
    while text := normalise(terminal.ask(f"{practice.text('choose', lang)} > ")).lower():
        found = [n for n, one in enumerate(entries) if text in (str(n + 1), one.id.lower())]
        if not found and not text.isdigit():
            names = [normalise(f"{one.id} {one.title}").lower() for one in entries]
            found = [n for n, name in enumerate(names) if text in name]
        if len(found) == 1:
            return found[0]
        numbers = ", ".join(str(position + 1) for position in found)
        terminal.say(
            practice.text(
                "several_exercises" if found else "unknown_exercise", lang, numbers=numbers
            )
        )
    return random.randrange(len(entries))
