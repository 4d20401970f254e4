"""The rules of a build."""

from discmaker.model.findings import Rule

DATE = Rule("series.date", "error", None, "The date or issue comes before the latest disc's.")
ALREADY = Rule(
    "series.already-built", "note", None, "The batch is on discs already, and nothing was made."
)
UNCHANGED = Rule(
    "series.unchanged",
    "warning",
    None,
    "The batch is on discs already, which have another date or issue than the options ask for.",
)
UNFINISHED = Rule(
    "series.unfinished", "error", None, "The latest batch lacks discs, as its build was cut short."
)
FINISHED = Rule(
    "series.finished", "note", None, "A batch whose build was cut short was built to its end."
)
OVERLAP = Rule("series.overlap", "error", None, "Documents of the batch are on earlier discs.")
REPUBLISHED = Rule(
    "series.republished", "note", None, "`--republish` put documents on a disc again."
)
CARRIED = Rule("correct.published", "note", None, "The batch's first disc carries corrections.")
KEPT = Rule("correct.kept", "note", None, "A document that is pressed again kept its corrections.")
NOT_KEPT = Rule(
    "correct.not-kept", "warning", None, "A document has other pages than its corrected parts fit."
)
REPLACED = Rule(
    "series.replaced", "note", None, "`--replace` moved the latest batch's discs to `replaced/`."
)
DROPPED = Rule(
    "series.dropped",
    "warning",
    None,
    "`--replace` left documents of the replaced batch on no disc.",
)
TOO_LARGE = Rule(
    "build.too-large", "error", None, "A document does not fit on a disc, or its record in ST.30."
)
NUMBER = Rule("build.number", "error", None, "The profile cannot hold a document's number.")
SAME_PATH = Rule(
    "build.same-path",
    "warning",
    None,
    "Two documents would share a path, so the second went on a later disc.",
)
STRICT = Rule(
    "build.strict", "error", None, "`--strict` stopped the build at warnings that are not allowed."
)
NO_RAW = Rule(
    "series.no-raw",
    "warning",
    None,
    "The latest disc has a BIN, and the next gets none, as series.toml does not ask for one.",
)
READ_BACK = Rule(
    "build.read-back",
    "error",
    None,
    "The image did not read back as it was planned, and was discarded.",
)
FOLDER = Rule("build.folder", "warning", None, "A new series' folder is named like an image.")
