"""The rules that an export reports under."""

from discmaker.model.findings import Rule

NOT_AT_HAND = Rule(
    "export.not-at-hand", "error", None, "Documents are on a disc whose image is not in the series."
)
NOTHING = Rule("export.nothing", "error", None, "No document answers the query or has the parts.")
UNFIT = Rule("export.unfit", "error", None, "A record or a file is too long for the format.")
NO_SUCH_PARTS = Rule(
    "export.no-parts", "warning", None, "Documents have none of the parts, and were left out."
)
PART_UNKNOWN = Rule(
    "export.part-unknown",
    "warning",
    None,
    "A part that was asked for is not known in a document, or may go on past its known pages.",
)
WITHDRAWN = Rule("export.withdrawn", "note", None, "Withdrawn documents were left out.")
REMOVED = Rule(
    "export.removed", "note", None, "Documents that are no longer exported were taken off a site."
)
SOME_WORDS = Rule("export.some-words", "note", None, "A PDF has words on only some of its pages.")
NOT_HELD = Rule(
    "export.not-held", "note", None, "The format has no place for the documents' text or parts."
)
LEFT_OUT = Rule(
    "export.left-out",
    "warning",
    None,
    "Some of the documents' values or text could not be written.",
)
NO_TEXT = Rule("export.no-text", "warning", None, "Documents have no words, and were left out.")
NO_FIGURE = Rule(
    "export.no-figure", "warning", None, "A gazette's entries lack drawings that cannot be read."
)
NO_GLYPH = Rule(
    "export.characters", "warning", None, "No built-in font has some characters of a gazette."
)
NOT_SOUND = Rule("export.not-sound", "error", None, "A disc is not sound, and got no bag.")
SALVAGED = Rule("export.salvaged", "error", None, "A bag has only what was left of its disc.")
REPAIRED = Rule(
    "export.repaired", "warning", None, "A bag's documents come from a repair of its disc."
)
NO_IMAGE = Rule("export.no-image", "note", None, "A bag of a folder or a drive has no image.")
OTHER_BAG = Rule(
    "export.other-bag", "error", None, "A bag that is there is incomplete, or of another disc."
)
OLD_BAG = Rule(
    "export.old-bag",
    "warning",
    None,
    "A bag that was skipped has losses, or may lack what the supplement has now.",
)
