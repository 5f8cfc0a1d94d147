// Draws a plot whose geometry comes as fractions of the plotting area.
#import "style.typ": *

#let marker(direction) = if direction == "falling" {
  // Open, so that a rising point at the same speed shows through.
  polygon(stroke: 0.7pt + caution, (0pt, 0pt), (6pt, 0pt), (3pt, 5.2pt))
} else {
  circle(radius: 2.1pt, fill: accent)
}

#let centred(x, y, body) = place(dx: x - 15mm, dy: y - 5mm, box(
  width: 30mm,
  height: 10mm,
  align(center + horizon, body),
))

#let legend(marks) = for direction in ("rising", "falling") {
  if marks.any(mark => mark.direction == direction) {
    h(4mm) + box(marker(direction)) + h(1.4mm) + note[#direction speed]
  }
}

#let plot(geometry, title, x-title, y-title, height) = block(breakable: false, width: 100%, {
  block(below: 2.6mm, text(weight: 600, title) + h(1fr) + legend(geometry.marks))
  set text(size: small)
  layout(size => {
    let (left-gap, right-gap, bottom-gap) = (16mm, 3mm, 9.5mm)
    let (w, h) = (size.width - left-gap - right-gap, height - bottom-gap)
    let at(x, y) = (left-gap + x * w, (1 - y) * h)
    let segment(start, end, stroke) = place(line(start: start, end: end, stroke: stroke))
    let grid-line = 0.3pt + rgb("#dde2e8")
    block(width: 100%, height: height, {
      for tick in geometry.x {
        segment(at(tick.at, 0), at(tick.at, 1), grid-line)
        centred(at(tick.at, 0).first(), h + 2.8mm, text(fill: muted, signed(tick.label)))
      }
      for tick in geometry.y {
        segment(at(0, tick.at), at(1, tick.at), grid-line)
        place(dy: at(0, tick.at).last() - 5mm, box(
          width: left-gap - 1.6mm,
          height: 10mm,
          align(right + horizon, text(fill: muted, signed(tick.label))),
        ))
      }
      place(dx: left-gap, rect(width: w, height: h, stroke: 0.5pt + muted))
      segment(..geometry.line.map(end => at(..end)), 0.7pt + accent)
      for mark in geometry.marks.filter(mark => mark.bar > 0) {
        let ends = (at(mark.x, mark.y - mark.bar), at(mark.x, mark.y + mark.bar))
        segment(..ends, 0.5pt + muted)
        for (x, y) in ends { segment((x - 1.8pt, y), (x + 1.8pt, y), 0.5pt + muted) }
      }
      for mark in geometry.marks {
        let (x, y) = at(mark.x, mark.y)
        // A triangle is seen at its centroid, which is above the middle of its box.
        centred(x, y + if mark.direction == "falling" { 0.8pt } else { 0pt }, marker(mark.direction))
      }
      place(bottom, dx: left-gap, box(width: w, align(center, x-title)))
      place(rotate(-90deg, reflow: true, box(width: h, align(center, y-title))))
    })
  })
})
