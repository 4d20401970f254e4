"""The text of a source's documents: from a series' copy of it, or else from the disc."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from discmaker.disc import names
from discmaker.disc.copies import open_copies
from discmaker.disc.fulltext import PAGE_END
from discmaker.disc.reader import Disc
from discmaker.disc.text_files import BY_PART, WORDS, text_path
from discmaker.model.errors import FormatError, InputError, JobError
from discmaker.model.findings import Finding
from discmaker.model.records import Record, page_numbers
from discmaker.series import commit, rules, stored_text
from discmaker.series.folder import SETTINGS
from discmaker.series.stored_records import StoredRecords, text_copy
from discmaker.sources.discs import SourceDisc
from discmaker.sources.pages import page_check
from discmaker.sources.source import open_disc
from discmaker.support.files import whole_file


class TextFiles(NamedTuple):
    words: bytes  # of the pages
    by_part: bytes  # the office's

    @property
    def worded(self) -> set[int]:
        """The numbers of the pages that have words."""
        return {number for number, words in enumerate(self.words.split(PAGE_END), 1) if words}


@contextmanager
def texts_on(
    disc: SourceDisc, records: list[Record], mended: list[Finding]
) -> Iterator[Callable[[Record], TextFiles | None]]:
    """Gives each record's text, or None if it has none that can be had."""
    if not disc.pressed:
        with _pressed_texts(disc, records, mended) as files_of:
            yield files_of
        return
    pressed = {each.id: each for each in disc.pressed.records(disc.pressed.lines())}

    def with_reading(record: Record) -> TextFiles | None:
        files = files_of(pressed.get(record.id, record))
        if not (disc.readings and record.text):
            return files
        read = disc.readings.read(record.id, partial(is_other, record)).pages
        pages = dict(enumerate(files.words.split(PAGE_END) if files else (), 1))
        words = [
            pages.get(number) or (read[number].words.encode() if number in read else b"")
            for number in page_numbers(record)
        ]
        joined = b"".join(each + PAGE_END for each in words)
        return TextFiles(joined, files.by_part if files else b"") if any(words) else files

    with (
        _pressed_texts(disc.pressed, [*pressed.values()], mended) as files_of,
        page_check(disc) as is_other,
    ):
        yield with_reading


@contextmanager
def _pressed_texts(
    disc: SourceDisc, records: list[Record], mended: list[Finding]
) -> Iterator[Callable[[Record], TextFiles | None]]:
    read: stored_text.Read | None = None

    def files_of(record: Record) -> TextFiles | None:
        if not (record.text and read):
            return None
        with suppress(InputError, FormatError):
            words, by_part = (read(text_path(record.id, end)) for end in (WORDS, BY_PART))
            if words or by_part:
                return TextFiles(words or b"", by_part or b"")
        return None

    with ExitStack() as stack:
        if held := [each for each in records if each.text]:
            if disc.series and (
                stored_text.is_sound(disc.series, disc.summary, held) or mend(disc, mended)
            ):
                read = stack.enter_context(stored_text.in_copy(disc.series, disc.summary))
            elif disc.path:
                with suppress(InputError):
                    read = stack.enter_context(stored_text.on_disc(_opened(disc, disc.path)))
        yield files_of


def _opened(disc: SourceDisc, image: Path) -> Disc:
    if disc.salvage:
        return open_disc(image, disc.mapfile, salvage=True)
    return open_copies(disc.copies, {names.IMAGES}, disc.mapfile)


def mend(disc: SourceDisc, mended: list[Finding]) -> bool:
    """Make a series' copy of a disc's text again, unless a build is at work there."""
    disc = disc.pressed or disc
    if not (disc.series and disc.path and (disc.series / SETTINGS).exists()):
        return False
    path, copy = disc.series / text_copy(disc.summary.id), StoredRecords(disc.summary, disc.lines())
    with suppress(InputError, JobError, OSError):
        with commit.locked(disc.series, wait=False), whole_file(path) as file:
            stored_text.write(file, copy, disc.copies, disc.mapfile)
        message = "the copy of its text was missing or damaged, and was made again"
        mended.append(rules.REBUILT(message, path=disc.path))
        return True
    return False
