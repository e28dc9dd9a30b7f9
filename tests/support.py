"""What many tests share."""

import json
from pathlib import Path

from click.testing import CliRunner

from pignon.cli import cli
from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.plans import read_plan

DATA = Path(__file__).parent / "data"


def record_of(*exercises, copies=3, seed="test", lang="fr"):
    plan = read_plan([str(exercise) for exercise in exercises], lang)
    record = new_record(plan, seed)
    deal(record, plan, Audience(copies=copies))
    return record


def run(*arguments, input=None):
    """Run the command line in this process; a traceback fails the test."""
    arguments = [str(argument) for argument in arguments]
    return CliRunner().invoke(cli, arguments, input=input, catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
