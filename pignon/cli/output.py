"""What all commands print the same way. Only results go to standard output."""

import json

import click
import msgspec


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def print_json(result: object) -> None:
    """Print it in ASCII, which every console and pipe carries unharmed."""
    click.echo(json.dumps(msgspec.to_builtins(result, enc_hook=str.__str__)))
