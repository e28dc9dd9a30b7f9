// Large print. It follows the other macros, which are defined again with its lengths and `Sans`.

#set text(font: Sans, spacing: 160%, top-edge: 0.95em, bottom-edge: -0.35em, hyphenate: false)
#show emph: it => it.body
#show text.where(style: "italic"): set text(style: "normal")
#show math.equation: set text(font: (
  (name: Sans, covers: regex("[\p{Latin}\p{Greek}0-9,.%°µ²³⁴·/ \u{a0}\u{202f}]")), "New Computer Modern Math"))
#show math.equation: math.upright
#show math.frac: math.display
// Indices and powers keep 14 points. The label tells those that are already set.
#show math.attach: it => if it.has("label") { it } else {
  let places = it.fields()
  let base = places.remove("base")
  for (place, script) in places {
    if script != none { places.at(place) = math.inline(text(size: 14.1pt, script)) }
  }
  [#math.attach(base, ..places)<set>]
}
