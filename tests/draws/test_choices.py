from collections import Counter

import pytest

from tests.support import record_of

HEAD = 'title = "Essai"\n[givens]\nn = { range = [1, 100000] }\n'


@pytest.fixture
def variants(tmp_path):
    def draw(text, copies):
        (tmp_path / "own.toml").write_text(HEAD + text, encoding="utf-8")
        return record_of(tmp_path / "own.toml", copies=copies).exercises[0].variants

    return draw


def question(options, keys=""):
    listed = ", ".join(
        f'{{ fr = "{text}", right = {str(text.isupper()).lower()} }}' for text in options
    )
    return f'[questions]\nq = {{ fr = "{{n}} ?", {keys} options = [{listed}] }}\n'


def test_the_right_option_takes_every_letter_about_as_often(variants):
    choices = [variant.choices["q"] for variant in variants(question("Wxyz"), 400)]
    assert {choice.order[choice.right] for choice in choices} == {0}
    letters = Counter(choice.right for choice in choices)
    assert sorted(letters) == [0, 1, 2, 3]
    assert all(70 <= count <= 130 for count in letters.values())  # 100 ± 3.5 σ
    assert len({tuple(choice.order) for choice in choices}) == 24


def test_several_right_options_move_with_the_shuffle(variants):
    choices = [
        variant.choices["q"] for variant in variants(question("WxYz", "several = true,"), 60)
    ]
    assert {frozenset(c.order[place] for place in c.rights) for c in choices} == {frozenset({0, 2})}
    assert len({tuple(choice.rights) for choice in choices}) == 6
    assert {len(choice.order) for choice in choices} == {4}


@pytest.mark.parametrize(
    ("options", "keys", "orders"),
    [
        (["oui", "NON"], "", 1),
        (["oui", "NON"], "shuffle = true,", 2),
        ("xYz", "shuffle = false,", 1),
    ],
)
def test_some_options_keep_their_order(variants, options, keys, orders):
    choices = [variant.choices["q"] for variant in variants(question(options, keys), 20)]
    assert len({tuple(choice.order) for choice in choices}) == orders
    assert orders > 1 or {choice.right for choice in choices} == {1}


def test_a_pool_deals_no_item_twice_and_no_two_of_a_group(variants):
    items = "".join(
        f'[[pool.items]]\nright = "{name}"\ngroup = "{group}"\n'
        for name, group in zip("vwxyz", ["g", "g", "", "", ""], strict=True)
    )
    drawn = variants(f'[pool]\nfr = "{{n}} ?"\ndraw = 3\noptions = 3\n{items}', 60)
    hands = {frozenset(choice.item for choice in one.choices.values()) for one in drawn}
    assert {len(hand) for hand in hands} == {3}
    assert len(hands) == 7  # the ten hands of three, less the three that hold both of the group
    assert {len(choice.order) for one in drawn for choice in one.choices.values()} == {3}
