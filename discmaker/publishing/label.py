"""What a disc's label says (ST.40 §44-46)."""

import json
import re
from dataclasses import dataclass
from datetime import date as Date

from discmaker.disc import names
from discmaker.disc.holdings import Holding, holdings
from discmaker.disc.plan import Plan
from discmaker.disc.reader import Disc
from discmaker.model.findings import Finding, Rule, plural
from discmaker.support.scratch import scratch_folder

NO_GLYPH = Rule(
    "label.characters", "warning", None, "No built-in font has some characters of a label."
)


@dataclass(frozen=True)
class Label:
    identifier: str
    publisher: str
    date: str | None
    holdings: list[Holding]
    pages: int
    cumulative: bool  # the disc carries the cumulative index
    recovery: int = 0  # percent
    sectors: int | None = None  # of the image, which a copied folder does not show

    @classmethod
    def of_plan(cls, plan: Plan) -> "Label":
        contents = plan.contents
        return cls(
            str(contents.id),
            contents.imprint.publisher,
            contents.date.isoformat(),
            holdings(document.id for document in contents.documents),
            contents.pages,
            contents.cumulative_index is not None,
            contents.recovery,
            plan.image_sectors,
        )

    @classmethod
    def of_disc(cls, disc: Disc) -> "Label":
        records = [document.record for document in disc.documents]
        return cls(
            disc.name,
            disc.publisher or "",
            disc.date,
            holdings(record.id for record in records),
            sum(record.pages or 0 for record in records),
            disc.file(names.CUMINDEX) is not None,
            disc.recovery,
            disc.sectors,
        )

    @property
    def totals(self) -> str:
        count = sum(holding.documents for holding in self.holdings)
        held = [f"{plural(count, 'document')}, {plural(self.pages, 'page')}"] if count else []
        return " · ".join([*held, *(["Cumulative index"] if self.cumulative else [])])

    @property
    def advice(self) -> list[str]:
        """The recovery data, then how to use it. dvdisaster may not find it without `-n`."""
        if not self.recovery:
            return []
        other = f"or with dvdisaster --debug -n {self.sectors} -f -i disc.iso"
        return [
            f"{self.recovery}% recovery data (RS03)",
            ": dump the whole disc, and mend it with discmaker repair",
            *([f"\n{other}"] if self.sectors else []),
        ]

    def wordings(self) -> list[list[str]]:
        """The offices, kinds and numbers, a line for each office, from fullest to shortest."""
        held = self.holdings
        ways = [[holding.line(most) for holding in held] for most in (60, 20, 8, 3, 1)]
        ways.append([holding.span() for holding in held])
        ways.append(
            [f"{each.office} {', '.join(each.kinds)} ({each.documents:,})" for each in held]
        )
        ways.append([", ".join(each.office for each in held)])
        return [*ways, [f"{self.totals}, of {plural(len(held), 'office')}"]]

    def pdf(self) -> tuple[bytes, list[Finding]]:
        from discmaker.support import typst

        publisher = _one_line(self.publisher)
        data = {
            "identifier": _one_line(self.identifier),
            "publisher": publisher,
            "language": _language(publisher),
            "summary": " · ".join(filter(None, (self.date, self.totals))),
            # Lines for each office if there is room, else run together.
            "numbers": [mark.join(lines) for lines in self.wordings() for mark in ("\n", "; ")],
            "recovery": self.advice,
        }
        # Each font costs 20 ms, and Latin letters need only the first.
        fonts = typst.FONTS[:1] if max(json.dumps(data, ensure_ascii=False)) <= "ÿ" else typst.FONTS
        with scratch_folder() as work:
            (work / "label").mkdir()
            day = Date.fromisoformat(self.date) if self.date else None
            pdf, lacking = typst.with_stand_ins(work / "label", "label.typ", data, day, fonts)
        message = f"the label of {self.identifier} shows ? for {lacking}, which no font of ours has"
        return _at_true_size(pdf), [NO_GLYPH(message)] if lacking else []


def _one_line(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", text).split())


def _language(name: str) -> str:
    """Han characters have regional forms; the other letters of a name tell the region."""
    if re.search("[\uac00-\ud7af]", name):
        return "ko"
    return "ja" if re.search("[\u3040-\u30ff庁]", name) else "zh"


def _at_true_size(pdf: bytes) -> bytes:
    """Asks viewers not to scale it, which Typst cannot. Its catalogue is the last object."""
    objects, _, end = pdf.rpartition(b"endobj\nxref\n")
    objects = objects.replace(b"/ViewerPreferences<<", b"/ViewerPreferences<</PrintScaling/None")
    objects += b"endobj\n"
    return objects + b"xref\n" + re.sub(rb"(?<=startxref\n)[0-9]+", b"%d" % len(objects), end)
