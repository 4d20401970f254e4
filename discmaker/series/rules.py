"""The rules of a series."""

from discmaker.model.findings import Rule

SETTINGS = Rule(
    "series.settings", "error", None, "series.toml has a mistake, or the options contradict it."
)
CHANGED = Rule(
    "series.changed",
    "warning",
    None,
    "series.toml was lost, or differs from what the latest disc was built with.",
)
NEWER = Rule(
    "series.newer", "error", None, "The series or its catalogue was written by a newer version."
)
REBUILT = Rule(
    "series.rebuilt",
    "warning",
    None,
    "The catalogue or a copy of a disc's records was lost or corrupt, and was made again.",
)
PARTIAL_YEAR = Rule(
    "series.partial",
    "error",
    None,
    "Some discs of a year are not known, so its address index cannot be written.",
)
MISSING = Rule(
    "series.missing",
    "error",
    None,
    "Issues are missing, and no address index lists their documents.",
)
MAYBE_MISSING = Rule(
    "series.maybe-missing",
    "warning",
    None,
    "Years or issues are not known, which may or may not have had documents.",
)
NO_RECORDS = Rule(
    "series.no-records",
    "warning",
    None,
    "Only the addresses of some discs' documents are known, not their records.",
)
NO_TEXT = Rule("series.no-text", "warning", None, "A disc's text could not be copied.")
NOT_AT_HAND = Rule(
    "series.not-at-hand",
    "note",
    None,
    "Some images are not in the series' folder, and were not checked.",
)
NO_INDEX = Rule(
    "series.no-index", "warning", None, "A disc has no ST.40 index, nor pages that name documents."
)
COPIES_DIFFER = Rule(
    "series.copies-differ", "warning", None, "Copies of one disc do not have the same content."
)
OTHER_COPY = Rule(
    "series.other-copy", "warning", None, "Files that are damaged in one copy came from another."
)
TWO_DISCS = Rule("series.two-discs", "error", None, "Two different discs have one identifier.")
DISAGREE = Rule(
    "series.disagree", "error", None, "A disc's address index disagrees with the other discs."
)
UNREADABLE = Rule(
    "series.unreadable",
    "error",
    None,
    "An image is cut off, or a disc's identifier, records or indexes cannot be read.",
)
STRANGER = Rule(
    "series.stranger",
    "error",
    None,
    "A disc belongs to another series, or is not the one that its name says.",
)
