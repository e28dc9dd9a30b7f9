from pathlib import Path
from random import Random

import tomlkit

from pignon.draws.variants import VariantDrawer
from pignon.model.loading import load_model


def model_of(chain, lang="fr", own=""):
    """`chain` is a table, or the text under `[chain]`; `own` holds the file's other keys."""
    text = f"[chain]\n{chain}" if isinstance(chain, str) else tomlkit.dumps({"chain": chain})
    return load_model(Path("machine.toml"), lang, f"{own}\n{text}")


def drawn(model, seed=0):
    return VariantDrawer(model).draw(Random(seed))


def solved(chain, own="", seed=0):
    """Givens and answers by symbol; a choice gives the text of its right option."""
    model = model_of(chain, "en", own)
    variant = drawn(model, seed)
    items = model.exercise.items
    rights = {s: items[c.item].options[c.order[c.right]] for s, c in variant.choices.items()}
    return variant.values | rights
