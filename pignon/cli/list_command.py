"""`pignon list`."""

from itertools import groupby

import click

from pignon.cli.options import json_option, lang_option
from pignon.cli.output import print_json
from pignon.model.catalogue import catalogue_files, topic_of
from pignon.model.schema import EXERCISE_FORMAT, Worded, in_language
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, read_toml


@click.command()
@lang_option
@json_option
def command(lang: Lang | None, as_json: bool) -> None:
    """List the catalogue."""
    rows = []
    for name, path in catalogue_files().items():
        title = convert(read_toml(path, EXERCISE_FORMAT)["title"], Worded)
        rows.append(
            {"id": name, "topic": topic_of(path), "title": in_language(title, lang or "fr")}
        )
    if as_json:
        print_json(rows)
        return
    width = max(len(row["id"]) for row in rows)
    for topic, group in groupby(rows, key=lambda row: row["topic"]):
        click.secho(topic, bold=True)
        for row in group:
            click.echo(f"  {row['id']:{width}}  {row['title']}")
