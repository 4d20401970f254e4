// A document's text, from the tree in data.json. Every word of it must be shown, in order.
#import "fonts.typ": bold, fonts

#let step = 2.1em // of an indent
#let pixel = 1in / 300 // of the pages on a disc
#let tallest = 240mm

// discmaker reads these, to learn which pages hold which part.
#let mark(..values) = context [#metadata((page: here().page(), ..values.named()))<mark>]

// A line over or under text is single, unless its style has a second word.
#let ruled(rule, kind, body) = {
  if kind.ends-with("arrow") {
    let head(side, sign) = place(side + top, dy: -0.72em, pdf.artifact(text(0.8em, font: "Noto Sans Math", top-edge: 0.75em, sign)))
    box(head(center, (leftarrow: "←", rightarrow: "→", leftrightarrow: "↔").at(kind)) + body)
  } else if kind == "double" {
    rule(rule(offset: if rule == underline { 0.28em } else { -1.05em }, body))
  } else {
    rule(stroke: (dash: (dash: "dashed", dots: "dotted").at(kind), thickness: 0.08em), body)
  }
}

#let styles = (
  bold: bold,
  italic: text.with(style: "italic"),
  underline: underline,
  overline: overline,
  strike: strike,
  smallcaps: smallcaps,
)

// A script's own script is moved from that, and not from the line.
#let scripted(body, names) = {
  let (size, drop) = (1em, 0em)
  for name in names { drop += size * (sub: 0.22, sup: -0.4).at(name); size *= 0.72 }
  let script = if names.first() == "sub" { sub } else { super }
  script(typographic: false, size: size, baseline: drop, body)
}
#let is-script(name) = name in ("sub", "sup")

// A gene's sequence has no place to break at, and gets some.
#let endless = regex("[!-,.-\u{24f}]{40,}")
#let breakable(words) = {
  let at = 0
  for long in words.matches(endless) {
    text(words.slice(at, long.start))
    long.text.clusters().chunks(10).map(each => text(each.join())).join(h(0.01pt))
    at = long.end
  }
  words.slice(at)
}

#let missing(it, room) = pdf.artifact(box(
  width: calc.min(room, calc.clamp(if it.width == none { 60 } else { it.width }, 30, 150) * 1mm),
  height: calc.clamp(if it.height == none { 20 } else { it.height }, 10, 60) * 1mm,
  stroke: (dash: "dashed"),
  {
    set par.line(numbering: none)
    set par(justify: false)
    align(center + horizon, text(7pt)[Missing image: #breakable(it.name)])
  },
))

// It covers whole pixels of the page, so that an image at the page's resolution keeps its own.
#let picture(it, width: 1000mm, height: tallest) = {
  if it.file == none { return missing(it, width) }
  let scale = calc.min(1, width / (it.width * 1mm), height / (it.height * 1mm))
  let (across, down) = (it.width, it.height).map(side => calc.max(1, calc.round(side * 1mm * scale / pixel)) * pixel)
  box(width: across, height: down, context {
    let at = here().position()
    let nudge(length) = (calc.round(length / pixel) + 0.1) * pixel - length
    place(top + left, dx: nudge(at.x), dy: nudge(at.y), image(
      it.file, width: across - 0.2 * pixel, height: down - 0.2 * pixel, fit: "stretch", scaling: "pixelated",
    ))
  })
}

#let styled(body, style) = {
  let (name, ..kind) = style.split(" ")
  if kind == () { styles.at(name)(body) } else { ruled(styles.at(name), kind.first(), body) }
}

// `room` is the most that an image in a line may take.
#let inline(content, room) = for it in content {
  if it.kind == "image" {
    box(baseline: 25%, picture(it, width: room))
  } else {
    let body = it.styles.filter(name => not is-script(name)).rev().fold(breakable(it.text), styled)
    if it.styles.any(is-script) { scripted(body, it.styles.filter(is-script)) } else { body }
  }
}

#let paragraph(it, room) = {
  let indent = calc.min(it.indent, 10) * step
  let label = if it.label == "" { none } else if it.hangs and it.label.len() <= 3 {
    box(width: step, bold(it.label))
  } else { bold(it.label) + h(0.9em) }
  let first = if it.hangs { indent - step } else { indent }
  if it.hangs and it.indent == 1 { v(1.5em, weak: true) }
  par(first-line-indent: (amount: first, all: true), hanging-indent: indent, label + inline(it.content, room))
}

#let preformatted(it) = layout(room => {
  let lines = it.content.map(each => each.at("text", default: "")).join(default: "").split("\n")
  let longest = calc.max(1, ..lines.map(line => line.clusters().len()))
  let size = calc.max(5pt, calc.min(8pt, room.width / longest / 0.61))
  set text(font: ("DejaVu Sans Mono", ..text.font), size: size)
  // Smaller letters take as much room as the others, so that columns stay in line.
  let kept = it.content.map(each => if each.kind == "text" and each.styles.any(is-script) {
    text(tracking: 0.168 * size, inline((each,), room.width)) + h(0.168 * size)
  } else { inline((each,), room.width) })
  par(justify: false, it.label + kept.join())
})

