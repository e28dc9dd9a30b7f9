"""Rewrites the formulas that are shipped with the catalogue, so that it needs no sympy.

Run `python -m tools.ship_formulas` after a change to a system or to a literal question.
"""

import json

from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files
from pignon.model.solving import sympy_client


def main() -> None:
    for path in catalogue_files().values():
        load_model(path, "fr")
    entries = sorted(sympy_client.recalled.items())
    lines = (json.dumps([json.loads(request), found]) for request, found in entries)
    sympy_client.shipped_file().write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")


if __name__ == "__main__":
    main()
