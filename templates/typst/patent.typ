// A patent document. A publisher's own template may be a changed copy of this file, or only:
//
//   #import "patent.typ": patent
//   #patent(json("data.json"), notice: [Published by the Example Office.])
#import "fonts.typ": bold, fonts
#import "text.typ": blocks, breakable, in-language, part, picture, pixel

#let headings = (
  description: (en: "Description", de: "Beschreibung", fr: "Description", es: "Descripción", ru: "Описание", ja: "【詳細な説明】", zh: "说明书", ko: "명세서"),
  claims: (en: "Claims", de: "Patentansprüche", fr: "Revendications", es: "Reivindicaciones", ru: "Формула изобретения", ja: "【請求の範囲】", zh: "权利要求书", ko: "청구범위"),
  amendment: (en: "Amendments", de: "Änderungen", fr: "Modifications", ja: "【補正】"),
  annex: (en: "Annex", de: "Anhang", fr: "Annexe"),
)

// One item of the front page, under its INID code (WIPO ST.9).
#let item(code, caption, ..values, between: linebreak()) = {
  let values = values.pos().filter(each => each not in (none, ""))
  if values == () { return }
  let shown = values.map(each => bold(breakable(each))).join(between)
  let gap = if values.len() > 1 or values.first().len() > 24 { linebreak() } else [ ]
  par(hanging-indent: 9mm, box(width: 9mm)[(#code)] + caption + ":" + gap + shown)
}

#let rule = block(above: 3mm, below: 3mm, line(length: 100%, stroke: 0.8pt))

#let front(data, number) = {
  let (record, inid) = (data.record, data.inid)
  let words(..values) = values.pos().filter(each => each != none).join("  ")
  set par(justify: false, spacing: 1.1em)
  set text(size: 9pt)
  grid(
    columns: (1fr, auto), align: bottom,
    [#box(width: 9mm)[(19)]#text(20pt, bold(record.office))],
    [(11) (13) #h(2mm) #text(17pt, bold(number))],
  )
  for name in inid.at("12") { par[#box(width: 9mm)[(12)]#text(13pt, bold(name))] }
  rule
  grid(
    columns: (1fr, 1fr), gutter: 6mm,
    {
      item("40", [Date of publication], record.published)
      item("21", [Application number], record.application.number)
      item("22", [Date of filing], record.application.date)
      item("26", [Language], record.language)
      item("30", [Priority], ..record.priorities.map(each => words(each.date, each.office, each.number)))
    },
    {
      item("51", [Int. Cl.], ..record.ipc.map(each => each.replace(" ", "\u{a0}")), between: ";  ")
      item("52", [CPC], ..record.cpc.map(each => each.replace(" ", "\u{a0}")), between: ";  ")
      item("52", [National classes], ..record.national_classes, between: ";  ")
      item("86", [International application], ..inid.at("86"))
      item("87", [International publication], ..inid.at("87"))
    },
  )
  rule
  let titles = record.titles.pairs().sorted(key: ((language, _)) => int(language != record.language))
  for (count, (language, title)) in titles.enumerate() {
    in-language(language, par(
      hanging-indent: 9mm,
      box(width: 9mm, if count == 0 [(54)]) + if count == 0 { text(11pt, bold(breakable(title))) } else { breakable(title) },
    ))
  }
  if titles != () { rule }
  grid(
    columns: (1fr, 1fr), gutter: 6mm,
    {
      item("71", [Applicants], ..record.applicants)
      item("72", [Inventors], ..record.inventors, between: if record.inventors.len() > 12 { ";  " } else { linebreak() })
      item("74", [Agents], ..record.agents)
    },
    {
      item(if record.office == "WO" { "81" } else { "84" }, [Designated states], ..record.designated_states, between: " ")
      item("62", [Division of], ..inid.at("62"))
      item("63", [Continuation of], ..inid.at("63"))
      if inid.at("56").len() <= 10 { item("56", [References cited], ..inid.at("56")) }
    },
  )
  rule
  for abstract in data.abstracts {
    set par(justify: true, spacing: 0.65em)
    block(sticky: true, above: 1.2em)[#box(width: 9mm)[(57)]Abstract:]
    part("abstract", in-language(abstract.language, blocks(abstract.blocks)))
  }
  if data.figure != none {
    // It takes the room that is left, unless that is too little.
    block(spacing: 0pt, height: 0pt)[#metadata(none)<end-of-abstract>]
    context {
      let left = 297mm - 24mm - locate(<end-of-abstract>).position().y
      let room = if left > 40mm { left } else { 120mm }
      block(width: 100%, above: 4mm, align(center, picture(data.figure, width: 160mm, height: room - 6mm)))
    }
  }
  if inid.at("56").len() > 10 { item("56", [References cited], ..inid.at("56"), between: ";  ") }
}

#let patent(
  data,
  notice: [These pages were typeset from the office's data. They are not a facsimile of its publication.],
) = {
  let record = data.record
  let number = (record.office, record.id.slice(2, -record.kind.len()), record.kind).join(" ")
  let language = if record.language == none { "en" } else { record.language }
  set document(title: record.id)
  // A4, in whole pixels.
  set page(
    width: 2480 * pixel, height: 3508 * pixel,
    margin: (left: 25mm, right: 18mm, top: 22mm, bottom: 22mm),
    header: context if here().page() > 1 { align(center, bold(number)) },
    footer: context align(center, if here().page() > 1 { str(here().page()) } else { text(7.5pt, notice) }),
  )
  // No hyphens and no ligatures are added, so that the words are found as the office wrote them.
  set text(size: 9.5pt, hyphenate: false, ligatures: false, overhang: false)
  set par(justify: true, leading: 0.62em, spacing: 0.8em)
  show: in-language.with(language)

  part("bibliography", front(data, number))
  for section in data.sections {
    let names = headings.at(section.part, default: none)
    let body = in-language(section.language, {
      if names != none { block(sticky: true, below: 1.4em, text(11pt, bold(names.at(section.language, default: names.en)))) }
      blocks(section.blocks)
    })
    if section.part in ("drawings", "search_report") {
      page(margin: (x: 10mm, top: 18mm, bottom: 14mm), part(section.part, body))
    } else {
      set par.line(
        numbering: n => if calc.rem(n, 5) == 0 { text(7pt, style: "italic", str(n)) },
        numbering-scope: "page", number-clearance: 6mm,
      )
      page(part(section.part, body))
    }
  }
}

#patent(json("data.json"))
