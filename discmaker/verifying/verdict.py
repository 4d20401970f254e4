"""What `verify` says of each disc: as data, in words, and for a spreadsheet."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from discmaker.disc.examination import Examination
from discmaker.disc.harm import Content
from discmaker.disc.recovery import Margin
from discmaker.disc.salvage.affected import Affected
from discmaker.exchange.tables.cells import guarded
from discmaker.model.findings import numbered, plural, summarise
from discmaker.model.results import Result

_REPAIR = "`discmaker repair IMAGE -o mended.iso` gives every byte back."
_RESCUE = (
    "Dump the disc again, in another drive or from another copy, and give all the dumps to "
    "`discmaker repair`. Failing that, `export --salvage` and `extract --salvage` take all that "
    "is still sound, even pages that are cut off from their directory."
)


@dataclass(frozen=True, kw_only=True)
class Verdict(Result):
    path: Path
    id: str | None
    recovery: Margin | None = None  # None if it has no recovery data
    opened: bool  # if not, no rule could be checked
    content: Content
    conforms: bool
    evidence: list[str]
    affected: list[Affected]
    affected_complete: bool  # False where nothing is left to say what else the disc held
    content_decides: bool = False

    @classmethod
    def of(cls, found: Examination, content_decides: bool) -> "Verdict":
        return cls(
            path=found.path,
            id=str(found.id) if found.id else None,
            recovery=found.recovery,
            opened=found.opened,
            content=found.content,
            conforms=found.conforms,
            evidence=found.evidence,
            affected=found.toll.affected,
            affected_complete=found.toll.is_complete,
            content_decides=content_decides,
            findings=summarise(found.findings),
        )

    @property
    def ok(self) -> bool:
        return self.content == "sound" if self.content_decides else super().ok


def in_words(disc: Verdict, generic: bool) -> str:
    content, standard = f"content {disc.content}", "ISO 9660" if generic else "ST.40"
    if disc.affected:
        pages = plural(sum(len(each.pages) for each in disc.affected), "page")
        least = "" if disc.affected_complete else "at least "
        content += f", {least}{pages} of {plural(len(disc.affected), 'document')} affected"
    elif disc.content != "sound" and disc.opened:
        content += ", no page affected" if disc.affected_complete else ", no page can be named"
    if not disc.opened:
        return f"{content}; it cannot be opened as a disc"
    return f"{content}; {'conforms' if disc.conforms else 'does not conform'} to {standard}"


def next_step(disc: Verdict) -> str:
    if disc.content == "repairable":
        return _REPAIR
    return _RESCUE if disc.content == "damaged" and (disc.opened or disc.affected) else ""


def summary(discs: Sequence[Verdict]) -> str:
    counts = ((sum(each.content == kind for each in discs), kind) for kind in get_args(Content))
    text = ", ".join(f"{count:,} {kind}" for count, kind in counts)
    others = sum(each.opened and not each.conforms for each in discs)
    return f"{plural(len(discs), 'image')} checked: {text}; {others:,} not conforming."


def as_csv(discs: Sequence[Verdict]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ("path", "id", "content", "conforms", "evidence", "affected", "affected_complete")
    )
    for disc in discs:
        hit = "; ".join(f"{each.document} {numbered('page', each.pages)}" for each in disc.affected)
        conforms, complete = (str(each).lower() for each in (disc.conforms, disc.affected_complete))
        row = (str(disc.path), disc.id or "", disc.content, conforms, " ".join(disc.evidence))
        writer.writerow(map(guarded, (*row, hit, complete)))
    return text.getvalue().encode("utf-8-sig", "replace")  # or Excel misreads it
