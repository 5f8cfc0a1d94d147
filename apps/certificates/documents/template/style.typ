// Colours and building blocks. Strings from data.json are shown as they are, never evaluated.

#let ink = rgb("#1b2129")
#let muted = rgb("#59636f")
#let accent = rgb("#17426b")
#let caution = rgb("#94480a")
#let hairline = 0.4pt + rgb("#c3cad2")
#let tint = rgb("#eff3f7")
#let small = 8.8pt
#let fact-gap = 0.95em

#let signed(number) = number.replace("-", "−")

#let long-word = regex("[^ \n]{6,}")

// Free text. A word wider than its column may break anywhere; other words stay whole.
#let prose(string) = layout(size => string.replace(long-word, word => {
  // Measuring is slow, and hardly a letter is wider than an em.
  let may-overflow = word.text.len() * text.size > size.width
  if may-overflow and measure(word.text).width > size.width {
    word.text.clusters().join("\u{200b}")
  } else { word.text }
}))

#let caps(body, fill: muted) = text(size: 7.6pt, tracking: 0.07em, weight: 600, fill: fill, upper(body))

#let note(body) = text(size: small, fill: muted, body)

// An italic letter leans into the space after it.
#let variable(letter) = emph(letter) + h(0.1em)

#let picture(name, most-width, most-height, alt) = context {
  let source = read(name, encoding: none)
  let natural = measure(image(source))
  image(source, width: calc.min(most-width, most-height * (natural.width / natural.height)), alt: alt)
}

#let facts(pairs, label-width: 31mm, label-fill: muted) = grid(
  columns: (label-width, 1fr),
  column-gutter: 2mm,
  row-gutter: fact-gap,
  ..pairs.map(((name, value)) => (text(fill: label-fill, name), prose(value))).flatten(),
)

#let ruled-table(header: (), header-rows: 1, ..arguments) = table(
  stroke: (_, y) => (
    top: if y == 0 { none } else if y == header-rows { 0.6pt + accent } else if y > header-rows { hairline },
    bottom: if y >= header-rows { hairline },
  ),
  inset: (x: 1.6mm, y: 1.35mm),
  fill: (_, y) => if y < header-rows { tint },
  table.header(..header),
  ..arguments,
)
