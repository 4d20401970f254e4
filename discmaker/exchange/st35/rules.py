"""The rules that ST.35 files are judged by."""

from discmaker.model.findings import Rule

RECORD = Rule(
    "st35.record", "error", None, "A record of an ST.35 file is missing, out of order or damaged."
)
STATE = Rule(
    "st35.state", "warning", None, "An ST.35 file replaces or deletes a document or part of one."
)
INCOMPLETE = Rule(
    "st35.incomplete",
    "error",
    None,
    "An ST.35 document is no whole facsimile: its text exists only as SGML, or pages are missing.",
)
PARTIAL = Rule(
    "st35.partial",
    "warning",
    None,
    "`--allow-partial` built a document that is no whole facsimile.",
)
