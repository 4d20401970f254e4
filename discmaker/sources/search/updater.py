"""Bringing a search index into step with a source's discs, one by one."""

import shutil
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from hashlib import sha256
from itertools import accumulate
from pathlib import Path
from typing import Any

from tantivy import Query

from discmaker.model.findings import Finding, Rule, plural, summarise
from discmaker.model.progress import Progress
from discmaker.searching.index import Index, IndexWriter, UnusableIndexError, keyed, watched
from discmaker.series.stored_records import text_copy
from discmaker.sources import texts
from discmaker.sources.discs import SourceDisc
from discmaker.sources.search.entries import Entries
from discmaker.support.log import stage
from discmaker.support.workers import Workers

REBUILT = Rule("search.rebuilt", "note", None, "The search index was unusable, and was made again.")
NO_TEXT = Rule("search.no-text", "warning", None, "Some documents' text is lost or damaged.")

DiscNote = dict[str, Any]  # what the index holds of a disc


class IndexUpdater:
    """The caller holds the index's lock."""

    def __init__(
        self, folder: Path, discs: list[SourceDisc], progress: Progress, jobs: int | None = None
    ) -> None:
        self.mended: list[Finding] = []
        self._folder, self._discs, self._progress, self._jobs = folder, discs, progress, jobs
        self._done = self._total = 0

    @stage("update the search index")
    def update(self, anew: bool) -> Index:
        if not anew:
            with suppress(UnusableIndexError), watched():
                return self._follow(Index(self._folder))
        if self._folder.exists():
            message = "the search index was unusable, and was made again"
            self.mended.append(REBUILT(message, path=self._folder))
            shutil.rmtree(self._folder) if self._folder.is_dir() else self._folder.unlink()
        with watched():
            return self._follow(Index.create(self._folder))

    def lacking(self) -> int:
        """How many documents `update` would add."""
        notes, revised = list[DiscNote](), list[int]()
        with suppress(UnusableIndexError), watched():
            notes, revised = self._kept(Index(self._folder))
        discs = [*(self._discs[at] for at in revised), *self._discs[len(notes) :]]
        return sum(disc.summary.documents for disc in discs)

    def lost_texts(self, index: Index) -> list[Finding]:
        return [
            NO_TEXT(
                f"the text of {plural(note['lost'], 'document')} on {disc.name} is lost or "
                "damaged, and is not searched; get a sound image of that disc",
                path=disc.path or disc.series,
            )
            for note, disc in zip(index.notes["discs"], self._discs, strict=True)
            if note["lost"] and not note.get("faults")
        ] + [Finding(**each) for note in index.notes["discs"] for each in note.get("faults", ())]

    def _kept(self, index: Index) -> tuple[list[DiscNote], list[int]]:
        """Records lie in the order of the discs, so all after the first change are added again.

        But where only the supplement has changed, a disc's documents keep their places. Gives the
        notes of the discs that stay, and which of those are so revised.
        """
        notes, revised = list[DiscNote](), list[int]()
        for note, disc in zip(index.notes.get("discs", []), self._discs, strict=False):
            if not _stands(note, disc):
                if not _has_same_documents(note, disc):
                    break
                revised.append(len(notes))
            notes.append(note)
        return notes, revised

    def _follow(self, index: Index) -> Index:
        known, (notes, revised) = index.notes.get("discs", []), self._kept(index)
        for note, disc in zip(notes, self._discs, strict=False):
            copy = disc.series and disc.series / text_copy(disc.summary.id)
            if note["texts"] and copy and not copy.exists():
                texts.mend(disc, self.mended)
        is_cut = len(notes) < len(known) or not index.notes.get("settled", True)
        if is_cut and revised:
            notes, revised = notes[: revised[0]], []
        if index.notes and not (is_cut or revised) and len(notes) == len(self._discs):
            return index
        new = self._discs[len(notes) :]
        self._done, self._total = 0, sum(disc.summary.documents for disc in new)
        self._total += sum(notes[at]["records"] for at in revised)
        # What is committed on the way outlives an interruption.
        with (
            closing(IndexWriter(index, {"discs": notes, "settled": False})) as writer,
            Workers(self._jobs) as workers,
        ):
            entries = Entries(workers, self.mended)
            size = sum(note["records"] for note in notes)
            if is_cut:
                writer.remove(Index.placed(size))
                writer.commit()
                self._restore(writer, entries, notes, index)
            for at in revised:
                start = sum(note["records"] for note in notes[:at])
                current = partial(_among, index, Index.placed(start, start + notes[at]["records"]))
                notes[at] = self._add(writer, entries, self._discs[at], start, current)
            for disc in new:
                notes.append(self._add(writer, entries, disc, size, lambda keys: keys))
                size += notes[-1]["records"]
            writer.notes["settled"] = True
            writer.commit()
        return Index(self._folder)

    def _restore(
        self, writer: IndexWriter, entries: Entries, notes: list[DiscNote], index: Index
    ) -> None:
        """Bring back the documents that only a disc which is now gone had superseded."""
        index.reload()

        def absent(keys: set[str]) -> set[str]:
            return {key for key in keys if not index.count(keyed([key]))}

        starts = accumulate((note["records"] for note in notes), initial=0)
        for note, disc, start in zip(notes, self._discs, starts, strict=False):
            if index.count(Index.placed(start, start + note["records"])) < note["records"]:
                again = self._add(writer, entries, disc, start, absent)
                note["lost"] = max(note["lost"], again["lost"])

    def _add(
        self,
        writer: IndexWriter,
        entries: Entries,
        disc: SourceDisc,
        start: int,
        chosen: Callable[[set[str]], set[str]],
    ) -> DiscNote:
        data, count, with_text, lost, order = disc.lines(), 0, 0, 0, sha256()
        for batch in entries.of(disc, data, start):
            if self._done < self._total:
                self._progress("Indexing", self._done, self._total)
            last = {entry.key: entry for entry in batch}
            order.update("".join(f"{entry.key} " for entry in batch).encode())
            keys = chosen(set(last))
            writer.remove(keyed(keys))
            for entry in (each for key, each in last.items() if key in keys):
                writer.add(entry.values)
                lost, self._done = lost + entry.is_lost, self._done + 1
            count, with_text = count + len(batch), with_text + sum(each.has_text for each in batch)
        faults = dict.fromkeys([*disc.faults, *(disc.readings.faults if disc.readings else ())])
        return {
            "id": disc.name,
            "digest": disc.edition or sha256(data).hexdigest(),
            "fingerprint": disc.summary.fingerprint,
            "records": count,
            "keys": order.hexdigest(),
            "texts": with_text,
            "lost": lost,
            "tried": _places_of_text(disc),
            "faults": [*map(Finding.to_json, summarise(faults))],
        }


def _stands(note: DiscNote, disc: SourceDisc) -> bool:
    now = disc.name, disc.edition or disc.summary.records_sha256, disc.summary.fingerprint
    if (note["id"], note["digest"], note["fingerprint"]) != now:
        return False
    return not note["lost"] or bool(disc.series and note["tried"] == _places_of_text(disc))


def _has_same_documents(note: DiscNote, disc: SourceDisc) -> bool:
    if (note["id"], note["fingerprint"]) != (disc.name, disc.summary.fingerprint):
        return False
    keys = "".join(f"{each.id.current()} " for each in disc.records(disc.lines()))
    return note.get("keys") == sha256(keys.encode()).hexdigest()


def _among(index: Index, places: Query, keys: set[str]) -> set[str]:
    """Those that no later disc supersedes."""
    return {key for key in keys if index.count(places.and_must_match(keyed([key])))}


def _places_of_text(disc: SourceDisc) -> list[int]:
    """Changes when text that was lost may be back."""
    paths = (*disc.copies, disc.series and disc.series / text_copy(disc.summary.id))
    return [each.stat().st_mtime_ns if each and each.exists() else 0 for each in paths]
