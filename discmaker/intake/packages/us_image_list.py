"""us-patent-image.xml, which gives a document's parts. We know it only from others' readers."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from discmaker.exchange import dates
from discmaker.intake.file_tree import Item
from discmaker.intake.packages import manifests
from discmaker.model.documents import MAX_PAGES
from discmaker.model.errors import FormatError
from discmaker.model.numbers import WrittenNumber, read_number

# By how an element's name begins, as in `claims-pages`.
_PARTS = {
    "biblio|front": "bibliography",
    "abstract": "abstract",
    "drawing": "drawings",
    "description|spec": "description",
    "claim": "claims",
    "search": "search_report",
    "amend|certificate|correction|re-?exam|disclaimer": "amendment",
}


class ImageList(NamedTuple):
    number: WrittenNumber | None = None
    published: date | None = None
    pages: int | None = None
    parts: Mapping[str, list[int]] = {}


def read_image_list(item: Item) -> ImageList:
    texts: dict[str, str] = {}
    parts: dict[str, set[int]] = {}
    for each in manifests.elements(item):
        name = str(each.tag)
        if any(
            re.search("related|parent|application-ref", str(a.tag)) for a in each.iterancestors()
        ):
            continue
        if str(getattr(each.getparent(), "tag", "")).endswith("-pages"):
            continue
        texts.setdefault(name, (each.text or "").strip())
        part = next((part for start, part in _PARTS.items() if re.match(start, name)), None)
        if part and name.endswith("-pages"):
            ends = [int(n) for n in re.findall("[0-9]{1,9}", " ".join(map(str, each.itertext())))]
            for first, last in zip(ends[::2], [*ends[1::2], *ends[-1:]], strict=False):
                if last > MAX_PAGES or first > last:
                    raise FormatError(f"line {each.sourceline}: {name} is {first} to {last}")
                if first:  # zeros stand for a part that it lacks
                    parts.setdefault(part, set()).update(range(first, last + 1))
    published, count = None, texts.get("page-count", "")
    with suppress(FormatError):
        published = dates.parse(texts.get("date", "")[:60])
    return ImageList(
        read_number(f"{texts.get('doc-number', '')} {texts.get('kind', '')}".lstrip("0"), "US"),
        published,
        int(count) if re.fullmatch("[0-9]{1,4}", count) else None,
        {part: sorted(pages) for part, pages in parts.items()},
    )
