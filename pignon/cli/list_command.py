"""`pignon list`."""

from itertools import groupby
from typing import Any

import click

from pignon.cli.options import json_option, lang_option
from pignon.cli.output import print_json
from pignon.model.reading.catalogue import catalogue_files, topic_of
from pignon.model.reading.schema import EXERCISE_FORMAT, Worded, in_language
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, read_toml


@click.command()
@lang_option
@json_option
def command(lang: Lang | None, as_json: bool) -> None:
    """List the catalogue, with each exercise's level and the time that a student needs."""
    rows: list[dict[str, Any]] = []
    for name, path in catalogue_files().items():
        table = read_toml(path, EXERCISE_FORMAT)
        title = in_language(convert(table["title"], Worded), lang or "fr")
        about = {"level": table.get("level"), "minutes": table.get("minutes")}
        rows.append({"id": name, "topic": topic_of(path), "title": title} | about)
    if as_json:
        print_json(rows)
        return
    width = max(len(row["id"]) for row in rows)
    for topic, group in groupby(rows, key=lambda row: row["topic"]):
        click.secho(topic, bold=True)
        for row in group:
            minutes = f"{row['minutes']} min" if row["minutes"] else ""
            columns = f"{row['level'] or '':11}  {minutes:>7}"
            click.echo(f"  {row['id']:{width}}  {columns}  {row['title']}")
