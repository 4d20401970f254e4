"""The rules that a batch is judged by."""

from discmaker.model.findings import Rule

UNREADABLE = Rule(
    "input.unreadable",
    "error",
    None,
    "A file or folder is missing, empty, unreadable, not what its name says, or an archive that "
    "is refused.",
)
NO_DOCUMENT = Rule(
    "input.no-document",
    "error",
    None,
    "An image belongs to no document, or the batch has no documents.",
)
GAP = Rule("input.gap", "error", None, "Numbered pages have a gap.")
TWICE = Rule(
    "input.twice", "error", None, "A document or page is given twice, with different pages."
)
PAGE_LIST = Rule(
    "input.page-list", "error", None, "A Pag.lst is malformed, or names a file that is not there."
)
PACKAGE = Rule(
    "input.package",
    "error",
    None,
    "An office's package has a malformed list, lacks a file of it, or names two documents.",
)
INCOMPLETE = Rule(
    "input.incomplete", "error", None, "An office's package holds text and drawings, but no pages."
)
PARTIAL = Rule(
    "input.partial", "warning", None, "`--allow-partial` built a package's drawings alone."
)
KIND_ASSUMED = Rule(
    "input.kind", "warning", None, "Nothing gives a document's kind, so its number or name told it."
)
BAD_PAGE = Rule("input.page", "error", None, "A page is damaged, locked or over a limit.")
BAD_DISC = Rule("input.disc", "error", None, "A disc given as input is damaged.")
FRONT_PAGES = Rule(
    "input.front-pages", "warning", None, "A disc given as input holds only front pages."
)
CHANGED = Rule("input.changed", "error", None, "A source changed during the build.")
PARTS = Rule("input.parts", "error", None, "A record gives pages that its document does not have.")
SKIPPED = Rule("input.skipped", "warning", None, "`--skip-bad` left a document out.")
UNUSED = Rule("input.unused", "warning", None, "Files were not used.")
REPEATED = Rule(
    "input.repeated",
    "warning",
    None,
    "A document or page is given twice, with the same pages, and was taken once.",
)
ORDER = Rule(
    "input.order", "warning", None, "The names of a folder's pages do not number them from 1."
)
OTHER_NAME = Rule(
    "input.other-name",
    "warning",
    None,
    "A file's header names another document than its name does.",
)
THRESHOLDED = Rule(
    "pages.thresholded", "warning", None, "Grey or colour pages were made black and white."
)
FONT_REPLACED = Rule(
    "pages.font", "warning", None, "A font that a PDF lacks was replaced by one of ours."
)
UNKNOWN_LETTERS = Rule(
    "pages.unknown-letters", "warning", None, "A text layer has glyphs whose letters are unknown."
)
LAYER_IGNORED = Rule(
    "pages.layer", "warning", None, "A text layer is nonsense or too thin, and was not used."
)
RENDERED = Rule(
    "pages.rendered",
    "warning",
    None,
    "PDF pages that are more than one scan were rendered at 300 dpi.",
)
DPI_ASSUMED = Rule(
    "pages.resolution", "warning", None, "Pages state no resolution, and 300 dpi was assumed."
)
EMPTY_RUNS = Rule(
    "pages.empty-runs",
    "warning",
    None,
    "A fax stream has runs of no length, and was recoded as libtiff shows it.",
)
NO_RECORD = Rule("records.missing", "warning", None, "Documents have no record.")
NO_PARTS = Rule("records.no-parts", "warning", None, "Documents have no parts.")
NO_PAGES = Rule(
    "records.no-pages", "warning", None, "Records have no pages in the batch, and were not built."
)
CONFLICT = Rule("records.conflict", "warning", None, "Two sources differ about a document.")
NOT_READ = Rule("records.not-read", "warning", None, "A document's words could not be looked into.")
SALVAGED = Rule(
    "pages.salvaged", "error", None, "A page carries the mark of `--salvage`, so it is not whole."
)
NOT_SET = Rule(
    "typeset.lost",
    "error",
    None,
    "Typeset pages would differ from their text, lack a glyph, or run off the paper.",
)
NO_IMAGE = Rule("typeset.image", "error", None, "A text to typeset lacks one of its images.")
FRAMED = Rule(
    "typeset.partial", "warning", None, "`--allow-partial` set a marked frame for a missing image."
)
UNKNOWN_ELEMENT = Rule(
    "typeset.element", "warning", None, "An element that is not known was set as plain text."
)
TEMPLATE = Rule("typeset.template", "error", None, "A Typst template cannot be read, or is broken.")
WITHDRAWN = Rule(
    "correct.withdrawn", "warning", None, "A withdrawn document was left out of the batch."
)
