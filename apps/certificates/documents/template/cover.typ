// The first page: who, what, the result, and who answers for it.
#import "style.typ": *

#let letterhead(data) = {
  let name = {
    let size = if data.laboratory.clusters().len() > 70 { 11pt } else { 14pt }
    block(below: 2.4mm, text(size: size, weight: 600, fill: accent, prose(data.laboratory)))
    note(prose(data.letterhead))
  }
  if "logo" in data.images {
    let logo = context {
      let source = read("logo", encoding: none)
      let natural = measure(image(source))
      image(source, width: calc.min(48mm, 17mm * (natural.width / natural.height)), alt: "Logo")
    }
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
    = Calibration
    #facts(data.calibration.slice(0, 2), label-width: 23mm)
  ],
  [
    = Customer
    #facts(data.customer, label-width: 19mm)
    = Dates
    #facts(data.calibration.slice(2) + (("Issued", if data.draft { "Not issued" } else { data.issued_on }),), label-width: 19mm)
  ],
)

#let scientific(number) = if "e" in number {
  let (digits, exponent) = number.split("e")
  [#signed(digits) × 10#super(typographic: false, str(int(exponent)))]
} else { number }

#let result(data) = block(width: 100%, fill: tint, inset: (x: 6mm, y: 5mm), breakable: false, {
  let (figures, output) = (data.figures, data.output)
  let symbol = emph(output.symbol)
  let offset = figures.offset.value
  let sign = if offset.starts-with("-") { "−" } else { "+" }
  caps(fill: accent)[Result]
  align(center, {
    block(above: 3mm, below: 3.6mm, text(size: 22pt, fill: accent)[
      _V_ = #signed(figures.slope.value) · #symbol #sign #offset.trim("-")
    ])
    note[
      Wind speed _V_ in m/s from #lower(output.name) #symbol in #output.unit, fitted to
      #figures.rows.len() points between #data.speed_range.first() and #data.speed_range.last() m/s
    ]
  })
  block(above: 3.6mm, below: 3.6mm, line(length: 100%, stroke: hairline))
  let figure(name, value, detail) = (note(name), text(size: 11.5pt, weight: 600, value), note(detail))
  let columns = (
    figure([Slope _A_], [#signed(figures.slope.value) #output.slope_unit], [_u_\(_A_) = #figures.slope.uncertainty #output.slope_unit]),
    figure([Offset _B_], [#signed(offset) m/s], [_u_\(_B_) = #figures.offset.uncertainty m/s]),
    figure([Correlation _r_], signed(figures.correlation), []),
    figure([Residual scatter _s_], [#figures.residual_sd m/s], [standard deviation]),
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

#let authorisation(data) = block(breakable: false, width: 100%, stroke: (top: hairline), inset: (top: 4mm), {
  let person(role, name) = stack(spacing: 2.2mm, caps(role), prose(name))
  let people = grid(
    columns: (1fr, 1fr),
    column-gutter: 6mm,
    person([Performed by], data.performed_by),
    person([Authorised by], if data.draft { "Not yet authorised" } else { data.authorised_by }),
  )
  if data.draft {
    people
    note[This draft is unsigned and is not a certificate.]
  } else if "qr" in data.images {
    grid(
      columns: (1fr, 22mm),
      column-gutter: 8mm,
      {
        people
        block(above: 4mm, below: 1.8mm, note[
          Signed electronically by the laboratory. To check that this certificate is current, scan the code or open
        ])
        text(size: small, fill: accent, link(data.verify_url, prose(data.verify_url)))
      },
      image(read("qr", encoding: none), format: "svg", width: 22mm, alt: "QR code of the verification address"),
    )
  } else {
    people
    note[Signed electronically by the laboratory.]
  }
})

#let cover-parts(data, with-wording) = (
  letterhead(data),
  title-block(data),
  if data.notices != () { notices(data) },
  parties(data),
  result(data),
  if with-wording and data.wording != "" { note(prose(data.wording)) },
  authorisation(data),
).filter(part => part != none).map(part => block(spacing: 0pt, width: 100%, part))
