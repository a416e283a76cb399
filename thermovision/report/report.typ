// Lays out the report's JSON. Its strings are only ever shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
#let accent = rgb("#0b4f7a")
#let muted = luma(95)

#set document(title: report.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", ligatures: false)
#set par(leading: 0.58em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context text(8.5pt, muted, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    report.title, counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(accent)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 2): set text(11pt)
#show regex("[^\\s(]{1,4}/(\\([^\\s]{1,9}|W\\b)"): box // a unit is not broken
// A path, a hash or a long name has no space to break at.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()

#let data-table(data) = {
  let size = if data.headings.len() > 5 or data.rows.len() > 8 { 8.5pt } else { 9.5pt }
  let side(x) = if data.numeric.at(x) { right } else { left }
  let cell(x, content) = if data.numeric.at(x) { content.replace(" ", "\u{a0}") } else { content }
  let last = data.rows.len()
  block(above: 1.3em, below: 1.3em, breakable: last > 6, {
    if data.title != "" {
      block(sticky: true, below: 0.5em, text(9.5pt, weight: "bold", data.title))
    }
    set text(size, number-width: "tabular")
    set par(leading: 0.4em)
    set table.cell(breakable: false)
    // Spare width is shared among the columns. Measuring it would take thrice the time and memory.
    let count = data.headings.len()
    let spare = 174mm - data.characters * 0.52 * size - count * 8pt
    let room = calc.clamp(spare.pt() / calc.max(count - 1, 1), 0, 60) * 1pt
    table(
      columns: (if room > 0pt and room < 60pt { 1fr } else { auto }, ..(auto,) * (count - 1)),
      align: (x, y) => side(x) + if y == 0 { bottom } else { top },
      inset: (x, y) => (y: 3.2pt, left: 4pt + if x > 0 { room } else { 0pt }, right: 4pt),
      stroke: (x, y) => (bottom: if y == 0 { 0.6pt + muted } else if y == last { 0.4pt + muted }),
      fill: (x, y) => if y > 0 and calc.even(y) { luma(245) },
      table.header(..data.headings.map(h => text(muted, h))),
      ..data.rows.map(row => row.enumerate().map(((x, content)) => cell(x, content))).flatten(),
    )
  })
}

#let picture(data, ..size) = image(bytes(data.svg), format: "svg", alt: data.title, ..size)
#let unbroken(words) = words.replace(regex(" [±×] | %|± |⁻³ "), found => found.text.replace(" ", "\u{a0}"))

#let show-block(data, next) = {
  if data.kind == "paragraph" {
    block(sticky: next != none and next.kind in ("table", "bullets"), par(unbroken(data.text)))
  } else if data.kind == "headline" {
    block(above: 1.6em, below: 1em, par(text(14pt, weight: "bold", unbroken(data.text))))
  } else if data.kind == "heading" {
    heading(level: 2, data.text)
  } else if data.kind == "bullets" and data.alert {
    block(width: 100%, fill: rgb("#fff4e0"), inset: 7pt, radius: 2pt, text(9.5pt, list(..data.items)))
  } else if data.kind == "bullets" {
    text(9.5pt, list(tight: false, ..data.items))
  } else if data.kind == "listing" {
    text(8pt, raw(data.text.replace("\n\n", "\n"), block: true))
  } else if data.kind == "table" {
    data-table(data)
  } else if data.wide {
    block(picture(data.figures.first(), width: 100%))
  } else {
    for row in data.figures.chunks(2) {
      block(breakable: false, spacing: 0.7em, grid(
        columns: (1fr, 1fr),
        column-gutter: 3.5mm,
        ..row.map(each => picture(each, width: 100%)),
      ))
    }
  }
}

#let title-size = if report.title.clusters().len() > 50 { 14pt } else { 20pt }
#text(title-size, accent, weight: "bold", report.title)
#v(-0.9 * title-size + 8pt)
#text(muted, report.byline)

#for (number, section) in report.sections.enumerate() {
  if section.appendix and not report.sections.at(number - 1).appendix {
    block(above: 2.4em, sticky: true, width: 100%, inset: (bottom: 5pt), stroke: (bottom: 0.8pt + accent),
      text(17pt, accent, weight: "bold", "Appendix"))
  }
  if number > 0 { heading(section.title) }
  for (place, data) in section.blocks.enumerate() {
    show-block(data, section.blocks.at(place + 1, default: none))
  }
}
