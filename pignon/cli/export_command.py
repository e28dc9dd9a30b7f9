"""`pignon export`."""

from pathlib import Path

import click

from pignon.cli.output import warn
from pignon_grader.grading.changes import apply_changes, load_changes
from pignon_grader.record.record_file import load_record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.errors import InputError

_SUFFIXES = {"moodle": ".xml", "qti": ".zip"}
# What `make` and `grade` keep in the exam's folder, some of which cannot be made again.
_OTHER_FILES = (".json", ".csv", ".xlsx", ".toml", ".pdf", ".tex")


@click.command()
@click.argument("target", type=click.Choice(list(_SUFFIXES), case_sensitive=False))
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="The file to write.  [default: DIR/moodle.xml or DIR/qti.zip]",
)
@click.option(
    "--free-text", is_flag=True, help="Only collect the answers, for `pignon grade` to mark."
)
def command(target: str, folder: Path, out: Path | None, free_text: bool) -> None:
    """Write the copies in DIR as a question bank: Moodle XML, or QTI 1.2 for Canvas."""
    from pignon.exports.moodle import moodle_bank
    from pignon.exports.qti import qti_bank

    record = load_record(folder)
    record = apply_changes(record, load_changes(folder, record))
    out = out or folder / f"{target}{_SUFFIXES[target]}"
    if out.suffix.lower() in _OTHER_FILES:
        mend = f"Give --out a name that ends in {_SUFFIXES[target]}."
        raise InputError(f"a question bank is not a {out.suffix} file", mend, file=out)
    if record.rules.require_units and not free_text:
        warn("this exam requires units, which an LMS's number box cannot take: using --free-text.")
        free_text = True
    write_bank = moodle_bank if target == "moodle" else qti_bank
    with InputError.located(file=folder):
        bank = write_bank(record, free_text=free_text)
    write_atomically(out, bank.content)
    for warning in bank.warnings:
        warn(warning)
    click.echo("\n  ".join([f"Wrote {out}", *bank.notes]))
