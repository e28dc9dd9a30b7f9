// The same macros as in templates/latex/macros.tex, which says what their arguments are.
// The page's lengths, `Pt` for sizes of type and `IsLarge` are defined before this text.

#set page(width: PaperWidth, height: PaperHeight, footer-descent: 7mm,
  margin: (x: SideMargin, top: TopMargin, bottom: PaperHeight - TopMargin - TextHeight))
#set text(font: "New Computer Modern", size: 10 * Pt, top-edge: 0.75em, bottom-edge: -0.25em)
#show math.equation: set text(weight: 400)
#set par(leading: 2 * Pt, spacing: 2 * Pt, linebreaks: "simple")
#set block(spacing: 0pt)
#let Mm = Pt / 1pt * 1mm // for lengths that follow the size of type
#let Size(points) = calc.max(points, if IsLarge { 9 } else { 0 }) * Pt
#let bold = text.with(weight: "bold")
#let grey = luma(if IsLarge { 25% } else { 50% })
#let small = text.with(9 * Pt)
#let mono = text.with(font: "DejaVu Sans Mono")
#let line-of(above, body, ..more) = block(above: above, width: 100%, ..more, body)

// Lists and displayed formulas, within any text
#let NextBlock() = parbreak()
#let Item(mark, body) = block(above: 2pt, below: 2pt, inset: (left: 6 * Mm),
  box(width: 0mm, h(-6 * Mm) + box(width: 4.3 * Mm, align(right, mark))) + body)
#let Displayed(body) = line-of(2mm, below: 2mm, align(center, body))

// ---- Copies
#let Footer(code, name, place-in-copy) = text(Size(8), {
  place(right, place-in-copy)
  box(width: TextWidth - 53 * Mm, height: 1.2em, outset: (top: 3pt), clip: true, mono(Size(7.5), code) + h(1em) + name)
})
// The next copy starts on a new sheet of paper. The blank page that may be left has this footer
// too, since the break comes within the rule. Each copy's last page holds its only metadata.
#let Copy(number, code, name, page-word, blank-words, turn-words, body) = {
  let end = label("end-" + str(number))
  set page(footer: Footer(code, name, context {
    let this = counter(page).get().first()
    let count = counter(page).at(end).first()
    if this < count and calc.odd(this) { bold(turn-words) + h(2em) }
    if this > count { blank-words } else [#page-word~#this/#count]
  }))
  [#counter(page).update(1)#body#metadata(none)#end]
  pagebreak(to: if blank-words != [] { "odd" }, weak: true)
}
#let NextPage() = pagebreak(weak: true)

// A block that many copies share is laid out once, on a page of its own, and then included.
#let StampPage(body) = page(width: TextWidth + 6mm, height: auto, margin: 3mm, block(height: 0pt) + body)
#let Stamp(file, number, holds) = block(breakable: false, sticky: holds, inset: -3mm,
  image(file, page: number, width: TextWidth + 6mm))

// ---- Answer sheets
#let Leaves(..pages) = page(margin: 0pt, footer: none,
  counter(page).update(1) + pages.pos().join(pagebreak()) + metadata(none))
#let Put(x, y, body) = place(top + left, dx: x, dy: y, body)
#let Modules(count, side, path) = image(format: "svg", width: side, bytes(
  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " + str(count) + " " + str(count) + "'><path d='" + path + "'/></svg>"))
#let BackdropPage(body) = page(margin: 0pt, body)
#let Backdrop(file, number) = place(top + left, image(file, page: number, width: PaperWidth))
#let TextBox(width, size, side, body) = block(width: width, align(side, {
  set par(leading: 0.4 * size, spacing: 0.7 * size) if IsLarge
  text(size, top-edge: 0.75em, bottom-edge: -0.25em, body)
}))
#let Fit(width, body) = context {
  let own = measure(body).width
  box(if own <= width { body } else {
    scale(width / own * 100%, reflow: true, box(width: own + 1pt, body))
  })
}

// ---- Header
#let Header(school, date, title) = line-of(0pt, {
  if school != [] or date != [] {
    block(below: 3mm, small(grid(columns: (SchoolWidth, 1fr), align: (left, right), school, date)))
  }
  align(center, text(14.4 * Pt, strong(title)))
})
#let Identity(name, code-word, code, mark-word, mark) = block(above: 3mm, stroke: 0.4pt, inset: 2.5mm,
  grid(columns: (NameWidth, 1fr), align: (horizon + left, horizon + right), name, {
    if code != [] [#code-word~#mono(10.5 * Pt, code)]
    if mark-word != [] [#h(2em)#box[#mark-word~#strong(mark)]]
  }),
)
#let Line(width) = box(width: width, height: 5mm, stroke: (bottom: 0.3pt))
#let MarkLine() = h(11mm)
#let Instructions(body) = line-of(1.7mm, small(par(justify: not IsLarge, body)))

// ---- Statement
#let Exercise(title, points) = line-of(5.5mm, sticky: true, breakable: false,
  stroke: (bottom: 0.4pt), inset: (bottom: 1mm),
  grid(columns: (TitleWidth, 1fr), align: (left, right + bottom), text(12 * Pt, strong(title)), points))
