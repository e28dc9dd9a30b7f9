"""The texts of self-checking, punctuated for their language."""

from functools import cache

from pignon_grader.resources import Lang, messages
from pignon_grader.wording.punctuation import punctuate


@cache
def practice_words(lang: Lang, *topics: str) -> dict[str, str]:
    """Those of site.toml and of `topics`, with the verdicts as printed feedback words them."""
    texts = {k: text for k, text in messages("sheet", lang).items() if k.startswith("verdict_")}
    for topic in ("site", *topics):
        texts |= messages(topic, lang)
    return {key: punctuate(text, lang) for key, text in texts.items()}
