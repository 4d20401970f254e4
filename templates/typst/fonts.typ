// The fonts that discmaker ships. Han characters take the forms of the text's language.
#let fonts(language) = (
  "Noto Sans",
  "Noto Sans CJK " + (ja: "JP", ko: "KR").at(language, default: "SC"),
  "FiraGO",
  "Noto Sans Math",
  "Noto Sans Symbols",
  "Noto Sans Symbols2",
)

// Those fonts have no bold for Chinese, Japanese and Korean, so their outlines are thickened.
#let bold(body) = {
  show regex("[\u{2e80}-\u{d7ff}\u{f900}-\u{ffef}]+"): set text(stroke: 0.02em)
  text(weight: "bold", body)
}
