// A disc's labels at true size: its face and the case's front, then the tray card.
// Everything lies within both A4 and Letter paper.
#import "fonts.typ": fonts

#let data = json("data.json")
#let standard = "Patent documents · WIPO ST.40"
#let grey = 0.15mm + luma(160)

#set document(title: data.identifier)
#set page("a4", margin: 0pt)
#set text(font: fonts(data.language), top-edge: 0.85em, bottom-edge: -0.25em, ligatures: false)
#set par(leading: 0.15em)

// The first wording that fits, as large as it can be. The last is cut if need be.
#let fit(width, height, wordings, largest, smallest, at: center + horizon) = context {
  let fits(words, size) = {
    let letters = words.clusters().len()
    // Breaking lines is slow, so what cannot fit at a third of an em a letter is not tried.
    if letters * size / 3 > width * (height / size) { return false }
    let longest = words.matches(regex("[!-\u{2e7f}]+")).map(each => each.text).sorted(key: str.len).at(-1, default: "")
    measure(text(size, longest)).width <= width and measure(text(size, words), width: width).height <= height
  }
  let words = wordings.find(each => fits(each, smallest))
  if words == none {
    let kept = wordings.last().clusters()
    while not fits(kept.join(default: "") + "...", smallest) { kept = kept.slice(0, int(kept.len() * 0.9)) }
    words = kept.join(default: "") + "..."
  }
  let size = largest
  while size > smallest and not fits(words, size) { size = calc.max(smallest, size * 0.92) }
  box(width: width, height: height, align(at, text(size, words)))
}

#let put(x, y, body) = place(top + left, dx: x, dy: y, body)
#let advice = put(30mm, 8mm, fit(150mm, 4mm, ("Print at actual size, and cut along the grey lines.",), 7pt, 7pt))

// Printing keeps off the clamping area and the stacking ring.
#let face = {
  let centred(down, width, ..rest) = put(105mm - width / 2, 76mm + down, fit(width, ..rest))
  for diameter in (120mm, 46mm) {
    put(105mm - diameter / 2, 76mm - diameter / 2, circle(width: diameter, stroke: grey))
  }
  centred(-51mm, 50mm, 4mm, (standard,), 7pt, 7pt)
  centred(-46mm, 70mm, 11mm, (data.publisher,), 11pt, 5pt)
  centred(-35mm, 90mm, 10mm, (data.identifier,), 22pt, 12pt)
  centred(25mm, 74mm, 19mm, data.numbers, 10pt, 5pt)
  centred(45mm, 58mm, 4mm, (data.summary,), 7pt, 4pt)
  if data.recovery != () { centred(49.5mm, 44mm, 3.5mm, data.recovery.slice(0, 1), 6pt, 4pt) }
}

#let panel(x, y, width, height) = {
  let row(down, ..rest) = put(x + 10mm, y + down, fit(width - 20mm, ..rest, at: top + left))
  row(9mm, 5mm, (standard,), 9pt, 9pt)
  row(14mm, 13mm, (data.identifier,), 28pt, 14pt)
  row(28mm, 16mm, (data.publisher,), 13pt, 5pt)
  row(47mm, height - 63mm, data.numbers, 11pt, 6pt)
  row(height - 13mm, 5mm, (data.summary,), 9pt, 6pt)
  if data.recovery != () { row(height - 8mm, 5.5mm, (data.recovery.join(),), 6pt, 4pt) }
}

#let spine(x, turn) = put(x + 0.45mm, 32mm, rotate(turn, reflow: true, stack(
  dir: ltr, spacing: 1mm,
  fit(30mm, 5.6mm, (data.identifier,), 10pt, 6pt),
  fit(83mm, 5.6mm, data.numbers.filter(each => "\n" not in each), 8pt, 4pt),
)))

#advice
#face
#put(45mm, 144mm, rect(width: 120mm, height: 120mm, stroke: grey))
#panel(45mm, 144mm, 120mm, 120mm)

#pagebreak()
#advice
#put(29.5mm, 30mm, rect(width: 151mm, height: 118mm, stroke: grey))
#panel(36mm, 30mm, 138mm, 118mm)
#for fold in (36mm, 174mm) {
  put(fold, 30mm, line(angle: 90deg, length: 118mm, stroke: (paint: luma(160), thickness: 0.15mm, dash: (1mm, 1mm))))
}
#spine(29.5mm, -90deg)
#spine(174mm, 90deg)
