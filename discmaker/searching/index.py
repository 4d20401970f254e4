"""The search index: a folder of tantivy's, with the current version of each document."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import tantivy
from tantivy import DocAddress, Query

from discmaker.model.errors import DiscmakerError, FormatError
from discmaker.model.numbers import parse_id
from discmaker.searching import schema, seals
from discmaker.searching.passages import Passage
from discmaker.searching.time_limit import check_time

FORMAT = 3

_FORMAT_FILE = "format.json"
_FEW = 10_000  # hits that room is set aside for before they are counted
_MEMORY = 150_000_000  # for postings that wait to be written
_WAITING = 150_000_000  # bytes of entries; tantivy's queue counts only documents


class NewerIndexError(Exception):
    """The folder was written by a later version. Its argument is the format."""


class UnusableIndexError(Exception):
    """It is damaged, or was made for another version."""


@contextmanager
def watched() -> Iterator[None]:
    """tantivy raises ValueError for all faults, and may panic at damage. Gives OSError or ours."""
    try:
        yield
    except DiscmakerError:
        raise
    except (ValueError, LookupError, TypeError) as error:
        system = re.search(r"(?:os error |Os \{ code: )([0-9]+)", str(error))
        if system and int(system[1]) != 2:
            raise OSError(int(system[1]), str(error)) from error
        raise UnusableIndexError(str(error)) from error
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise UnusableIndexError(str(error)) from error
        raise


class Index:
    """The index as it was at one moment. Threads may share it. Use it inside `watched`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            _require_format(folder)
            _follow_umask(folder)
            self._marks = seals.marks_of(folder)
            seals.check(folder, self._marks)
            self.engine = _opened(folder)
        except OSError as error:
            raise UnusableIndexError(str(error)) from error
        self.searcher = self.engine.searcher()
        found = self.all_of(self.having(schema.NOTES))
        self.notes: dict[str, Any] = self._stored(found[0], "json") if found else {}
        if len(found) != bool(self.searcher.num_docs):
            raise UnusableIndexError("its notes are lost")

    @classmethod
    def create(cls, folder: Path) -> "Index":
        folder.mkdir(exist_ok=True)
        tantivy.Index(schema.schema(), str(folder), reuse=False)
        (folder / _FORMAT_FILE).write_text(json.dumps(_format()))
        return cls(folder)

    @property
    def is_current(self) -> bool:
        with suppress(OSError):
            return seals.marks_of(self.folder) == self._marks
        return False

    def reload(self) -> None:
        """For its writer, to see what has been committed."""
        self.engine.reload()
        self.searcher = self.engine.searcher()

    @cached_property
    def lists(self) -> set[str]:
        """The word lists that are in use."""
        return {term for term, _ in self.searcher.terms_with_prefix("has", "")}

    @staticmethod
    def having(*terms: str) -> Query:
        found = [Query.term_query(schema.schema(), "has", each, "basic") for each in terms]
        return found[0].or_should_match(*found[1:]) if found[1:] else found[0]

    @staticmethod
    def placed(first: int, end: int = 1 << 32) -> Query:
        kind = tantivy.FieldType.Unsigned
        return Query.range_query(schema.schema(), "place", kind, first, end, include_upper=False)

    @staticmethod
    def numbered(numbers: Iterable[str]) -> Query:
        return Query.term_set_query(schema.schema(), "number", list(numbers))

    def numbers(self, query: Query) -> list[str]:
        """Of its hits, as `numbered` takes them."""
        total, found = self.top(query, _FEW, "number")
        if total > _FEW:
            _, found = self.top(query, total, "number")
        return [number for number, _ in found]

    def count(self, query: Query) -> int:
        return self.top(query, 1, "place")[0]

    def top(
        self, query: Query, limit: int, by: str | None, *, falling: bool = False, offset: int = 0
    ) -> tuple[int, list[tuple[Any, DocAddress]]]:
        """The count of hits, and the first with their keys: those of a field, or else scores."""
        check_time()
        order = tantivy.Order.Desc if falling else tantivy.Order.Asc
        found: Any = self.searcher.search(query, limit, True, by, offset, order)
        return found.count, found.hits

    def all_of(self, query: Query) -> list[DocAddress]:
        return [address for _, address in self.top(query, self.count(query) or 1, None)[1]]

    def stored(self, address: DocAddress, *, text: bool) -> tuple[Any, list[Passage]]:
        """A record as JSON, and if asked for its text."""
        check_time()
        document = self.searcher.doc(address)
        held = document.get_first("passages") if text else None
        passages = [Passage(*each) for each in schema.unsealed(held)] if held else []
        return schema.unsealed(document.get_first("json")), passages

    def json_of(self, document: str) -> dict[str, Any] | None:
        """Its record and coverage, under this name, or any other that a series may have for it."""
        query = Query.term_query(schema.schema(), "PN", document, "basic")
        with suppress(FormatError):
            query = query.or_should_match(keyed([str(parse_id(document).current())]))
        _, found = self.top(query, 1, "place", falling=True)
        return self._stored(found[0][1], "json") if found else None

    def _stored(self, address: DocAddress, field: str) -> Any:
        return schema.unsealed(self.searcher.doc(address).get_first(field))


