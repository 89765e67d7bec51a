// The charts of blocks.py. Inks differ in lightness and dots in shape, so that they survive a grey printer.
#let navy = rgb("1F3A5F")
#let grey = rgb("595959")
#let rule = rgb("D0D5DD")
#let pale = rgb("E8EEF6")
#let inks = (navy, rgb("F2AE5E"))
#let small = 9pt

// These two put a label on a point of a chart, or to one side of it.
#let _centred(x, y, body) = place(
  top + left,
  dx: x - 30mm,
  dy: y - 5mm,
  box(width: 60mm, height: 10mm, align(center + horizon, body)),
)
#let _beside(x, y, side, body, gap: 2.2mm) = place(
  top + left,
  dx: if side == left { x - gap - 60mm } else { x + gap },
  dy: y - 5mm,
  box(width: 60mm, height: 10mm, align(side.inv() + horizon, body)),
)
#let _upright(x, height, stroke) = place(top + left, line(start: (x, 0pt), end: (x, height), stroke: stroke))
// This gives a value's place on an axis, from 0 at the first tick to 1 at the last.
#let _along(axis, value) = {
  let (low, high) = (axis.ticks.first().value, axis.ticks.last().value)
  (value - low) / (high - low)
}
// `key` draws the sample that goes in front of a name, given that name's number.
#let _legend(names, key) = if names.len() > 0 {
  block(below: 2.5mm, names.enumerate().map(((index, name)) => box[#box(key(index)) #name]).join(h(5mm)))
}
#let _chart(title, body) = block(breakable: false, above: 5mm, below: 4mm, {
  block(below: 3mm, text(fill: navy, weight: "bold", title))
  set text(size: small)
  figure(alt: title, align(left, body))
})

// One box holds a whole panel of bars, since a cell for each bar would slow every statement.
#let _panel(caption, bars, has_labels) = {
  let values = bars.map(bar => bar.value)
  let (low, high) = (calc.min(0, ..values), calc.max(0, ..values))
  let room(texts) = 1.55mm * calc.max(..texts.map(words => words.clusters().len())) + 4mm
  let margin = if has_labels { room(bars.map(bar => bar.label)) } else { 0mm }
  // A bar's figure stands past its end, which is to the left for a bar below 0.
  let figure_room = room(bars.map(bar => bar.text))
  let before = margin + if low < 0 { figure_room } else { 0mm }
  let share(value) = if high > low { (value - low) / (high - low) } else { 0 }
  let x(value) = before + (100% - before - figure_room) * share(value)
  let is_paired = bars.any(bar => bar.label == "")
  let y(row) = 6mm + if is_paired { 4.2mm * row + 1.4mm * calc.quo(row, 2) } else { 6mm * row }
  let ending(x, y, body) = place(top + right, dx: x - 100%, dy: y + 0.75mm, body)
  box(width: 100%, height: y(bars.len()), {
    place(top + left, dx: margin, text(fill: grey, caption))
    for (row, bar) in bars.enumerate() {
      let (start, end) = (x(calc.min(bar.value, 0)), x(calc.max(bar.value, 0)))
      if has_labels and bar.label != "" { ending(margin - 2mm, y(row), bar.label) }
      if bar.value != 0 {
        let drawn = rect(width: end - start, height: 3.6mm, fill: inks.at(bar.ink), stroke: 0.4pt + navy)
        place(top + left, dx: start, dy: y(row), drawn)
      }
      if bar.value < 0 { ending(start - 1.2mm, y(row), bar.text) } else {
        place(top + left, dx: end + 1.2mm, dy: y(row) + 0.75mm, bar.text)
      }
    }
    place(top + left, line(start: (x(0), 5mm), end: (x(0), y(bars.len()) - 1mm), stroke: 0.6pt + grey))
  })
}

#let bars(chart) = _chart(chart.title, {
  _legend(chart.legend, ink => rect(width: 3mm, height: 2.4mm, fill: inks.at(ink), stroke: 0.4pt + navy))
  grid(
    columns: (1.35fr, 1fr).slice(0, chart.panels.len()),
    column-gutter: 3mm,
    ..chart.panels.enumerate().map(((index, panel)) => _panel(..panel, index == 0)),
  )
})

#let _dot(index) = (
  circle(radius: 1.25mm, fill: white, stroke: 0.9pt + navy),
  circle(radius: 1.25mm, fill: navy, stroke: none),
  rect(width: 2.3mm, height: 2.3mm, fill: inks.at(1), stroke: 0.6pt + navy),
).at(index)

#let dots(chart) = _chart(chart.title, {
  let x(value) = 11mm + (100% - 22mm) * _along(chart.axis, value)
  let height = if chart.rows.len() > 10 { 5.4mm } else { 7.5mm }
  let drawn(marks) = box(width: 100%, height: height, {
    for tick in chart.axis.ticks { _upright(x(tick.value), height, 0.4pt + rule) }
    _upright(x(chart.line.value), height, (paint: grey, thickness: 0.8pt, dash: "dashed"))
    let (first, last) = (marks.first(), marks.last())
    let y = height / 2
    place(top + left, line(start: (x(first.value), y), end: (x(last.value), y), stroke: 1.4pt + grey))
    for (index, mark) in marks.enumerate() { _centred(x(mark.value), y, _dot(index)) }
    let label(mark) = box(fill: white, outset: 0.5mm, mark.text)
    if first.text != last.text { _beside(x(first.value), y, left, label(first)) }
    _beside(x(last.value), y, right, label(last))
  })
  let strip(marks) = box(width: 100%, height: 5mm, for mark in marks {
    _centred(x(mark.value), 2.5mm, text(fill: grey, mark.text))
  })
  _legend(chart.legend, _dot)
  grid(
    columns: (auto, 1fr),
    align: (right + horizon, center + horizon),
    [], strip((chart.line,)),
    ..chart.rows.map(((label, marks)) => (label, drawn(marks))).flatten(),
    [], strip(chart.axis.ticks),
    [], pad(top: 1mm, text(fill: grey, chart.axis.label)),
  )
})

#let curve-chart(chart) = _chart(chart.title, {
  let height = 75mm
  let margin = 26mm
  let x(value) = margin + (100% - margin - 6mm) * _along(chart.x, value)
  let y(value) = height * (1 - _along(chart.y, value))
  block(below: 4mm, text(fill: grey, chart.y.label))
  box(width: 100%, height: height + 11mm, {
    for tick in chart.y.ticks {
      let level = line(start: (margin, y(tick.value)), end: (100% - 6mm, y(tick.value)), stroke: 0.4pt + rule)
      place(top + left, level)
      _beside(margin, y(tick.value), left, text(fill: grey, tick.text))
    }
    for tick in chart.x.ticks { _centred(x(tick.value), height + 3.5mm, text(fill: grey, tick.text)) }
    _centred(50% + 10mm, height + 8.5mm, text(fill: grey, chart.x.label))
    let (first, ..rest) = chart.points.map(((across, up)) => (x(across), y(up)))
    place(top + left, curve(stroke: 1.6pt + navy, curve.move(first), ..rest.map(curve.line)))
    let (across, up, label) = chart.marked
    _centred(x(across), y(up), _dot(2))
    let side = if _along(chart.x, across) > 0.25 { left } else { right }
    _beside(x(across), y(up) - 3mm, side, strong(label))
  })
})
