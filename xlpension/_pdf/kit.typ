// The look of every document, and of each block in blocks.py. Data is only ever shown as text, never run.
#import "charts.typ": bars, curve-chart, dots, grey, navy, pale, rule, small

#let _logo = bytes(json("logo.json"))

// This shows a user's text, in which a word too long for its line may break anywhere.
#let _long = regex("\\S{28,}")
#let words(given) = if given.contains(_long) {
  show _long: word => word.text.clusters().map(box).join()
  given
} else { given }

#let footer-of(given) = text(small, fill: grey, given)

// This sets the page, the type and the footer for a whole document.
#let document-of(data, size, footer, body) = {
  set document(title: data.title, author: if data.employer == "" { () } else { data.employer })
  set text(font: "Libertinus Serif", size: size, lang: "en", ligatures: false, overhang: false)
  set page(paper: "a4", margin: (x: 19mm, top: 17mm, bottom: 20mm), footer: footer-of(footer))
  set par(leading: 0.55em, spacing: 0.95em)
  show title: set text(size: 21pt, fill: navy)
  show heading: set text(fill: navy)
  body
}

// The first page opens with the employer's name and logo, the title and the subtitle.
#let letterhead(data) = {
  let name = if data.employer != "" { block(below: 3mm, text(12pt, fill: grey, words(data.employer))) }
  let logo = if _logo.len() > 0 { image(_logo, width: 50mm, alt: "The employer's logo") }
  grid(columns: (1fr, auto), column-gutter: 6mm, align: bottom, [#name #title(data.title)], logo)
  block(above: 3.5mm, words(data.subtitle))
}

#let _panel(fill, body) = block(width: 100%, fill: fill, inset: (x: 3.5mm, y: 3mm), body)
#let _styles = (
  body: par,
  lead: body => _panel(pale, text(1.12em, fill: navy, weight: "bold", body)),
  notice: body => block(width: 100%, stroke: (left: 2pt + rgb("E8871E")), inset: (left: 3mm, y: 1mm), body),
  note: body => par(text(small, fill: grey, body)),
  subheading: heading.with(level: 2),
)

// A column has room for its longest figure, and for its heading on two lines. The room is found by counting
// letters, since measuring each cell would double the time.
#let _width(given, column) = {
  let letters(cell) = cell.clusters().len()
  let heading = given.headings.at(column, default: "")
  let for_heading = (letters(heading) / 2 + 3, ..heading.split(" ").map(letters).map(count => count + 2))
  let for_figures = given.rows.map(row => letters(row.at(column)))
  calc.min(calc.max(..for_heading, ..for_figures), 18) * 0.48em + 5mm
}

#let _table(given) = {
  let figure_columns = range(1, given.rows.first().len())
  let marked(cell) = table.cell(fill: pale, strong(cell))
  let row((index, cells)) = if index == given.marked { cells.map(words).map(marked) } else { cells.map(words) }
  let heading(cell) = table.cell(stroke: (bottom: 0.8pt + navy), align(bottom, text(fill: navy, strong(cell))))
  set text(size: 0.95em)
  set par(leading: 0.4em)
  table(
    columns: (1fr, ..figure_columns.map(_width.with(given))),
    align: (left, ..figure_columns.map(_ => right)),
    inset: (x: 1.5mm, y: 1.5mm),
    stroke: (top: none, x: none, bottom: 0.4pt + rule),
    ..if given.headings.len() > 0 { (table.header(..given.headings.map(heading)),) },
    ..given.rows.enumerate().map(row).flatten(),
  )
}

// The box is drawn, so it needs no font.
#let _tick-box(given) = block(
  above: 4mm,
  grid(columns: 2, column-gutter: 3mm, align: horizon, square(size: 5.5mm, stroke: 0.8pt), strong(given.text)),
)

#let _blank(given) = block(above: 11mm, [#given.label #box(width: 1fr, line(length: 100%, stroke: 0.5pt))])

// This has the function that draws each kind of block, by the name of its class in blocks.py.
#let _kinds = (
  Text: given => _styles.at(given.style)(words(given.text)),
  Table: given => block(breakable: given.rows.len() > 14, _table(given)),
  Bars: bars,
  Dots: dots,
  Curve: curve-chart,
  TickBox: _tick-box,
  Blank: _blank,
)

#let blocks(given) = for item in given { _kinds.at(item.kind)(item) }

#let section(given) = {
  if given.heading != "" { heading(given.heading) }
  blocks(given.blocks)
}
