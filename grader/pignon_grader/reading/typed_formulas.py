"""Reads an expression in symbols as it is written by hand: `FD/2`, `sin α`, `cos²θ`, `√2gh`.

Such writing is often ambiguous, so every reading is given and the best one counts. With the
symbols F, r and Fr, the text `Fr/2 sin α` has four: Fr or F·r, over 2 or over 2·sin α.
"""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, permutations, product

from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, call, substitute, symbols_in, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading import arithmetic, notation
from pignon_grader.reading.arithmetic import DOT, Parser, Token, vocabulary
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean, normalise, pattern, rewrite, spell_greek
from pignon_grader.reading.quantities import conversion_factor
from pignon_grader.record import Question
from pignon_grader.record.kinds import LiteralKind, kind_of
from pignon_grader.resources import Lang

DEGREE = Number(math.pi / 180)
MAX_SPLITTINGS = 32  # of one text into symbols
_CASES = (str, str.lower, str.upper, str.capitalize, lambda word: word[:1].upper() + word[1:])
_KEYBOARD_NAMES = (("omega", "w"), ("theta", "teta"), ("alpha", "alfa"))


def symbol_spellings(
    symbols: list[str], shown: Mapping[str, str], preferred: list[str]
) -> dict[str, str]:
    """Return each way to write a symbol that can mean no other, or no other of the `preferred`.

    >>> spellings = symbol_spellings(["N1", "Z1", "Z2"], {}, [])
    >>> spellings["N"], spellings["z_1"], "Z" in spellings
    ('N1', 'Z1', False)
    """
    levels: list[dict[str, set[str]]] = [{}, {}, {}, {}]
    for symbol in symbols:
        for written in (symbol, shown.get(symbol, symbol)):
            heads, index = _heads_and_index(written)
            marks = ("", "_") if index else ("",)
            whole = [head + mark + index for head in heads for mark in marks]
            short = heads if symbol in preferred or index.isdigit() else []
            recased = [case for form in whole + short for case in (form.lower(), form.upper())]
            for level, forms in zip(levels, ([symbol], whole, short, recased), strict=True):
                for form in forms:
                    level.setdefault(form, set()).add(symbol)
    spellings: dict[str, str] = {}
    for level in levels:
        for form, meant in level.items():
            likely = meant.intersection(preferred) or meant
            spellings.setdefault(form, min(likely) if len(likely) == 1 else "")
    return {form: symbol for form, symbol in spellings.items() if symbol}


def _heads_and_index(symbol: str) -> tuple[list[str], str]:
    letters = re.split("[0-9_]", symbol)[0]
    signs = notation.reading_data("notation")["greek"]
    greek = [sign for sign, name in signs.items() if name == letters]
    head = letters if greek else symbol[:1]
    return [head, *greek], symbol[len(head) :].replace("_", "")


