// The same macros as in templates/latex/marked.tex, which says what their arguments are.

// ---- The sign of a verdict
#let Sign(..parts) = box(width: 10 * Pt, height: 10 * Pt, baseline: 2 * Pt, parts.pos().map(place).join())
#let sign-point(point) = (point.first() * Pt, (10 - point.last()) * Pt)
#let sign-line(paint, thickness: 1.3, first, ..others) = curve(
  stroke: (paint: paint, thickness: thickness * Pt, cap: "round", join: "round"),
  curve.move(sign-point(first)), ..others.pos().map(it => curve.line(sign-point(it))))
#let sign-black = square(size: 10 * Pt, fill: black)
#let sign-frame = square(size: 10 * Pt, stroke: 0.4 * Pt)
#let SignCorrect() = Sign(sign-line(black, (1.5, 4.8), (4, 2), (8.8, 8.5)))
#let SignCarried() = Sign(sign-frame, sign-line(black, (2.6, 4.8), (4.4, 2.8), (7.4, 7.2)))
#let SignWrong() = Sign(sign-black, sign-line(white, (2.6, 2.6), (7.4, 7.4)), sign-line(white, (2.6, 7.4), (7.4, 2.6)))
#let SignPartial() = Sign(sign-frame, polygon(fill: black, ..((0, 0), (10, 0), (10, 10)).map(sign-point)))
#let SignBlank() = Sign(sign-black, sign-line(white, (2.6, 5), (7.4, 5)))
#let SignReview() = box(width: 10 * Pt, align(center, bold(10 * Pt)[?]))
#let SignVoid() = Sign(sign-line(black, thickness: 0.5, (2.6, 5), (7.4, 5)))

// ---- The brief copy
#let MarkedSide(body) = {
  context {
    let side = block(width: TextWidth, small(body))
    let share = calc.min((TextHeight - 1mm) / measure(side).height, 1)
    block(width: 100%, height: TextHeight - 1mm, breakable: false,
      place(top + center, scale(share * 100%, origin: top, block(height: TextHeight / share, align(left, side)))))
  }
}
#let BlankSide() = page(footer: none)[]
#let MarkedLine(above, body) = line-of(above + 2pt, body)
#let MarkedHeading(body) = line-of(3mm, stroke: (bottom: 0.4pt), inset: (bottom: 0.6mm), bold(10 * Pt, body))
#let MarkedBox(body) = line-of(2.8mm, stroke: 0.9pt, inset: 1.8mm, body)
#let MarkedRow(cells) = line-of(0pt, cells)
#let MarkedCell(width, height, label, answer, points) = box(width: width - 0.01mm, inset: (right: 3mm),
  block(stroke: (bottom: 0.2pt + grey), grid(columns: (13 * Mm, 1fr, auto), rows: height, align: horizon,
    label, box(width: width, answer), points)))
#let MarkedQuestion(label, body, points) = line-of(2.6mm, {
  place(label)
  place(right, points)
  pad(left: 13 * Mm, right: 18 * Mm, body)
})
#let MarkedRemark(body) = line-of(1.3mm, inset: (left: 13 * Mm), {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  body
})
#let MarkedBeside(width, ink, remarks) = line-of(1.3mm,
  grid(columns: (1fr, width), column-gutter: 3mm, align: (left + horizon, right + horizon), remarks, ink))
