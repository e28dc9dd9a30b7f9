"""Compiles Typst files in a process of its own, which can be stopped and gives its memory back.

It is run by its path and imports nothing of Pignon, so that it starts at once.
"""

import sys

import typst

_PAGE_COUNTS = "query(metadata).map(end => counter(page).at(end.location()).first())"


def main(*arguments: str) -> None:
    """Each file becomes a PDF, in order. `--count` then prints the last one's page counts."""
    folders = [it.removeprefix("--fonts=") for it in arguments if it.startswith("--fonts=")]
    fonts = typst.Fonts(include_system_fonts="--system-fonts" in arguments, font_paths=folders)
    for source in (name for name in arguments if name.endswith(".typ")):
        compiler = typst.Compiler(source, font_paths=fonts)
        compiler.compile(output=source.removesuffix("typ") + "pdf", pdf_tags=False)
    if "--count" in arguments:
        print(compiler.eval(_PAGE_COUNTS))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except typst.TypstError as error:
        sys.exit(error.message)
