"""What an exercise gives, and how each unknown follows."""

from pignon_grader.record.part import Part


class Given(Part, kw_only=True):
    symbol: str
    unit: str
    description: str  # prose
    is_signed: bool = False  # a positive value is printed with its +


class Mistake(Part, kw_only=True):
    """A wrong way to work out one step."""

    id: str
    formula: str  # stands in for the step's formula
    feedback: str  # one or two sentences of plain text that hold no value of the key
    share: float = 0.0  # of the question's points
    of_units: bool = False  # then the exam's share for unit mistakes applies
    once: bool = False  # a habit, charged at the first question where it shows


class Elimination(Part, kw_only=True):
    """One substitution in the solving of a system, whose laws are numbered from 1."""

    source: int
    equation: str  # that law, solved for the unknown that goes
    results: dict[int, str]  # what the other laws become


class Step(Part, kw_only=True):
    """How one unknown, asked or not, follows from the givens and the earlier steps."""

    symbol: str
    unit: str
    name: str  # prose: what the law is called; may be empty
    laws: list[str]  # equations as the author wrote them; several for a system
    formula: str  # the laws solved for the symbol
    routes: list[str] = []  # other right formulas, from laws that the key does not use
    mistakes: list[Mistake] = []
    # Symbols that the key converts before substituting, and to which unit. If the step's own
    # symbol is here, the result comes out in that unit and is then converted to `unit`.
    conversions: dict[str, str] = {}
    names: list[str] = []  # prose: of each law of a system, which `name` joins
    working: list[Elimination] = []  # from a system to one equation in the symbol
    per_turn: list[str] = []  # symbols that are a length per turn, though their unit omits it
    # Symbols that the author's law counts otherwise than their unit does, such as an ω declared in
    # tr/min. The law's number is their value in base units, times 2π to this power.
    recounted: dict[str, int] = {}
    is_signed: bool = False
