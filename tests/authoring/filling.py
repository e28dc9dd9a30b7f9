"""Fills a form as a teacher does, with no page."""

import tomllib
from pathlib import Path

from pignon.authoring.drafts import new_draft
from pignon.authoring.forms import kept
from pignon.authoring.opening import BLANK_FILE
from pignon.model.loading import load_model


class Filling:
    def __init__(self, text=BLANK_FILE, path=Path("own.toml"), lang="fr"):
        self.path, self.draft = path, new_draft(path, text, lang)
        self.form, self.act = self.draft.form, self.draft.editor.act

    @classmethod
    def pasted(cls, statement, lang="fr"):
        filling = cls(lang=lang)
        filling.fill(filling.form, text=statement)
        filling.act("split", "form")
        return filling

    def fill(self, row, **typed):
        for attribute, text in typed.items():
            self.draft.editor.fill(f"{row.id}.{attribute}", text)

    def add(self, kind, **typed):
        self.act("add_question", "form", kind)
        self.fill(self.form.questions[-1], **typed)
        return self.form.questions[-1]

    def datum(self, symbol):
        return next(datum for datum in kept(self.form.data) if datum.name == symbol)

    def said(self, row, attribute):
        """The remarks beside a field, as their level and their French."""
        return [(each.level, each.text.text("fr")) for each in self._on(row, attribute)]

    def click(self, row, attribute, words):
        ways = [way for remark in self._on(row, attribute) for way in remark.ways]
        (way,) = [way for way in ways if words in getattr(way.text, "french", way.text)]
        self.act(way.act, way.row, way.value)

    def _on(self, row, attribute):
        return [each for each in self.review.remarks if each.field == f"{row.id}.{attribute}"]

    @property
    def review(self):
        return self.draft.review(self.path)

    @property
    def text(self):
        return self.draft.text(self.path)

    @property
    def file(self):
        return tomllib.loads(self.text)

    def model(self, lang="fr"):
        return load_model(self.path, lang, self.text)