#let Subheading(body) = line-of(4mm, sticky: true, stroke: (bottom: 0.4pt + grey),
  inset: (bottom: 0.6mm), text(11 * Pt, strong(body)))
#let Paragraph(body) = line-of(1.9mm, sticky: true, { set par(justify: not IsLarge); body })
#let Label(body) = line-of(2.7mm, inset: (bottom: 0.6mm), sticky: true, strong(body))
#let Centred(figure) = line-of(2mm, inset: (bottom: 1mm), breakable: false, align(center, figure))
#let Figures(widths, ..cells) = grid(columns: widths, column-gutter: FigureGap, row-gutter: 1.5mm,
  align: (_, row) => center + if row == 0 { bottom } else { top },
  ..cells.pos().slice(0, widths.len()), ..cells.pos().slice(widths.len()).map(it => small(it)))
#let Overlay(x, y, image, labels) = box(place(bottom + left, dx: x, dy: -y, image) + labels)
#let Beside(width, body, figure) = line-of(2mm, breakable: false,
  grid(columns: (width, 1fr), column-gutter: 3mm, align: (horizon + left, horizon + center), body, figure))
#let Pair(first, second) = line-of(2pt, breakable: false,
  grid(columns: (ColumnWidth, ColumnWidth), column-gutter: 4mm, first, second))
#let Given(width, symbol, value, description) = par(hanging-indent: width,
  if description == [] [#symbol~=~#value] else { box(width: width)[#symbol~=~#value] + description })
#let LongGiven(width, symbol, value, description) = par(hanging-indent: width,
  [#symbol~=~#value#h(2mm) #description])
#let Grid(widths, side: center, ..cells) = line-of(1.3mm, breakable: false, align(center, small(
  table(columns: widths, stroke: 0.4pt, inset: (x: 1mm, y: 0.8mm), align: side + horizon, ..cells))))
#let TextGrid = Grid.with(side: left)

// ---- Questions
#let Note(body) = emph[(#body)]
#let Prompt(label, body, points) = {
  place(strong(label))
  place(right, points)
  pad(left: LabelWidth, right: PointsWidth, body)
}
#let Question(label, body, points) = line-of(3.3mm, sticky: true, Prompt(label, body, points))
#let Brief(label, body, points, answer) = line-of(2.6mm, breakable: false, grid(
  columns: (BriefWidth, 1fr, 15 * Mm), align: (left + horizon, right + horizon, right + horizon),
  block(place(strong(label)) + pad(left: LabelWidth, body)), pad(left: -30mm, answer), points))
#let Field(width, height) = box(width: width, height: height, baseline: height / 2 - 1.2mm, stroke: 0.4pt)
#let Answer(symbol, field, unit) = box(context [
  #symbol~=~#field~#box(width: calc.max(measure(unit).width + 1pt, 14.5mm), align(left, unit))])
#let Pointer(asked, where) = box(small[#asked $arrow.r$ #emph(where)])
#let Room(height, hint, answer) = line-of(1.3mm, breakable: false, inset: (left: LabelWidth),
  block(width: 100%, height: height, stroke: 0.4pt + grey, inset: (x: 1.5mm, y: 1.2mm), {
    place(text(Size(7), grey, hint))
    place(right + bottom, answer)
  }))
#let Frame(height, figures) = line-of(1.3mm, breakable: false, height: height, stroke: 0.4pt + grey,
  align(horizon, figures))
#let Choice(width, figure, room, options, field) = line-of(1.3mm, breakable: false, inset: (left: LabelWidth), grid(
  columns: (width, if options == [] { 0mm } else { room }, 1fr),
  align: (center + horizon, left + horizon, right + horizon), figure, options, field))
#let Options(cells) = block(above: 1.2mm, cells)
#let Option(width, letter, body) = box(width: width,
  grid(columns: (6 * Mm, width - 6 * Mm - 2mm), align: top, strong[#letter.], body))
#let Row(above, columns, height, ..cells) = line-of(above, breakable: false, sticky: height == auto,
  table(columns: columns, rows: height, stroke: 0.4pt, inset: (x: 1.5mm, y: 1.1mm), align: horizon, ..cells))
#let TableColumns = (QuantityWidth, TextWidth - QuantityWidth - ResultWidth, ResultWidth)
#let TableHeadings(..headings) = Row(3.4mm, TableColumns, auto,
  ..headings.pos().map(it => small(strong(it))))
