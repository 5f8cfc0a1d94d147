// The pages after the first: the points, the plots, the method and the statements.
#import "style.typ": *
#import "plot.typ": plot

#let residual-share = 0.85 // Of the height of the first plot.

// Pads with invisible digits, so that a column's decimal points line up.
#let aligned(numbers) = {
  let decimals(number) = if number == none { 0 } else { number.split(".").at(1, default: "").len() }
  let most = calc.max(..numbers.map(decimals))
  numbers.map(number => if number == none [–] else {
    let padding = (if "." in number or most == 0 { "" } else { "." }) + "0" * (most - decimals(number))
    signed(number) + if padding != "" { hide(padding) }
  })
}

#let points-table(data) = {
  let (rows, output) = (data.figures.rows, data.output)
  let symbol = variable(output.symbol)
  let columns = (
    rows.map(row => str(row.position)),
    rows.map(row => text(fill: muted, row.direction)),
    ..(
      row => row.reference.value,
      row => row.reference.uncertainty,
      row => row.output.value,
      row => row.output.uncertainty,
      row => row.fitted,
      row => row.residual.value,
      row => row.residual.uncertainty,
    ).map(pick => aligned(rows.map(pick))),
  )
  let over(span, name) = table.cell(
    colspan: span,
    inset: (top: 1.8mm, bottom: 0mm),
    if span == 1 { text(weight: 600, name) } else {
      let rule = (bottom: 0.4pt + muted)
      pad(left: 5mm, block(width: 100%, inset: (bottom: 1.3mm), stroke: rule, {
        align(center, text(weight: 600, name))
      }))
    },
  )
  let under(name, unit) = [#name #text(fill: muted)[(#unit)]]
  set text(size: 9.5pt)
  ruled-table(
    columns: (11mm, 17mm) + (1fr,) * 7,
    align: (x, _) => if x == 1 { left } else { right },
    header-rows: 2,
    header: (
      over(1)[Point],
      over(1)[Step],
      over(2)[Reference speed],
      over(2, output.name),
      over(1)[Fitted],
      over(2)[Residual],
      [],
      [],
      under(variable[V], "m/s"),
      under(variable[U], "m/s"),
      under(symbol, output.unit),
      under(variable[U], output.unit),
      under([_V_#sub[fit]], "m/s"),
      under([Δ#variable[V]], "m/s"),
      under(variable[U], "m/s"),
    ),
    ..array.zip(..columns).flatten(),
  )
  block(above: 2.6mm, note[
    _U_ is the expanded uncertainty (_k_~=~2) of the value to its left. _V_#sub[fit]~=~_A_~·~#symbol~+~_B_, and
    the residual Δ#emph[V]~=~_V_~−~_V_#sub[fit]. #data.table_note
  ])
}

#let results(data, plot-height) = {
  let output = data.output
  [= Measured points]
  points-table(data)
  v(2mm)
  plot(
    data.line_plot,
    [Calibration line],
    [#output.name #variable(output.symbol) (#output.unit)],
    [Reference speed #variable[V] (m/s)],
    plot-height,
  )
  v(2mm)
  plot(
    data.residual_plot,
    [Residuals, with expanded uncertainties (_k_~=~2)],
    [Reference speed #variable[V] (m/s)],
    [Residual (m/s)],
    plot-height * residual-share,
  )
}

#let ambient-table(conditions) = block(breakable: false, ruled-table(
  columns: (2fr, 1fr, 1fr, 1fr),
  align: (left, right, right, right),
  header: ([Quantity], [Minimum], [Mean], [Maximum]).map(text.with(weight: 600)),
  ..conditions.map(each => ([#each.name (#each.unit)], ..(each.min, each.mean, each.max).map(signed))).flatten(),
))

#let equipment-table(equipment) = {
  set text(size: 9.2pt)
  set table.cell(breakable: false)
  ruled-table(
    columns: (1.7fr, 1fr, 1fr, 1.7fr, 19.5mm, 19.5mm),
    header: ([Equipment], [Serial no.], [Certificate], [Calibrated by], [Calibrated], [Due]).map(
      text.with(weight: 600),
    ),
    ..equipment.flatten().map(prose),
  )
}

#let closing(data, with-wording) = {
  set text(size: 9.6pt)
  [= Method]
  facts(data.method)
  [= Set-up]
  if "photo" in data.images {
    let photo = picture("photo", 56mm, 46mm, "The anemometer in the wind tunnel")
    grid(columns: (1fr, auto), column-gutter: 6mm, facts(data.setup), photo)
  } else { facts(data.setup) }
  [= Ambient conditions]
  if data.figures.ambient != () { ambient-table(data.figures.ambient) }
  if data.ambient_note != "" { block(above: 2.6mm, data.ambient_note) }
  [= Traceability]
  block(sticky: data.equipment != (), below: 2.6mm, data.traceability)
  if data.equipment != () { equipment-table(data.equipment) }
  [= Statements]
  let statements = data.statements
  if with-wording and data.wording != "" { statements.push(("Laboratory", data.wording)) }
  if data.attachments != () {
    let labels = data.attachments.map(each => each.label).join(", ", last: " and ")
    statements.push(("Attachments", "This PDF holds the same results as " + labels + "."))
  }
  let last = statements.pop()
  block(below: fact-gap, facts(statements))
  // Sticky, so that the end mark never stands alone on a page.
  block(above: fact-gap, sticky: true, facts((last,)))
  block(above: 6mm, grid(
    columns: (1fr, auto, 1fr),
    column-gutter: 3mm,
    align: horizon,
    line(length: 100%, stroke: hairline),
    text(size: small, weight: 600, fill: muted)[End of certificate],
    line(length: 100%, stroke: hairline),
  ))
}
