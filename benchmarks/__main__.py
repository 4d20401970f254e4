"""`python -m benchmarks [GROUP...]`. Needs Linux, the tests' outside tools, and 20 GB in TMPDIR."""

import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

GROUPS = (
    "goals",
    "codec",
    "disc",
    "start",
    "recovery",
    "words",
    "ocr",
    "typeset",
    "series",
    "scale",
    "records",
    "corrections",
    "exports",
    "search",
    "fulltext",
    "disctext",
    "serving",
    "shelf",
    "website",
)

if unknown := set(sys.argv[1:]) - set(GROUPS):
    sys.exit(f"there is no group {min(unknown)}; choose from {', '.join(GROUPS)}")
for group in sys.argv[1:] or GROUPS:
    with TemporaryDirectory() as work:
        import_module(f"benchmarks.{group}").run(Path(work))
