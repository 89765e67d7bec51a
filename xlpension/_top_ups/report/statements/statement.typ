// A member's statement. content.py has its words.
#import "kit.typ": blocks, document-of, letterhead, rule, section
#let data = json("data.json")
#show: document-of.with(data, 11pt, data.footer)
#show heading: set text(size: 13pt)
#show heading: set block(above: 4.5mm, below: 2.6mm)

#letterhead(data)
#blocks(data.opening.blocks)
#section(data.benefits)
#section(data.top_up)
#if data.own_terms.blocks.len() > 0 { section(data.own_terms) }
#block(breakable: false, above: 4.5mm, section(data.leaving))
#section(data.fees)
// Lines take a fraction of the time that a table's cells do.
#let listed(given) = {
  let leader = box(width: 1fr, inset: (x: 1mm), line(length: 100%, stroke: 0.4pt + rule))
  let lines = given.blocks.first().rows.map(((label, figure)) => label + sym.wj + leader + sym.wj + figure)
  heading(given.heading)
  par(leading: 0.75em, text(9.5pt, lines.join(linebreak())))
}
#block(
  breakable: false,
  above: 4.5mm,
  grid(columns: (1fr, 1fr), column-gutter: 7mm, listed(data.details), listed(data.assumed)),
)
#blocks(data.small_print.blocks)
