"""What a disc says of earlier discs' documents, in the spirit of WIPO ST.50."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from discmaker.model.corrections import Correction
from discmaker.model.numbers import DocumentId

MOST_LISTED = 1000  # in CONTENTS.TXT and on the disc's page


class Notices(NamedTuple):
    corrections: Sequence[Correction]
    republished: Mapping[DocumentId, str]  # with the disc of the version that each supersedes

    def __bool__(self) -> bool:
        return bool(self.corrections or self.republished)

    def lines(self) -> Iterator[bytes]:
        """CORRECT.JSN."""
        yield from map(line_of, self.corrections)
        for document, disc in self.republished.items():
            yield _line({"republished": str(document), "disc": disc})

    def in_words(self) -> list[str]:
        """Withdrawals first, so that a long list does not cut them off."""
        ordered = sorted(self.corrections, key=lambda each: "withdrawn" not in each.values)
        said = [
            f"{each.document} on {each.disc}: {each.what} on {each.date}"
            + (f" ({each.reason})" if each.reason else "")
            for each in ordered[:MOST_LISTED]
        ]
        said += (f"{each} on {disc}: republished here" for each, disc in self.republished.items())
        rest = len(self.corrections) + len(self.republished) - MOST_LISTED
        return [*said[:MOST_LISTED], f"and {rest:,} more"] if rest > 0 else said


NO_NOTICES = Notices((), {})


def line_of(correction: Correction) -> bytes:
    return _line(correction.to_stored_json())


def _line(values: object) -> bytes:
    return json.dumps(values).encode("ascii") + b"\r\n"
