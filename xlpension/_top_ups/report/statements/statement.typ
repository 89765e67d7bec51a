// A member's statement, and any option form. content.py and form.py have their words.
#import "kit.typ": blocks, document-of, footer-of, letterhead, section
#import "charts.typ": pale, rule
#let data = json("data.json")
// A later run reads this to learn whether the statement is its own.
#set document(keywords: data.run)

// A long statement keeps to two pages by leaving out its chart, whose figures are all in a table, and then
// with smaller type. Its length is estimated in lines, since measuring it would double the time.
#let lines-in(words) = words.len() / 105
#let lines-of(item) = {
  if item.kind == "Text" { lines-in(item.text) + 1 } else if item.kind == "Table" { item.rows.len() + 3 } else { 0 }
}
#let flowing = (..data.answers, data.benefits, ..data.further).map(part => part.blocks).flatten() + data.notices
#let side-by-side = (data.details, data.assumed).map(part => lines-of(part.blocks.first()))
#let length = flowing.map(lines-of).sum() + calc.max(..side-by-side) + lines-in(data.subtitle)
#let fitted(part) = (..part, blocks: part.blocks.filter(item => item.kind != "Bars" or length <= 78))

#show: document-of.with(data, if length > 86 { 9.5pt } else { 10.5pt }, data.footer)
#show heading: set text(size: 13pt)
#show heading: set block(above: 4.5mm, below: 2.6mm)

#letterhead(data)
#block(width: 100%, fill: pale, inset: (x: 3.5mm, y: 3mm), {
  show heading: set text(size: 12pt)
  show heading: set block(above: 3.5mm, below: 2mm)
  set par(spacing: 0.8em)
  for answer in data.answers {
    let (lead, ..rest) = answer.blocks
    heading(answer.heading)
    par(strong(lead.text))
    blocks(rest)
  }
})
#blocks(data.notices)
#section(fitted(data.benefits))
#for part in data.further { block(breakable: false, above: 4.5mm, section(part)) }
// Lines take a fraction of the time that a table's cells do.
#let listed(given) = {
  let leader = box(width: 1fr, inset: (x: 1mm), line(length: 100%, stroke: 0.4pt + rule))
  let lines = given.blocks.first().rows.map(((label, figure)) => label + sym.wj + leader + sym.wj + figure)
  heading(given.heading)
  par(leading: 0.75em, text(0.92em, lines.join(linebreak())))
}
#block(
  breakable: false,
  above: 4.5mm,
  grid(columns: (1fr, 1fr), column-gutter: 7mm, listed(data.details), listed(data.assumed)),
)
#blocks((data.small_print,))

// The form has a page of its own, so that it can be signed and sent back alone.
#if data.form != none {
  set page(footer: footer-of(data.form.footer))
  set text(size: 10.5pt)
  letterhead(data.form)
  for part in data.form.sections { section(part) }
}
