"""Gives an exercise's figures a variant's values: named drawings, images and curves."""

from typing import TYPE_CHECKING

from pignon.markup.formulas import Amount
from pignon.markup.plain import Labels, Plain
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve, reading_in
from pignon.presentation.values import ProseWriter, VariantValues, rounded
from pignon.presentation.views import FigureView
from pignon.presentation.working import take_branches
from pignon.symbols import spelt
from pignon_grader import record
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, calls_in, to_text
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Curves, Exercise
from pignon_grader.record.sections import illustrations_of

if TYPE_CHECKING:
    from pignon.figures.toolkit.plots import Chart

_MOST_POINTS_TOLD = 30
_READING_SIZE = 62 + 34j  # mm, at most, of a curve that a key shows again


class Illustrator:
    def __init__(self, exercise: Exercise, writer: Writer) -> None:
        is_marked_up, shown = exercise.statement.is_marked_up, exercise.shown
        self.lang = writer.lang
        self.columns = {column.name: column for column in exercise.columns}
        self.shown = shown
        plotted = read_off_curve(exercise) if exercise.columns else set()
        plots = [it.curves for it in illustrations_of(exercise) if it.curves] if plotted else []
        self.plots = {name: it for it in plots for name in it.y.columns if name in plotted}
        self.spellings = shown if is_marked_up else {}
        self.captions = ProseWriter(writer)
        self.labels = ProseWriter(Writer(Labels(), self.lang, shown, is_marked_up=is_marked_up))
        self.plain = ProseWriter(Writer(Plain(), self.lang, shown, is_marked_up=is_marked_up))

    def figures(
        self, figure: record.Illustration | None, values: VariantValues
    ) -> list[FigureView]:
        return [self._figure(each, values) for each in figure.each()] if figure else []

    def readings(self, step: record.Step, values: VariantValues) -> list[FigureView]:
        """Return each curve that a step reads, with the construction lines of that reading."""
        if not self.plots or step.formula.startswith("zero_of("):
            return []
        formula, _ = take_branches(reading_in(parse(step.formula)), values)
        return [
            self._reading(reading, step.symbol if reading == formula else "", values)
            for reading in dict.fromkeys(calls_in(formula, "interpolate"))
            if (curves := self.plots.get(to_text(reading.operands[0])))
            and to_text(reading.operands[1]) in curves.x.columns
        ]

    def _reading(self, reading: Call, symbol: str, values: VariantValues) -> FigureView:
        """Return one curve. `symbol` is the step that is just this reading, if there is one."""
        from pignon.figures.toolkit.plots import Reading

        def coordinate(node: Node, column: Node, name: str) -> tuple[float, Amount]:
            unit = self.columns[to_text(column)].unit
            value = values.of(node) / unit_named(unit).factor
            return value, values.amount(name, unit) if name else rounded(value, unit)

        upwards, across, sought = reading.operands
        x, known = coordinate(sought, across, sought.name if isinstance(sought, Name) else "")
        y, read = coordinate(reading, upwards, symbol)
        chart = self._chart(self.plots[to_text(upwards)], values)
        width, height = chart.size.real, chart.size.imag
        size = complex(min(width, _READING_SIZE.real), min(height, _READING_SIZE.imag))
        x = min(max(x, chart.x.low), chart.x.high)
        marked = Reading(x, y, *map(self.labels.writer.quantity, (known, read)))
        plain = self.plain.writer
        told = plain.message("curve_reading", x=plain.quantity(known), y=plain.quantity(read))
        chart = chart._replace(size=size, reading=marked)
        return FigureView("", (), self.lang, image_description=told, chart=chart)

    def _figure(self, figure: record.Illustration, values: VariantValues) -> FigureView:
        caption = "" if figure.name else self.plain.prose(values, figure.caption)
        words = [figure.description or caption]
        words += [self.plain.prose(values, label.text) for label in figure.labels]
        words += self._told(figure.curves, values) if figure.curves else []
        return FigureView(
            figure.name,
            tuple((name, evaluate(text, values.base)) for name, text in figure.values.items()),
            self.lang,
            figure.image,
            self.plain.writer.text("; ").join(filter(None, words)),
            caption=self.captions.prose(values, figure.caption),
            width=figure.width,
            labels=tuple((self.labels.prose(values, it.text), it.x, it.y) for it in figure.labels),
            chart=self._chart(figure.curves, values) if figure.curves else None,
            spellings=self._spellings(figure),
        )

    def _spellings(self, figure: record.Illustration) -> tuple[tuple[str, str], ...]:
        bound = {
            theirs: self.shown.get(ours) or f"{spelt(ours).letters}_{spelt(ours).subscript}"
            for theirs, ours in figure.symbols.items()
        }
        return tuple((self.spellings | bound).items())

    def _points(self, curves: Curves, name: str) -> tuple[tuple[float, float], ...]:
        xs, ys = self.columns[curves.x.columns[0]].cells, self.columns[name].cells
        return tuple((float(x), float(y)) for x, y in zip(xs, ys, strict=True))

    def _chart(self, curves: Curves, values: VariantValues) -> "Chart":
        from pignon.figures.toolkit.plots import Axis, Chart

        def axis(stored: record.CurveAxis) -> Axis:
            column = self.columns[stored.columns[0]]
            heading = column.heading if len(stored.columns) == 1 else ""  # else in the legend
            title = self.labels.heading(values, heading, column.unit).strip()
            return Axis(title, stored.low, stored.high, stored.step, stored.divisions)

        lines = tuple(
            (self.labels.prose(values, self.columns[name].heading), self._points(curves, name))
            for name in curves.y.columns
        )
        size = complex(curves.x.length, curves.y.length)
        return Chart(axis(curves.x), axis(curves.y), size, lines)

    def _told(self, curves: Curves, values: VariantValues) -> list[str]:
        """Return each curve by its points, for a reader who cannot see it."""
        writer, told = self.plain.writer, []
        for name in curves.y.columns:
            x, y = (
                self.plain.heading(values, column.heading, column.unit)
                for column in (self.columns[curves.x.columns[0]], self.columns[name])
            )
            points = self._points(curves, name)
            points = (*points[: -1 : 1 + len(points) // _MOST_POINTS_TOLD], points[-1])
            pairs = [" ; ".join(writer.quantity(Amount(it)) for it in point) for point in points]
            told.append(writer.message("curve", y=y, x=x, points=f"({'), ('.join(pairs)})"))
        return told
