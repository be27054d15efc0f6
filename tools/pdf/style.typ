// The look of the printed book. It uses only the fonts that come with Typst.
#let accent = rgb("#0a6b7d")
#set document(title: "swabkit", date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.5cm))

#show heading: set text(fill: accent, hyphenate: false)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.9em)
#show heading.where(level: 3): set text(size: 13pt)
#show heading.where(level: 4): set text(size: 11pt)
#show heading.where(level: 1): it => pagebreak(weak: true) + block(
  width: 100%, inset: (top: 2cm, bottom: 0.5cm), stroke: (bottom: accent), text(26pt, it.body),
)
#show heading.where(level: 2): set text(size: 18pt)
#show link: set text(fill: accent)

// The type is small enough for the project's 100 columns of code. A longer line wraps.
#show raw.where(block: true): set text(size: 7.4pt)
#show raw.where(block: true): set par(justify: false)
#show raw.where(block: true): it => block(
  width: 100%, inset: 6pt, it,
  ..if it.lang == "output" { (stroke: (left: 1.5pt + luma(190))) } else { (fill: luma(246)) },
)

// A formula or a table of results cannot wrap, so one that is too wide shrinks to the line.
#let fitted(body) = layout(line => {
  let width = measure(body).width
  if width <= line.width { body } else {
    scale(line.width / width * 100%, reflow: true, box(width: width, body))
  }
})
#show math.equation.where(block: true): it => align(center, fitted(it))
// An equation's number or letter stands at the right margin. The first column keeps it centred.
#let tagged(tag, equation) = grid(
  columns: (2.2em, 1fr, 2.2em), align: (left, center + horizon, right + horizon),
  [], equation, [(#tag)],
)
// A table stays whole, with its caption, unless it is too long for that.
#let whole(body) = layout(room => block(
  width: 100%, breakable: measure(body, width: room.width).height > room.height / 2, body,
))
#let results(body) = {
  show table: set text(size: 8pt)
  show table: fitted
  whole(body)
}
#show figure: set block(breakable: true)
#show figure: whole
#show table: set text(size: 9pt)
#show table: set par(justify: false)
#show table: set align(left)
#set table(inset: (x: 5pt, y: 4pt), stroke: (x: none, y: 0.3pt + luma(200)))
#set table.hline(stroke: 0.6pt)
#show table.cell.where(y: 0): strong
#set image(width: 88%)
#show box: it => if it.body != none and it.body.func() == image { align(center, it.body) } else { it }
#let horizontalrule = line(length: 100%)

#page(align(horizon)[
  #text(34pt, fill: accent)[*swabkit*]

  #text(18pt)[Ordering from a supplier who may fall short]

  An independent companion to M. E. Arbabian and H. Rikhtehgar Berenji, "Inventory systems with
  uncertain supplier capacity: an application to covid-19 testing".
])

#set page(numbering: "1", header: context {
  let titles = query(heading.where(level: 2)).filter(it => it.location().page() <= here().page())
  if titles != () and titles.last().location().page() < here().page() {
    align(right, text(9pt, fill: luma(100), titles.last().body))
  }
})
#show outline.entry.where(level: 1): it => block(above: 1.1em, strong(it))
#text(18pt, fill: accent)[*Contents*]
#outline(title: none, depth: 2)
