// The page frame, and the order of the parts.
#import "style.typ": *
#import "cover.typ": cover-parts
#import "details.typ": closing, residual-share, results

#let data = json("data.json")
#let margin = (x: 20mm, top: 18mm, bottom: 24mm)
#let (body-width, body-height) = (210mm - 2 * margin.x, 297mm - margin.top - margin.bottom)

#set document(title: "Calibration certificate " + data.designation, author: data.laboratory)
#set text(font: data.fonts, size: 10pt, fill: ink, lang: "en", number-type: "lining", number-width: "tabular")
#set par(leading: 0.55em)
#show heading: set text(size: 11.5pt, weight: 600, fill: accent)
#show heading: set block(above: 6mm, below: 3.2mm)

#set page(
  paper: "a4",
  margin: margin,
  header: if data.sample { align(center, caps(fill: caution)[Sample · simulated data]) },
  footer-descent: 6mm,
  footer: context block(width: 100%, stroke: (top: hairline), inset: (top: 2.2mm), {
    set text(size: 8pt, fill: muted)
    set par(leading: 0.4em)
    grid(
      columns: (1fr, 1fr, auto),
      column-gutter: 5mm,
      align: (left, right, right),
      prose(data.footer_name),
      prose("Certificate " + data.designation),
      text(fill: ink)[Page #counter(page).display() of #counter(page).final().first()],
    )
  }),
  foreground: if data.draft {
    rotate(-50deg, text(size: 130pt, weight: 600, fill: caution.transparentize(86%))[DRAFT])
  },
)

#for file in data.attachments {
  pdf.attach(
    file.name,
    read(file.source, encoding: none),
    relationship: "alternative",
    mime-type: file.media_type,
    description: "This certificate as " + file.label,
  )
}

#context {
  let height(body) = measure(body, width: body-width).height
  let gap = 4.5mm
  let fits(parts) = parts.map(part => height(part) + gap).sum() <= body-height
  let with-wording = fits(cover-parts(data, with-wording: true))
  let parts = cover-parts(data, with-wording: with-wording)
  let plot-height = 62mm

  // A cover that fits is spread over its page. One that does not runs on, leaving no gap.
  if with-wording or fits(parts) {
    parts.join(v(gap) + v(1fr))
    pagebreak()
    // A short table shares its page with both plots, which take the height that is left.
    if data.figures.rows.len() <= 24 {
      let spare = body-height - height(results(data, plot-height)) - 3mm
      let filling = plot-height + spare / (1 + residual-share)
      if filling >= 48mm { plot-height = calc.min(filling, 100mm) }
    }
  } else {
    cover-parts(data, result-first: true).join(v(6mm))
  }
  results(data, plot-height)
  closing(data, not with-wording)
}