class FormulaReader:
    """Reads `target` as a function of `variable`. In the trees, symbols are in their own units."""

    def __init__(
        self, target: str, variable: str, units: Mapping[str, str], shown: Mapping[str, str]
    ) -> None:
        self.target = target
        self.variable = variable
        self.units = units
        self.spellings = symbol_spellings(list(units), shown, [variable, target])
        names: dict[str, Token] = {form: Name(symbol) for form, symbol in self.spellings.items()}
        words = vocabulary("functions") | names | vocabulary("arithmetic")
        # An x is a times sign, a symbol of the exercise, or the variable of a maths lesson.
        self.vocabularies = [words, words | names, words | dict.fromkeys("xX", Name(variable))]

    def read(self, text: str, lang: Lang) -> list[Node]:
        """Return every reading of a clean text. Raises UnreadableAnswer."""
        forms = dict.fromkeys((text, rewrite(text, "power_as_factor")))
        trees = [
            tree for form in forms for tree in self._read_form(rewrite(form, "notation"), lang)
        ]
        if not trees:
            raise UnreadableAnswer(text)
        return list(dict.fromkeys(trees))

    def _read_form(self, text: str, lang: Lang) -> Iterator[Node]:
        text, scales = self._without_units(self._as_equation(text))
        if pattern("doubtful_chain").search(text):
            raise UnreadableAnswer(text)
        for body, factor in self._endings(self._side(text, lang), scales.pop(self.target, 1.0)):
            scaled = {name: call("/", Name(name), Number(scale)) for name, scale in scales.items()}
            for tree in self._trees(body, lang):
                yield call("*", substitute(tree, scaled), Number(factor))

    def _as_equation(self, text: str) -> str:
        return text

    def _side(self, text: str, lang: Lang) -> str:
        """Return the side of an equation that gives the target."""
        sides = [side.strip(" ") for side in text.split("=")]
        if len(sides) > 1 and self.spellings.get(sides[-1]) == self.target:
            sides.reverse()
        if len(sides) > 1 and self.spellings.get(sides[0]) == self.variable:
            raise UnreadableAnswer(text)
        return sides[-1]

    def _without_units(self, text: str) -> tuple[str, dict[str, float]]:
        """Take out "avec N en tr/min" and "N (tr/min)", and tell each such unit's factor."""
        scales: dict[str, float] = {}
        if start := pattern("remarks").search(text):
            text, remarks = text[: start.start()], text[start.end() :].rstrip(")")
            text = text.rstrip(" ,;(")
            for remark in pattern("remark_separator").split(remarks):
                found = pattern("remark").match(remark)
                symbol = self.spellings.get(found[1]) if found else None
                if not found or not symbol or not (factor := self._factor(found[2], symbol)):
                    raise UnreadableAnswer(text)
                scales[symbol] = factor

        def note(found: re.Match[str]) -> str:
            if found[1] not in self.spellings:
                for symbol in filter(None, (self.variable, self.target)):
                    if factor := self._factor(found[1], symbol):
                        scales[symbol] = factor
                        return ""
            return found[0]

        return pattern("bracketed").sub(note, text), scales

    def _factor(self, unit_text: str, symbol: str) -> float | None:
        with suppress(UnreadableAnswer):
            return conversion_factor(unit_text, self.units[symbol])
        return None

    def _endings(self, text: str, factor: float) -> Iterator[tuple[str, float]]:
        """Yield the whole text, and the text less any last words that can be the result's unit."""
        yield text, factor
        for space in re.finditer(" (?=[A-Za-zμ°%])", text):
            if ending := self._factor(text[space.end() :], self.target):
                yield text[: space.start()].rstrip(" ,"), ending

    def _trees(self, text: str, lang: Lang) -> Iterator[Node]:
        for words in self.vocabularies if "x" in text.lower() else self.vocabularies[:1]:
            for numerals in dict.fromkeys((lang, "fr")):
                with suppress(UnreadableAnswer):
                    tokens, rest = arithmetic.scan(text, words, numerals)
                    if not rest:
                        for tree in arithmetic.parse_tokens(tokens, sums=True):
                            yield from (in_degrees(tree), tree)


def in_degrees(node: Node) -> Node:
    """Return the formula as a calculator in degree mode takes it."""
    if not isinstance(node, Call):
        return node
    operands = tuple(map(in_degrees, node.operands))
    if node.operator in ("sin", "cos", "tan"):
        return call(node.operator, call("*", operands[0], DEGREE))
    inner = Call(node.operator, operands)
    return call("/", inner, DEGREE) if node.operator in ("asin", "acos", "atan") else inner


def constant_units(question: Question) -> dict[str, str]:
    """Return the units that may follow a number, as in 90° − δ, by a symbol such as "[deg]"."""
    numbers = (part for part in walk(parse(question.expression or "0")) if isinstance(part, Number))
    units = {"deg", *(number.unit for number in numbers)} - {"1"}
    return {f"[{unit.replace('.', ' ')}]": unit for unit in sorted(units)}


def prepared(text: str) -> str:
    return clean(rewrite(unicodedata.normalize("NFD", text), "derivatives"))


