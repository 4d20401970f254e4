"""What a series lacks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from discmaker.disc.identifier import DiscId
from discmaker.model.findings import Finding, as_ranges
from discmaker.series import rules
from discmaker.series.stored_records import Summary
from discmaker.volume.iso9660 import SECTOR


def missing_issues(discs: Sequence[Summary], latest: DiscId | None) -> Iterator[Finding]:
    """`discs` are those known, in order, and `latest` is the one that series.toml names."""
    # The last issue of each year whose address index would list an unknown disc's documents.
    vouched = {each.id.year: each.id.issue for each in discs if each.addresses_sha256}
    before: Summary | None
    for before, disc in pairwise([None, *discs]):
        if disc is None:
            continue
        title, year, issue = disc.id.title, disc.id.year, disc.id.issue
        follows = DiscId.parse(disc.previous or "")
        first = before.id.issue + 1 if before and before.id.year == year else 1
        if first < issue and disc.previous != "":  # a series may begin at any issue
            gap = f"{title} {year} {as_ranges(range(first, issue))}"
            if vouched.get(year, 0) < issue:
                yield rules.MISSING(f"{gap} is missing, and no address index covers it")
            else:
                yield rules.MAYBE_MISSING(
                    f"{gap} is missing; a later address index lists its documents, if it had any"
                )
        if follows and follows.year < year and (not before or before.id.place < follows.place):
            rule = rules.MISSING if before else rules.MAYBE_MISSING
            yield rule(
                f"{follows}, which came before {disc.id}, is missing, so the index of "
                f"{follows.year} is not whole; add that disc"
            )
        elif before and year - before.id.year > 1 and not follows:
            years = as_ranges(range(before.id.year + 1, year))
            yield rules.MAYBE_MISSING(f"no disc of {years} is known")
    if latest and (not discs or discs[-1].id.place < latest.place):
        yield rules.MISSING(f"{latest}, the latest disc that was built, is missing")
    elif discs and (
        rest := [each for each in discs[-1].batch_discs if each.issue > discs[-1].id.issue]
    ):
        # A series that names an earlier disc as its latest was left so by a build that was killed.
        rule = rules.MISSING if latest else rules.MAYBE_MISSING
        yield rule(
            f"the batch of {discs[-1].id} goes on to issue {rest[-1].issue}, which is missing; "
            "if its build was cut short, run it again"
        )


def cut_image(image: Path | None, disc: Summary) -> Iterator[Finding]:
    """An ISO image that is there, but plainly not whole."""
    planned = (disc.sectors or 0) * SECTOR
    is_iso = image and image.suffix.lower() == ".iso" and image.is_file()
    if image and is_iso and (size := image.stat().st_size) < planned:
        message = f"it has {size:,} of its {planned:,} bytes; restore it from a copy"
        yield rules.UNREADABLE(message, path=image)