#let PromptCell(label, body, points) = block({
  place(strong(label))
  pad(left: 11 * Mm)[#body #box(text(8 * Pt)[(#points)])]
})
#let TableRow(label, body, points, height, answer) = Row(0pt, TableColumns, height,
  PromptCell(label, body, points), [], align(right, pad(left: -40mm, answer)))
#let TableFormula(label, body, points, height, answer) = Row(0pt, (QuantityWidth, TextWidth - QuantityWidth), height,
  PromptCell(label, body, points), align(right, answer))

// ---- The compact sheet
#let NameLine(name, code-word, code, worth) = line-of(3mm, stroke: (bottom: 0.4pt + grey), inset: (bottom: 0.8mm),
  grid(columns: (NameWidth, 1fr), align: (bottom + left, bottom + right), name,
    [#code-word~#mono(10.5 * Pt, code)#h(2em)#box(worth)]))
#let Labelled(width, heading, body) = line-of(2.2mm, breakable: false, grid(columns: (width, 1fr), strong(heading), body))
#let Titled(width, own, title, table) = line-of(2.5mm, breakable: false, grid(align: horizon,
  columns: (calc.max((TextWidth - own) / 2, width + 2mm), own), block(width: width, strong(title)), table))
#let Widened(own, width, figure) = box(scale(width / own * 100%, reflow: true, figure))
#let Asked(label, body, points) = line-of(2.1mm, breakable: false, {
  place(strong(label))
  place(right, dy: 0.75 * Pt, small(points))
  pad(left: LabelWidth, right: ClosePointsWidth, body)
})
#let Listed(first, second) = line-of(1mm, breakable: false,
  grid(columns: (ListedWidth, 1fr, ListedWidth), first, [], second))
#let Skip(height) = block(height: height)
#let Aside(body, stop) = box[(#body)#stop]
#let ShortOption(letter, body) = h(6 * Mm) + box(strong[#letter.] + h(2 * Mm) + body)

// ---- Keys and feedback
// Boxes, since a grid takes twice as long.
#let Glance(label, answer, accepted, points) = {
  let gap = if Pt > 1.1pt { linebreak() } else { h(2mm) } // large type leaves no room beside
  box(width: 9 * Mm, bold(label))
  box(width: TextWidth / 2 - 20 * Mm,
    answer + if accepted != [] { gap + box(width: 1fr, align(right, accepted)) })
  box(width: 8.4 * Mm, h(1fr) + points)
}
#let GlanceHeadings(..words) = line-of(3mm, sticky: true, stroke: (bottom: 0.4pt), inset: (bottom: 0.6mm),
  small(style: "italic", Glance([], ..words) + h(5mm) + Glance([], ..words)))
#let GlanceRow(..cells) = line-of(1.5mm, breakable: false,
  small(Glance(..cells.pos().slice(0, 4)) + h(5mm) + Glance(..cells.pos().slice(4))))
#let Lead(body) = line-of(1.7mm, sticky: true, body)
#let Solved(label, body, points) = line-of(3.2mm, sticky: true, Prompt(label, body, points))
#let EndSolved() = none
#let Remark(body, ..more) = line-of(1.9mm, inset: (left: LabelWidth), ..more, body)
#let Gap() = h(1.6em, weak: true) + sym.zws
#let Step(name, working) = Remark(breakable: false, par(leading: 5.5pt, {
  if name != [] { small(style: "italic", name) + Gap() }
  working
}))
#let Piece(body) = box(body)
#let Verdict(verdict, typed, why) = Remark(sticky: true, {
  box(stroke: 0.4pt, inset: (x: 3pt), outset: (y: 2pt), small(strong(verdict))) + h(1em) + typed
  if typed != [] { Gap() }
  why
})
#let Together(body) = line-of(1.9mm, sticky: true, breakable: false, body)
#let Whole(body) = line-of(3.2mm, breakable: false, body)
#let Criterion(points, body) = Remark(small(grid(columns: (14 * Mm, 1fr), bold(points), body)))

// ---- The answers of the class
#let ClassGrid(widths, ..cells) = line-of(3mm, breakable: false, text(8 * Pt,
  table(columns: widths, stroke: 0.4pt, inset: (x: 0.6mm, y: 0.5mm), align: center + horizon, ..cells)))
