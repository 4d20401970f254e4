"""Printing. Results go to standard output; messages and progress go to standard error."""

import io
import json
import logging
import re
import sys
import time
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from discmaker.model.errors import DiscmakerError, InputError
from discmaker.model.findings import Finding, by_severity, plural, some_of
from discmaker.model.progress import Progress, no_progress
from discmaker.model.records import Record
from discmaker.model.results import Result
from discmaker.support.log import LOG

# A name on a disc or in a record must not be able to steer the terminal.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LONG_INDEXING = 10_000  # records
# The rules that mean a disc has lost sectors.
_DAMAGE = re.compile(
    r"iso9660\.(directory|lost|truncated)|mode1\.(lost|address)|checksum\.mismatch"
    r"|image\.(left-out|container)|recovery\.exhausted"
)
_USUAL = {
    "pages.rendered": "have pages that are no single scan, rendered at 300 dpi",
    "pages.font": "lack a font, for which ours was used",
    "pages.thresholded": "have grey or colour, made black and white",
    "pages.resolution": "state no resolution, so 300 dpi was assumed",
}
_MENDING = "`discmaker repair` mends it from its parity, its recovery data or another dump; "
_SALVAGING = "`export --salvage` and `extract --salvage` take all that is still sound."


def prepare_streams() -> None:
    """No name fails to print, whatever the locale."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str = "") -> None:
    print(_harmless(text))


def tell(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def show_json(result: Result) -> None:
    print(json.dumps(result.to_json()))


def status(result: Result) -> int:
    return 0 if result.ok else InputError.exit_status


def finish(result: Result, as_json: bool, summary: str | None = None, tried: str = "") -> int:
    """Print the findings, then the JSON or the summary, and give the exit status."""
    sys.stdout.flush()
    tell_findings(result.findings)
    if as_json:
        show_json(result)
    elif summary:
        say(summary)
    tell_way_out(result.findings, tried)
    return status(result)


def tell_way_out(findings: Iterable[Finding], tried: str = "") -> None:
    """Once, after the errors of a damaged disc. `tried` is `repair`, `salvage` or neither."""
    errors = (each for each in findings if each.severity == "error")
    if tried != "salvage" and any(_DAMAGE.fullmatch(each.rule) for each in errors):
        sys.stdout.flush()
        tell(f"The disc is damaged: {'' if tried else _MENDING}{_SALVAGING}")


def describe(finding: Finding) -> str:
    source = ", ".join(filter(None, (finding.rule, finding.paragraph)))
    return f"{finding.severity}: {finding} [{source}]".replace("\n", "\\n")


def tell_findings(findings: Iterable[Finding]) -> None:
    shown = findings if LOG.isEnabledFor(logging.INFO) else _condensed(list(findings))
    for finding in by_severity(shown):  # errors last, where they stay on the screen
        tell(_wrapped(describe(finding)))


def _condensed(findings: list[Finding]) -> list[Finding]:
    """What is usual for a kind of file gets one line for all the documents of that kind."""
    for rule, what in _USUAL.items():
        like = [each for each in findings if each.rule == rule and each.document]
        if len(documents := list(dict.fromkeys(each.document for each in like))) > 1:
            names = f"{some_of(documents, 3)}; -v names their pages"
            message = f"{len(documents):,} documents {what}: {names}"
            findings = [each for each in findings if each.rule != rule or not each.document]
            findings.append(replace(like[0], message=message, path=None, document=None))
    return findings


def _wrapped(line: str) -> str:
    """A terminal would break it in mid-word. A log keeps a finding on one line."""
    if not sys.stderr.isatty():
        return line
    import shutil
    import textwrap

    return textwrap.fill(
        _harmless(line),
        shutil.get_terminal_size().columns - 1,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def tally(findings: Iterable[Finding]) -> str:
    counts: Counter[str] = Counter()
    for finding in findings:
        counts[finding.severity] += finding.count
    return ", ".join(plural(counts[s], s) for s in ("error", "warning", "note") if counts[s])


def size(sectors: int) -> str:
    return f"{plural(sectors, 'sector')} ({sectors * 2048 / 10**6:,.1f} MB)"


def show_failure(error: DiscmakerError, as_json: bool) -> None:
    tell_findings(error.findings)
    tell_way_out(error.findings)
    if as_json:
        findings = [finding.to_json() for finding in error.findings]
        print(json.dumps({"ok": False, "findings": findings, "discs": []}))


def say_table(rows: Sequence[Sequence[object]], right: Iterable[int] = ()) -> None:
    """Columns apart by two blanks. Those numbered in `right` are aligned right."""
    cells = [[_harmless(" ".join(str(cell).splitlines())) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    to_right = set(right)
    for row in cells:
        pads = [" " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = (
            pad + cell if column in to_right else cell + pad
            for column, (cell, pad) in enumerate(zip(row, pads, strict=True))
        )
        print("  ".join(padded).rstrip())


def marked(record: Record, key: str, value: object) -> str:
    """For a table, which `explain_marks` then follows."""
    return f"{value or ''}{' *' if key in record.from_pages else ''}"


def explain_marks(records: Iterable[Record], *keys: str) -> None:
    if any(key in record.from_pages for record in records for key in keys):
        say("* Read from the document's pages, not given by its office.")


def say_withdrawals(records: Iterable[Record]) -> None:
    for record in records:
        if notice := record.withdrawn:
            say(f"{record.id} was {notice}")


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def logging_stages() -> Iterator[None]:
    level, teller = LOG.level, _Teller()
    LOG.addHandler(teller)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.setLevel(level)
        LOG.removeHandler(teller)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shown from the first step on, as most searches have none and its library is slow to load."""
    bar: Progress | None = None if sys.stderr.isatty() else _ocr_in_lines()

    def progress(step: str, done: int, total: int) -> None:
        nonlocal bar
        if step == "Indexing" and not done and total >= _LONG_INDEXING:
            tell(f"Indexing {plural(total, 'record')} for searching.")
        bar = bar or stack.enter_context(_bar())
        bar(step, done, total)

    with ExitStack() as stack:
        yield progress
        bar = no_progress  # a server goes on indexing


def duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours >= 48:
        return plural(round(hours / 24), "day")
    return f"{hours} h {minutes} min" if hours else f"{max(1, minutes)} min"


def _ocr_in_lines() -> Progress:
    """OCR takes hours, so a log gets a line a minute."""
    marks: list[tuple[float, int]] = []  # when, and how far it was

    def progress(step: str, done: int, total: int) -> None:
        now = time.monotonic()
        if step != "OCR" or (marks and (now < marks[-1][0] + 60 or done <= marks[-1][1])):
            return
        if marks:  # by its recent pace, since pages from the cache take no time
            then, before = marks[-10:][0]
            left = duration((total - done) * (now - then) / (done - before))
            tell(f"OCR: {done:,} of {plural(total, 'page')}, about {left} left")
        marks.append((now, done))

    return progress


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    text = bars.TextColumn("{task.description}", markup=False)
    pages = bars.TextColumn("{task.fields[pages]}")
    columns = (text, bars.BarColumn(), bars.TaskProgressColumn(), pages, bars.TimeRemainingColumn())
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None, pages="")

        def show(step: str, done: int, total: int) -> None:
            if (name := _harmless(step)) != bar.tasks[0].description:
                bar.reset(task, description=name, pages="")  # each step has a pace of its own
            count = f"{done:,} of {plural(total, 'page')}" if step == "OCR" else ""
            bar.update(task, completed=done, total=total, pages=count)

        yield show


def _harmless(text: str) -> str:
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)
