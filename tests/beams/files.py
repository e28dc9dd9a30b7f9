"""Beam files, written from Python tables."""

import json
from pathlib import Path
from random import Random

from pignon.draws.variants import VariantDrawer
from pignon.model.loading import load_model

STEEL = {"E": 210_000, "section": {"I": 2.8e8}}


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(one)}" for key, one in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def beam(length, supports, *loads, **keys):
    """`supports` maps each position to its kind."""
    held = [{"at": at, "kind": kind} for at, kind in supports.items()]
    return {"length": length, "supports": held, "loads": list(loads), **keys}


def text_of(table, **others):
    return "\n".join(
        f"{k} = {inline(v)}" for k, v in {"format": 3, "beam": table, **others}.items()
    )


def model_of(table, lang="en", **others):
    return load_model(Path("beam.toml"), lang, text_of(table, **others))


def variants_of(model, count=1):
    drawer, random = VariantDrawer(model), Random(1)
    return [drawer.draw(random) for _ in range(count)]


def keys_of(table, **others):
    return variants_of(model_of(table, **others))[0].values


def random_beam(random, most_loads=3):
    """Return a beam on a grid of 500 mm, with a section S that is off the grid."""
    length = 500 * random.randint(6, 12)

    def places(count):
        grid = [0, length] * 4 + list(range(500, length, 500))
        while len(found := sorted(set(random.sample(grid, count)))) < count:
            pass
        return found

    def size(scale):
        return random.choice([-1, -1, -1, 1]) * scale * random.randint(1, 9)

    def load(kind):
        if kind in ("force", "couple"):
            return {"at": places(1)[0], kind: size(1000)}
        linear = random.sample([size(1), random.choice([0, size(1)])], 2)
        spread = size(1) if kind == "uniform" else linear
        return {**dict(zip(("from", "to"), places(2), strict=True)), "spread": spread}

    forms = ("f", "pr", "pr", "fr", "ff", "prr", "frr", "prrr")
    kinds = [{"f": "fixed", "p": "pin", "r": "roller"}[x] for x in random.choice(forms)]
    random.shuffle(kinds)
    supports = dict(zip(places(len(kinds)), kinds, strict=True))
    kinds = random.choices(
        ["force", "couple", "uniform", "linear"], k=random.randint(1, most_loads)
    )
    section = 250 + 500 * random.randrange(length // 500)
    return beam(length, supports, *map(load, kinds), sections={"S": section}, **STEEL)