class IndexWriter:
    """Only one at a time. `notes` are saved with every commit. Use it inside `watched`."""

    def __init__(self, index: Index, notes: dict[str, Any]) -> None:
        self.notes, self._waiting, self._folder = notes, 0, index.folder
        index.engine.register_tokenizer("words", schema.analyzer())
        self._writer = index.engine.writer(_MEMORY, 1)

    def remove(self, query: Query) -> None:
        """Of the documents added before."""
        self._writer.delete_documents_by_query(query)

    def add(self, entry: str) -> None:
        """One that `schema.entry` made."""
        self._writer.add_json(entry)
        self._waiting += len(entry)
        if self._waiting > _WAITING:
            self.commit()

    def commit(self) -> None:
        self.remove(Index.having(schema.NOTES))
        self._writer.add_json(schema.notes_entry(self.notes))
        self._writer.commit()
        self._waiting = 0

    def close(self) -> None:
        """What was not committed is dropped."""
        self._writer.wait_merging_threads()
        _follow_umask(self._folder)


def keyed(keys: Iterable[str]) -> Query:
    return Query.term_set_query(schema.schema(), "key", list(keys))


def _opened(folder: Path) -> tantivy.Index:
    """tantivy writes a lock file even to read, so another's index is opened through links."""
    with ExitStack() as stack:
        if not _is_writable(folder):
            from tempfile import TemporaryDirectory

            links = Path(stack.enter_context(TemporaryDirectory()))
            for each in folder.absolute().glob("[!.]*"):
                (links / each.name).symlink_to(each)
            folder = links
        engine = tantivy.Index(schema.schema(), str(folder), reuse=True)
        engine.config_reader("manual")
    return engine


def _is_writable(folder: Path) -> bool:
    with suppress(OSError), (folder / ".tantivy-meta.lock").open("ab"):
        return True
    return False


def _follow_umask(folder: Path) -> None:
    """tantivy leaves these to their owner alone. They get the mode of a file that we made."""
    for path in (folder / "meta.json", folder / ".managed.json"):
        with suppress(OSError):
            if path.stat().st_mode != (mode := (folder / _FORMAT_FILE).stat().st_mode):
                path.chmod(mode)


def _format() -> dict[str, object]:
    """Terms that were made under other Unicode tables cannot be used here."""
    return {"format": FORMAT, "unicode": unicodedata.unidata_version}


def _require_format(folder: Path) -> None:
    stated = json.loads((folder / _FORMAT_FILE).read_bytes())
    if stated["format"] > FORMAT:
        raise NewerIndexError(stated["format"])
    if stated != _format():
        raise UnusableIndexError("it was made by another version")
