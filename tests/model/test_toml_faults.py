"""The faults of a table are found against its schema, and said in a teacher's words."""

import datetime
import math
from typing import Annotated, Literal

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec import Meta

from pignon_grader.storage.toml_files import UnknownKey, convert, convert_leniently
from pignon_grader.wording.messages import InputError


class Label(msgspec.Struct, forbid_unknown_fields=True):
    at: tuple[float, float]


class Figure(msgspec.Struct, forbid_unknown_fields=True):
    name: Annotated[str, Meta(max_length=3)] = ""
    width: Annotated[float, Meta(ge=5, le=9)] | None = None
    page: Annotated[int, Meta(gt=0)] = 1
    side: Literal["left", "right"] = "left"
    bold: bool = False
    labels: Annotated[list[str | Label], Meta(min_length=1)] = []
    points: dict[str, float] = {}


@pytest.mark.parametrize(
    ("table", "place", "cause"),
    [
        ({"name": "abcd"}, "f.name", "over the limit of 3"),
        ({"name": 3}, "f.name", "expected text, got a whole number"),
        ({"width": 4.9}, "f.width", "5 or more"),
        ({"width": 9.1}, "f.width", "9 or less"),
        ({"width": math.nan}, "f.width", "5 or more"),
        ({"width": True}, "f.width", "expected a number, got true or false"),
        ({"page": 1.5}, "f.page", "expected a whole number, got a number"),
        ({"side": "up"}, "f.side", "unknown value 'up'"),
        ({"labels": []}, "f.labels", "a length of 1 or more"),
        ({"labels": ["a", 2]}, "f.labels[1]", "expected text or a table"),
        ({"labels": [{}]}, "f.labels[0]", "missing key 'at'"),
        ({"labels": [{"ta": 1}]}, "f.labels[0]", "unknown key 'ta'"),
        ({"labels": [{"at": [1]}]}, "f.labels[0].at", "a list of 2"),
        ({"labels": [{"at": [1, "2"]}]}, "f.labels[0].at[1]", "expected a number, got text"),
        ({"points": {"v": "2"}}, "f.points.v", "expected a number, got text"),
        ([], "f", "expected a table"),
    ],
)
def test_a_fault_has_its_place_and_its_cause(table, place, cause):
    with pytest.raises(InputError) as raised:
        convert(table, Figure, "f")
    assert raised.value.place == place
    assert cause in raised.value.cause


def test_sound_keys_are_kept_and_an_unknown_one_is_told_by_its_name():
    table = {"width": 5, "labels": [1, 2], "a.b`": 1, "name": "abc"}
    figure, (wrong, unknown) = convert_leniently(table, Figure)
    assert figure == Figure(name="abc", width=5)
    assert wrong.place == "labels[0]"
    assert isinstance(unknown, UnknownKey) and unknown.name == "a.b`"


KEYS = st.sampled_from([*Figure.__struct_fields__, "at", "other"])
PLAIN = st.sampled_from([0, 1, 5, 9, 9.5, True, "", "left", "abcd", datetime.date(2027, 1, 15)])
VALUES = st.recursive(
    PLAIN,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@given(st.dictionaries(KEYS, VALUES, max_size=4))
def test_the_keys_found_at_fault_are_those_that_msgspec_refuses(table):
    def is_sound(key):
        try:
            return bool(msgspec.convert({key: table[key]}, Figure))
        except msgspec.ValidationError:
            return False

    sound = {key: table[key] for key in filter(is_sound, table)}
    figure, errors = convert_leniently(table, Figure)
    assert figure == msgspec.convert(sound, Figure)
    assert len(errors) == len(table) - len(sound)