def _compact(text: str) -> str:
    """Return one spelling for ω₁, ω_1 and omega1."""
    return spell_greek(text).replace("_", "")


def _spellings(
    symbols: Iterable[str], shown: Mapping[str, str], expected: list[str]
) -> dict[str, list[str]]:
    """Return what each compact spelling may stand for.

    An expected symbol may also lose its index or its capital, unless that spells another symbol.
    """
    exact: dict[str, list[str]] = {}
    loose: dict[str, list[str]] = {}
    for symbol in symbols:
        for written in dict.fromkeys((symbol, rewrite(shown.get(symbol, symbol), "shown"))):
            written = spell_greek(prepared(f"({written})")[1:-1])
            *start, end = written.split("_")
            primed = re.sub("""(['"]+)(.+)""", r"\2\1", written)  # F'_A, or F_A'
            spaced = f"{'_'.join(start)} {end}".strip()  # m_n min
            forms = list(map(_compact, (written, written.replace(" ", ""), primed, spaced)))
            letters = re.split("[0-9_]", written)[0]
            is_one_sign = letters in notation.reading_data("notation")["greek"].values()
            short = [letters if is_one_sign or {"'", '"'} & {*letters} else written[0]]
            others = [case(one) for one in forms + short for case in _CASES]
            others += [one.replace(*names) for one in others for names in _KEYBOARD_NAMES]
            for table, found in ((exact, forms), (loose, others if symbol in expected else [])):
                for form in found:
                    table[form] = list(dict.fromkeys([*table.get(form, []), symbol]))
    return {form: meant for form, meant in loose.items() if len(meant) == 1} | exact


def _makeshifts(written: str) -> list[str]:
    """Return what a student may type for a symbol, for want of its letter or out of habit.

    >>> _makeshifts("eta56"), _makeshifts("b0")
    (['ETA56', 'n56', 'n'], ['B0', 'bo'])
    """
    (head, *_), index = _heads_and_index(spell_greek(written))
    letters = notation.reading_data("notation")["stand_ins"].get(head, ())
    forms = [_compact(written).upper(), *(one + end for one in letters for end in (index, ""))]
    return list(dict.fromkeys([*forms, f"{head}o"] if index == "0" else forms))


def look_alikes(symbols: Iterable[str], shown: Mapping[str, str]) -> list[tuple[str, str]]:
    """Return the pairs of symbols whose first may be typed for the second.

    It is a makeshift for it, or it lacks only a capital or an index.

    >>> look_alikes(["F", "f", "d", "d0"], {}), look_alikes(["p", "rho"], {})
    ([('F', 'f'), ('f', 'F'), ('d', 'd0')], [('p', 'rho')])
    """
    written = {symbol: spell_greek(shown.get(symbol, symbol)) for symbol in symbols}
    typed = {symbol: _compact(text) for symbol, text in written.items()}
    forms = {s: {*_makeshifts(text), re.split("[0-9_]", text)[0]} for s, text in written.items()}
    return [
        (one, other)
        for one, other in permutations(written, 2)
        if typed[one] in forms[other] or typed[one].lower() == typed[other].lower()
    ]


