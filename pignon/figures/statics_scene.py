"""What a figure of plane statics shows. A record stores it as JSON, in the figure's name.

A number is fixed, or is the name of one of the figure's parameters. Lengths are in mm, and
directions in degrees from x. `at`, `start` and `end` are ranks among the scene's places.

>>> name = Scene(places=[Place("$A$", 0.0, "v1")], units=["mm"]).name
>>> name, scene_named(name.partition("/")[2]).places[0].y
('statics/{"places":[["$A$",0.0,"v1"]],"units":["mm"]}', 'v1')
"""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

Number = float | str
Rank = Annotated[int, Meta(ge=0)]


class Tag(Struct, array_like=True, omit_defaults=True):
    """A label. Its `value` is printed if it has a `unit`, and turns an arrow round if negative."""

    markup: str = ""
    value: Number = 1.0
    unit: str = ""


class Place(Struct, array_like=True):
    markup: str
    x: Number
    y: Number


class Body(Struct, array_like=True):
    number: int
    places: list[Rank]
    outline: list[Rank]


class Mark(Struct, array_like=True):
    """The angle from an axis to a direction."""

    axis: float
    tag: Tag


class Joint(Struct, array_like=True):
    kind: Literal["pin", "fixed", "slider", "contact", "guide"]  # a guide holds both ways
    at: Rank
    of: int  # 0 is the frame
    on: int
    direction: Number  # of a slider's axis, or of the push of a contact
    mark: Mark | None


class Arrow(Struct, array_like=True):
    at: Rank
    direction: Number
    tag: Tag
    pulls: bool  # its tail is at the place, unless a solid is in the way
    mark: Mark | None


class Couple(Struct, array_like=True):
    at: Rank
    sense: int  # 1 is anticlockwise
    tag: Tag


class Dimension(Struct, array_like=True):
    kind: Literal["x", "y", "along"]
    start: Rank
    end: Rank
    tag: Tag
    mark: Mark | None


class Scene(Struct, omit_defaults=True):
    places: Annotated[list[Place], Meta(min_length=1, max_length=200)]
    units: list[str] = []  # of the parameters v1, v2…
    bodies: list[Body] = []
    joints: list[Joint] = []
    arrows: list[Arrow] = []
    couples: list[Couple] = []
    dimensions: list[Dimension] = []
    slope: Number = 0.0
    slope_tag: Tag | None = None
    is_sketch: bool = False  # of an isolated solid, for the key
    is_distorted: bool = False  # so that no angle or length that is asked can be measured

    @property
    def name(self) -> str:
        return "statics/" + msgspec.json.encode(self).decode()


def scene_named(text: str) -> Scene:
    """Return the scene that follows the slash of a name. Raises ValueError."""
    try:
        return msgspec.json.decode(text, type=Scene)
    except msgspec.MsgspecError as error:
        raise ValueError(text) from error