// Columns are as wide as stated, but hold their longest word. If need be, the type gets smaller.
#let fitted(columns, cells, room) = {
  let images = (0pt,) * columns.len()
  for cell in cells.filter(each => each.columns == 1) {
    for it in cell.blocks.map(each => each.at("content", default: each)).flatten().filter(each => each.kind == "image") {
      images.at(cell.x) = calc.max(images.at(cell.x), if it.file == none { 30mm } else { it.width * 1mm } + 7pt)
    }
  }
  let least = columns.zip(images).map(((each, image)) => calc.max(
    measure(box(width: calc.min(each.indent, 10) * step) + bold(each.longest_word)).width + 7pt, calc.min(image, room) * 0.7,
  ))
  let wanted = columns.zip(least, images).map(((each, ..low)) => calc.max(..low, if each.width == none { room / columns.len() } else { each.width * 1mm }))
  let (spare, over) = (wanted.sum() - least.sum(), wanted.sum() - room)
  if over <= 0pt { return (wanted, 1) }
  if over < spare {
    return (wanted.zip(least).map(((want, low)) => want - (want - low) * (over / spare)), 1)
  }
  let scale = calc.max(room / least.sum(), 0.45)
  (least.map(low => low * scale), scale)
}

#let tabular(it, blocks) = {
  set text(size: 8.5pt)
  set par(justify: false, spacing: 0.65em)
  set par.line(numbering: none)
  let rule(is-drawn) = if is-drawn { 0.5pt }
  let last = calc.max(..it.cells.map(each => each.y + each.rows))
  layout(room => {
    let (widths, scale) = fitted(it.columns, it.cells, room.width)
    let cell(each) = table.cell(
      x: each.x, y: each.y, colspan: each.columns, rowspan: each.rows,
      align: (left: left, center: center, right: right).at(each.align),
      stroke: (
        bottom: rule(if each.y + each.rows == last { "bottom" in it.frame } else { each.rule_below }),
        right: rule(if each.x + each.columns == widths.len() { "right" in it.frame } else { each.rule_right }),
      ) + if each.y == 0 { (top: rule("top" in it.frame)) } + if each.x == 0 { (left: rule("left" in it.frame)) },
      blocks(each.blocks, room: calc.max(1mm, widths.slice(each.x, count: each.columns).sum() - 6pt * scale)),
    )
    let head = it.cells.filter(each => each.y < it.head_rows)
    set text(size: scale * 1em)
    block(width: 100%, align(center, table(
      columns: widths, stroke: none, inset: (x: 3pt * scale, y: 3pt),
      ..if head != () { (table.header(..head.map(cell)),) },
      ..it.cells.slice(head.len()).map(cell),
    )))
  })
}

#let sheet(it) = if it.image.whole_sheet {
  // The sheet replaces its page, so its label needs another.
  if it.label != "" { block(bold(it.label)); colbreak() }
  block({ mark(sheet: it.image.name); box() })
} else {
  block(width: 100%, breakable: false, below: 10mm, {
    if it.label != "" { block(below: 2mm, bold(it.label)) }
    layout(room => align(center, picture(it.image, width: room.width, height: if it.label == "" { 262mm } else { 258mm })))
  })
}

// A figure that has a label may share its sheet.
#let is-alone(it) = it.kind == "figure" and (it.image.whole_sheet or it.label == "")

#let blocks(list, room: 140mm) = for (count, it) in list.enumerate() {
  let before = list.at(count - 1)
  if count > 0 and (is-alone(before) or is-alone(it) and (before.kind != "heading" or it.image.whole_sheet)) { colbreak() }
  if it.kind == "paragraph" { paragraph(it, room) }
  else if it.kind == "heading" { block(sticky: true, above: 1.7em, below: 1em, par(justify: false, bold(it.label + inline(it.content, room)))) }
  else if it.kind == "preformatted" { preformatted(it) }
  else if it.kind == "table" { block(width: 100%, above: 1.2em, below: 1.2em, tabular(it, blocks)) }
  else if it.kind == "figure" { sheet(it) }
  else {
    set par.line(numbering: none)
    block(width: 100%, above: 1em, below: 1em, layout(room => align(center, picture(it, width: room.width))))
  }
}

// What lies between its two marks is of this part.
#let part(name, body) = { mark(part: name); body; mark(end: name) }

#let in-language(language, body) = {
  set text(font: fonts(language), lang: if language.len() == 2 { language } else { "en" })
  body
}