class LiteralReader(FormulaReader):
    """`sign` is ">" if the target is a least size, which may be written `L ≥ …`; or "<", or ""."""

    def __init__(
        self, question: Question, units: Mapping[str, str], shown: Mapping[str, str], sign: str = ""
    ) -> None:
        super().__init__(question.target, question.variable, units, shown)
        self.sign = sign
        is_literal, variable = isinstance(kind_of(question), LiteralKind), question.variable
        expected = [question.target, *question.using] if is_literal else list(units)
        meanings = _spellings(units, shown, expected)
        if not is_literal:  # x may stand for the variable, as in a maths lesson
            for form, symbol in (*self.spellings.items(), ("x", variable), ("X", variable)):
                meanings.setdefault(_compact(form), [symbol])
        for name, unit in constant_units(question).items():
            for form in {unit, *map(normalise, (unit_named(unit).fr, unit_named(unit).en))}:
                meanings[_compact(form)] = [*meanings.get(_compact(form), []), name]
        self.words: dict[str, list[Token]] = {}
        for table in ("arithmetic", "functions", "literal"):
            self.words |= {word: [token] for word, token in vocabulary(table).items()}
        self.words |= {word: ["log10", "ln"] for word in ("log", "Log")}  # either is called so
        for form, meant in meanings.items():
            self.words[form] = [*self.words.get(form, []), *map(Name, meant)]
        # Before an equals sign, `d` names d_min even if the exercise has a d that is not expected.
        own = {*_spellings([self.target], shown, [self.target])}
        own.add(re.sub("(?<=.)(?:min|max)$", "", _compact(shown.get(self.target, self.target))))
        self.target_names = sorted(
            {form for form, meant in meanings.items() if self.target in meant}
            | {form for form in own if set(meanings.get(form, ())).isdisjoint(expected)}
        )
        asked = question.using if is_literal else []
        makeshifts = [(form, s) for s in asked for form in _makeshifts(shown.get(s, s))]
        counts = Counter(form for form, _ in makeshifts)
        for form, symbol in makeshifts:
            if counts[form] == 1 and form not in self.target_names:
                self.words.setdefault(form, [Name(symbol)])

    def read(self, text: str, lang: Lang) -> list[Node]:
        """Return every reading of a text as it was typed. Raises UnreadableAnswer."""
        text, trees = rewrite(prepared(text), "literal").strip(" "), []
        for form in dict.fromkeys((text, rewrite(text, "other_way"))):
            with suppress(UnreadableAnswer):
                trees += super().read(form, lang)
        if not trees:
            raise UnreadableAnswer(text)
        return list(dict.fromkeys(trees))

    def _as_equation(self, text: str) -> str:
        """Return "L = 2C/S" for "C/(L·S) ≤ 1/2 = L ≥ 2C/S", or for "2C/S ≤ L", if L is a least."""
        text = self._last_step(text)
        parts = pattern("relation").split(text)
        sides, signs = parts[::2], [sign[0] for sign in parts[1::2]]
        if set(signs) <= {"="} or any(map(pattern("doubtful_chain").search, sides)):
            return text
        if self._names_target(sides[-1]) and {signs[-1], self.sign} == {"<", ">"}:
            return sides[-2]
        for position, sign in enumerate(signs):
            if sign in ("=", self.sign) and self._names_target(sides[position]):
                return f"{sides[position]}={''.join(parts[2 * position + 2 :])}"
        return text

    def _last_step(self, text: str) -> str:
        """Return "d = 2R" for "R = d/2 ; d = 2R". Two steps that give the target are left whole."""
        *earlier, last = pattern("between_steps").split(text)
        *others, own = (pattern("relation").split(step)[::2] for step in (*earlier, last))
        is_led_to = all(len(one) > 1 and not any(map(self._names_target, one)) for one in others)
        return last if is_led_to and self._names_target(own[0]) else text

    def _side(self, text: str, lang: Lang) -> str:
        """Return the last side in symbols of "C = F·R = F·D/2 = 12". "2C = F·D" is not solved."""
        sides = [side.strip(" ") for side in text.split("=")]
        if len(sides) == 1:
            return text
        others = [side for side in sides if not self._names_target(side)]
        in_symbols = [side for side in others if not self._is_number(side, lang)]
        if len(others) == len(sides) and in_symbols != sides[:1]:  # the first side is some name
            if any(map(symbols_in, self._trees(sides[0], lang))):
                raise UnreadableAnswer(text)
            others, in_symbols = others[1:], [side for side in in_symbols if side != sides[0]]
        if not others:
            raise UnreadableAnswer(text)
        return (in_symbols or others)[-1]

    def _names_target(self, side: str) -> bool:
        named = pattern("function_of").match(side)  # v(N)
        return _compact(named[1] if named else side) in self.target_names

    def _is_number(self, side: str, lang: Lang) -> bool:
        trees = (tree for body, _ in self._endings(side, 1.0) for tree in self._trees(body, lang))
        return any(not symbols_in(tree) for tree in trees)

    def _trees(self, text: str, lang: Lang) -> Iterator[Node]:
        text = _compact(text)
        for numerals in dict.fromkeys((lang, "fr")) if "," in text else (lang,):
            for tokens in islice(self._splittings(text, numerals, [], set()), MAX_SPLITTINGS):
                has_function = any(map(_is_function, tokens))
                grips = range(1 if "/" not in tokens else 3 if DOT in tokens else 2)
                for grip, reach in product(grips, range(3 if has_function else 1)):
                    with suppress(UnreadableAnswer):
                        parser = HandParser(tokens, grip, reach)
                        tree = parser.sum(0)
                        parser.expect("")
                        yield from (tree, in_degrees(tree)) if has_function else (tree,)

    def _splittings(
        self, text: str, lang: Lang, before: list[Token], dead_ends: set[tuple[int, bool]]
    ) -> Iterator[list[Token]]:
        """Yield each way to cut a text into tokens, the longest words first."""
        text = text.lstrip(" ")
        follows_name = bool(before) and isinstance(before[-1], Name)
        if not text:
            yield before
        elif len(before) < arithmetic.MAX_TOKENS and (len(text), follows_name) not in dead_ends:
            is_dead_end = True
            for word, token in self._openings(text, lang, follows_name):
                rest = text[len(word) :]
                for tokens in self._splittings(rest, lang, [*before, token], dead_ends):
                    is_dead_end = False
                    yield tokens
            if is_dead_end:
                dead_ends.add((len(text), follows_name))

    def _openings(self, text: str, lang: Lang, follows_name: bool) -> Iterator[tuple[str, Token]]:
        if not follows_name and (numeral := pattern("numeral").match(text)):
            with suppress(UnreadableAnswer):
                yield numeral[0], Number(arithmetic.read_numeral(numeral[0], lang))
        for length in range(min(len(text), arithmetic.MAX_WORD_LENGTH), 0, -1):
            for token in self.words.get(text[:length], ()):
                yield text[:length], token


