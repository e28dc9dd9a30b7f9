"""Gives each question its skills: those that the file names, or else the usual one."""

import re
from collections.abc import Sequence

from pignon.model.reading.entries import Entries
from pignon.model.reading.laws import Law
from pignon.model.reading.schema import Skills, in_language
from pignon_grader.formulas.tree import to_text
from pignon_grader.record import Exercise, Step
from pignon_grader.record.skills import skill_names, usual_skill
from pignon_grader.resources import Lang


def written_skills(written: Skills, lang: Lang) -> list[str]:
    texts = written if isinstance(written, list) else [written]
    return skill_names((in_language(text, lang) for text in texts), lang)


def name_skills(
    exercise: Exercise, laws: Sequence[Law], entries: Entries, generator: str, lang: Lang
) -> None:
    uses = {place: it if isinstance(it, str) else it.law for place, it in entries.laws}
    shared = {
        to_text(law.stated or law.equation): re.findall(r"\w+", uses[law.place])[0]
        for law in laws
        if law.shared and law.place in uses
    }

    def laws_of(step: Step) -> list[str]:
        return [shared[text] for text in step.laws if text in shared]

    for question in exercise.questions:
        entry = entries.questions.get(question.symbol)  # a pool's questions have none
        question.skills = (
            written_skills(entry.skills if entry else "", lang)
            or written_skills(entries.file.skills, lang)
            or skill_names([usual_skill(exercise, question, laws_of, generator)], lang)
        )
