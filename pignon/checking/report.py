"""Checks an exercise file and gives all that was found, as data."""

from dataclasses import dataclass, field
from pathlib import Path

from pignon.checking.finding import LEVELS, Finding
from pignon.checking.findings import findings, summary
from pignon.checking.places import line_of
from pignon.checking.proof import prove
from pignon.checking.trial import MAX_TRIAL_SECONDS, run_trial
from pignon.model.loading import Model, load_model, written_place
from pignon.model.reading.faults import each_of
from pignon_grader.record import Variant
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.toml_files import read_text
from pignon_grader.wording.messages import InputError, Message

QUICK_DRAWS = 100
QUICK_SECONDS = 0.3


@dataclass
class Report:
    text: str = ""  # of the file
    findings: list[Finding] = field(default_factory=list)  # errors first
    summary: list[Message] = field(default_factory=list)
    model: Model | None = None  # if the file loads
    variant: Variant | None = None  # a fair one, if there is any

    def line_of(self, finding: Finding) -> int | None:
        text, place = finding.text, finding.place
        if text.key.endswith("unknown_key"):
            place += f".{text.fields['name']}"
        return text.fields.get("line") or line_of(place, self.text)


def check_exercise(
    path: Path,
    *,
    text: str | None = None,
    lang: Lang = "fr",
    quick: bool = False,
    draws: int = 1000,
) -> Report:
    """`text` stands for the file's content. A `quick` check suits an editor, between two keys."""
    report = Report()
    try:
        report.text = read_text(path) if text is None else text
    except InputError as error:
        return Report(findings=[_as_finding(error)])
    # Each language's texts hold formulas of their own.
    for each in sorted(LANGUAGES, key=lambda each: each == lang):
        try:
            report.model = load_model(path, each, report.text)
        except InputError as error:
            report.findings += [
                f for f in map(_as_finding, each_of(error)) if f not in report.findings
            ]
    if report.findings or not report.model:
        return Report(report.text, report.findings)
    model = report.model
    limits = (QUICK_DRAWS, QUICK_SECONDS) if quick else (draws, MAX_TRIAL_SECONDS)
    trial = run_trial(model, *limits)
    report.variant = trial.variants[0] if trial.variants else None
    report.summary, found = list(summary(model, trial)), findings(model, trial, quick=quick)
    if not quick:
        proof = prove(model, trial.variants)
        report.summary += proof.summary
        found += proof.findings
    found.sort(key=lambda finding: LEVELS.index(finding.level))
    report.findings = [f._replace(place=written_place(f.place, model.places)) for f in found]
    return report


def _as_finding(error: InputError) -> Finding:
    alone = InputError(error.cause, error.mend)
    fields = getattr(error.cause, "fields", {})
    return Finding(
        "error", error.place, Message(alone.text("en"), alone.text("fr"), error.key, fields)
    )