def _is_function(token: Token) -> bool:
    return isinstance(token, str) and (token in FUNCTIONS or token == "cot")


class HandParser(Parser):
    """A parser in which a function needs no brackets.

    It then takes one factor (`reach` 0), a product such as 2α (1), or a product and what it is
    divided by, such as α/2 (2).
    """

    def __init__(self, tokens: list[Token], grip: int, reach: int) -> None:
        super().__init__(tokens, grip)
        self.reach = reach

    def is_factor_ahead(self) -> bool:
        return super().is_factor_ahead() or _is_function(self.pending[-1])

    def operand(self, depth: int) -> Node:
        if not _is_function(self.pending[-1]) or depth >= arithmetic.MAX_NESTING:
            return super().operand(depth)
        name = str(self.pending.pop())
        power = self.signed(depth + 1, is_exponent=True) if self.take("^") else None
        argument = self._argument(depth + 1)
        node = call("tan" if name == "cot" else name, argument)
        node = call("/", Number(1), node) if name == "cot" else node
        return call("^", node, power) if power else node

    def _is_dot_before_a_name(self) -> bool:
        """Whether a dot and a name follow, as in cos ω.t. If so, the dot is taken."""
        is_name_next = self.pending[-1] == DOT and isinstance(self.pending[-2], Name)
        return self.reach == 2 and is_name_next and bool(self.take(DOT))

    def _argument(self, depth: int) -> Node:
        if self.pending[-1] == "(":
            return self.operand(depth)
        if not self.reach:
            return self.signed(depth, is_exponent=True)
        node = self.signed(depth)
        while True:
            if isinstance(self.pending[-1], Name) or self._is_dot_before_a_name():
                node = call("*", node, self.signed(depth))
            elif self.reach == 2 and self.take("/"):
                divisor = self.signed(depth)
                while self.grip and isinstance(self.pending[-1], Name):
                    divisor = call("*", divisor, self.signed(depth))
                node = call("/", node, divisor)
            else:
                return node
