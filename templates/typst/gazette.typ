// A gazette: an entry for each document in the order of the IPC, then notices and indexes.
#import "fonts.typ": fonts
#import "text.typ": breakable, in-language

#let data = json("data.json")
#let bold = text.with(weight: "bold")
#let entry-label(id) = label("entry-" + id)

#set document(title: data.title)
#set text(font: fonts("en"), size: 8.5pt, ligatures: false)
#set par(leading: 0.55em, spacing: 0.7em)
#set page(
  "a4", margin: (x: 18mm, y: 20mm),
  header: context if here().page() > 1 { align(center, data.title) },
  footer: context if here().page() > 1 { align(center, str(here().page())) },
)
#show heading.where(level: 1): it => block(below: 1em, text(14pt, bold(it.body)))
#show heading.where(level: 2): it => block(above: 1.6em, below: 0.8em, text(11pt, bold(it.body)))

// One line of an entry, under its INID code (WIPO ST.9).
#let item(code, ..values) = {
  let values = values.pos().filter(each => each not in (none, ""))
  if values != () { par(hanging-indent: 8mm, box(width: 8mm)[(#code)] + values.map(breakable).join("; ")) }
}

#let entry(it) = {
  let record = it.record
  let words(..values) = values.pos().filter(each => each != none).join(" ")
  let written = in-language(it.language, {
    par(hanging-indent: 8mm)[#box(width: 8mm)[(11)]#text(10.5pt, bold(record.id))#entry-label(record.id)]
    if it.title != "" { par(hanging-indent: 8mm, box(width: 8mm)[(54)] + bold(breakable(it.title))) }
    item("51", ..record.ipc)
    item("40", record.published)
    item("21", record.application.number)
    item("22", record.application.date)
    item("30", ..record.priorities.map(each => words(each.date, each.office, each.number)))
    item("71", ..record.applicants)
    item("72", ..record.inventors)
    item("74", ..record.agents)
    item(if record.office == "WO" { "81" } else { "84" }, record.designated_states.join(" "))
    item("57", it.abstract)
    if it.is_read { text(7pt, style: "italic")[Some of this was read from the pages by machine.] }
  })
  block(width: 100%, breakable: it.abstract.len() + record.inventors.len() * 30 > 2500, stroke: (top: 0.5pt), inset: (y: 3mm), spacing: 0pt, {
    if it.figure == none { written } else {
      grid(columns: (1fr, 55mm), gutter: 5mm, written, align(center, image(it.figure.file, width: it.figure.width * 1mm)))
    }
  })
}

#let page-of(id) = context link(entry-label(id), str(locate(entry-label(id)).page()))

// Each row is a key and the documents under it.
#let index(title, rows) = if rows != () {
  page(columns: 2, {
    heading(title)
    for (key, ids) in rows {
      if key != "" { block(sticky: true, above: 1em, bold(breakable(key))) }
      for id in ids { par[#h(3mm)#id #box(width: 1fr, repeat[.]) #page-of(id)] }
    }
  })
}

#page(margin: 35mm, {
  v(25%)
  text(28pt, bold[Gazette])
  par(text(18pt, breakable(data.title)))
  for line in data.imprint { par(spacing: 1.2em, text(12pt, breakable(line))) }
  v(20mm)
  set text(11pt)
  outline(title: none, depth: 1)
})

#heading[Documents]
#for (subclass, entries) in data.classes {
  heading(level: 2, if subclass == "" [Not classified] else { subclass })
  entries.map(entry).join()
}

#for (title, notices) in (([Corrections], data.corrections), ([Withdrawals], data.withdrawals)) {
  if notices != () {
    pagebreak(weak: true)
    heading(title)
    table(
      columns: (auto, auto, 1fr), stroke: (x, y) => (bottom: 0.5pt),
      table.header(bold[Document], bold[Date], bold[Notice]),
      ..notices.map(each => (each.document, each.date, breakable(each.notice))).flatten(),
    )
  }
}

#index([Index by number], (("", data.numbers),))
#index([Index by applicant], data.applicants)
#index([Index by class], data.symbols)
