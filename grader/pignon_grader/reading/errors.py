"""The ways in which a typed answer gives no value."""


class UnreadableAnswer(ValueError):
    """The text is not certain to mean one value."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.text = text

    def __str__(self) -> str:
        return f"cannot read {self.text[:80]!r} as one value"


class DoubtfulAnswer(UnreadableAnswer):
    """The text was read, but only the teacher can judge it. `reason` names the feedback."""

    def __init__(self, text: str, reason: str) -> None:
        super().__init__(text)
        self.reason = reason


class WrongDimension(ValueError):
    """The text holds `number`, with a unit of another kind than the asked `unit`."""

    def __init__(self, text: str, unit: str, number: float) -> None:
        super().__init__(text, unit, number)
        self.text = text
        self.unit = unit
        self.number = number

    def __str__(self) -> str:
        return f"{self.text[:80]!r} cannot be converted to {self.unit}"
