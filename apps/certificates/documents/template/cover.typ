// The first page: who, what, the result, and who answers for it.
#import "style.typ": *

#let letterhead(data) = {
  let name = {
    let size = if data.laboratory.clusters().len() > 70 { 11pt } else { 14pt }
    block(below: 2.4mm, text(size: size, weight: 600, fill: accent, prose(data.laboratory)))
    note(prose(data.letterhead))
  }
  if "logo" in data.images {
    let logo = picture("logo", 48mm, 17mm, "Logo of the laboratory")
    grid(columns: (1fr, auto), column-gutter: 8mm, align: horizon, name, logo)
  } else { name }
  block(above: 4mm, line(length: 100%, stroke: 1pt + accent))
}

#let title-block(data) = grid(
  columns: (auto, 1fr),
  column-gutter: 10mm,
  row-gutter: 3mm,
  align: (left + bottom, right + bottom),
  text(size: 27pt, fill: accent)[Calibration certificate],
  text(size: 15pt, weight: 600, prose(data.number)),
  text(size: 11.5pt, fill: muted)[Wind tunnel calibration of a cup anemometer],
  text(fill: muted, if data.revision > 0 [Revision #data.revision] else [Certificate number]),
)

#let notices(data) = block(
  width: 100%,
  inset: (x: 4mm, y: 3mm),
  fill: rgb("#fcf5ea"),
  stroke: (left: 2pt + caution),
  text(size: 9.5pt, facts(data.notices, label-width: 23mm, label-fill: caution)),
)

#let parties(data) = grid(
  columns: (1fr, 1fr),
  column-gutter: 9mm,
  [
    = Item
    #facts(data.item, label-width: 23mm)
  ],
  [
    = Customer
    #facts(data.customer, label-width: 20mm)
    = Calibration
    #facts(data.calibration, label-width: 20mm)
  ],
)

#let scientific(number) = if "e" in number {
  let (digits, exponent) = number.split("e")
  [#signed(digits) × 10#super(typographic: false, size: 0.75em, str(int(exponent)))]
} else { number }

#let result(data) = block(width: 100%, fill: tint, inset: (x: 6mm, y: 5mm), breakable: false, {
  let (figures, output) = (data.figures, data.output)
  let symbol = variable(output.symbol)
  let offset = figures.offset.value
  let sign = if offset.starts-with("-") { "−" } else { "+" }
  caps(fill: accent)[Result]
  align(center, {
    block(above: 3mm, below: 3.6mm, text(size: 22pt, fill: accent)[
      _V_ = #signed(figures.slope.value) · #symbol #sign #offset.trim("-")
    ])
    note[
      Wind speed #variable[V] in m/s from #lower(output.name) #symbol in #output.unit, fitted to
      #figures.rows.len() points between #data.speed_range.first() and #data.speed_range.last() m/s
    ]
  })
  block(above: 3.6mm, below: 3.6mm, line(length: 100%, stroke: hairline))
  let entry(name, value, detail) = (note(name), text(size: 11.5pt, weight: 600, value), note(detail))
  let constant(name, letter, measured, unit) = entry(
    [#name #emph(letter)],
    [#signed(measured.value) #unit],
    [_u_\(#emph(letter)) = #measured.uncertainty #unit],
  )
  let columns = (
    constant([Slope], "A", figures.slope, output.slope_unit),
    constant([Offset], "B", figures.offset, "m/s"),
    entry([Correlation _r_], signed(figures.correlation), []),
    entry([Residual scatter _s_], [#figures.residual_sd m/s], [standard deviation]),
  )
  grid(
    columns: (auto, 1fr) * 3 + (auto,),
    ..columns.map(column => stack(spacing: 2.2mm, ..column)).intersperse([]),
  )
  block(above: 4mm, note[
    _u_\(_A_) and _u_\(_B_) are standard uncertainties (_k_~=~1) from the regression scatter only; their
    covariance is #box[#scientific(figures.covariance) #output.covariance_unit]. The table of measured
    points gives the expanded uncertainty (_k_~=~2) at each speed.
  ])
})

#let people(data) = {
  let roles = (("Performed by", data.performed_by), ("Authorised by", data.authorised_by))
  if roles.any(((_, name)) => name.clusters().len() > 80) {
    facts(roles, label-width: 23mm)
  } else {
    let person((role, name)) = stack(spacing: 2.2mm, caps(role), text(size: 11pt, prose(name)))
    grid(columns: (1fr, 1fr), column-gutter: 6mm, ..roles.map(person))
  }
}

#let authorisation(data) = block(breakable: false, width: 100%, stroke: (top: hairline), inset: (top: 4mm), {
  let verifiable = "qr" in data.images
  let words = {
    people(data)
    block(above: 4.5mm, below: 1.8mm, note(if data.draft [
      This draft is unsigned and is not a certificate.
    ] else [
      Signed electronically by the laboratory.
      #if verifiable [To check that this certificate is current, scan the code or open]
    ]))
    if verifiable { text(size: small, fill: accent, link(data.verify_url, prose(data.verify_url))) }
  }
  if verifiable {
    let code = image(read("qr", encoding: none), format: "svg", width: 22mm, alt: "QR code")
    grid(columns: (1fr, auto), column-gutter: 8mm, words, code)
  } else { words }
})

// Where the parts need more than a page, the result moves up to stay on the first.
#let cover-parts(data, with-wording: false, result-first: false) = (
  letterhead(data),
  title-block(data),
  if result-first { result(data) },
  if data.notices != () { notices(data) },
  parties(data),
  if not result-first { result(data) },
  {
    if with-wording and data.wording != "" { block(below: 4mm, note(prose(data.wording))) }
    authorisation(data)
  },
).filter(part => part != none).map(part => block(spacing: 0pt, width: 100%, part))
