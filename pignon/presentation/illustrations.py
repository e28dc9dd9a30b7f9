"""Gives an exercise's figures a variant's values: named drawings, images and curves."""

from typing import TYPE_CHECKING

from pignon.markup.formulas import Amount
from pignon.markup.plain import Labels, Plain
from pignon.markup.writer import Writer
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import FigureView
from pignon.symbols import spelt
from pignon_grader import record
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.record import Curves, Exercise

if TYPE_CHECKING:
    from pignon.figures.toolkit.plots import Chart

_MOST_POINTS_TOLD = 30


class Illustrator:
    def __init__(self, exercise: Exercise, writer: Writer) -> None:
        is_marked_up, shown = exercise.statement.is_marked_up, exercise.shown
        self.lang = writer.lang
        self.columns = {column.name: column for column in exercise.columns}
        self.shown = shown
        self.spellings = shown if is_marked_up else {}
        self.captions = ProseWriter(writer)
        self.labels = ProseWriter(Writer(Labels(), self.lang, shown, is_marked_up=is_marked_up))
        self.plain = ProseWriter(Writer(Plain(), self.lang, shown, is_marked_up=is_marked_up))

    def figures(
        self, figure: record.Illustration | None, values: VariantValues
    ) -> list[FigureView]:
        return [self._figure(each, values) for each in figure.each()] if figure else []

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
