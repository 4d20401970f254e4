"""A source's corrections: those in its supplement, and those that its discs carry.

The supplement has a file for each corrected disc. It is named by the disc's identifier, so it
outlives `build --replace`. Nothing marks a correction as published but a disc that carries it.
"""

import json
import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import file_digest, sha256
from itertools import count
from pathlib import Path

from discmaker.disc.identifier import DiscId
from discmaker.model.corrections import Correction
from discmaker.model.errors import FormatError, InputError
from discmaker.model.findings import Finding, Rule
from discmaker.model.records import Record
from discmaker.sources.supplement import files

LOST = Rule(
    "correct.lost", "warning", None, "The corrections that a disc carries cannot all be read."
)

_LAST = "last-number"


def name_of(disc: DiscId, key: str | None) -> str:
    """What a disc's corrections are kept under."""
    return key if key and not disc.issue else disc.name


class Corrections:
    """A disc's are read only when they are asked for. `faults` names what could not be."""

    def __init__(self, supplements: Iterable[Path]) -> None:
        self.faults: list[Finding] = []
        self._carried: dict[str, list[tuple[str, bytes]]] = defaultdict(list)  # carrier and line
        self._files: dict[str, list[Path]] = defaultdict(list)
        for folder in supplements:
            for path in (folder / files.CORRECTIONS).glob(f"[!.]*{files.SUFFIX}"):
                self._files[path.stem].append(path)
        self._counters = self._files.pop(_LAST, [])
        self._last_carried = 0

    def carried_by(self, carrier: DiscId, data: bytes | None) -> None:
        """Take a disc's CORRECT.JSN, or None if that is lost. Discs must come in their order."""
        name, is_whole = str(carrier), data is not None
        for line in (data or b"").splitlines():
            try:
                if "republished" not in (values := json.loads(line)):
                    disc, number = DiscId.parse(values["disc"]), int(values["number"])
                    if disc and disc.series == carrier.series:  # it has no say over another
                        self._carried[disc.name].append((name, line))
                        self._last_carried = max(self._last_carried, number)
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
                is_whole = False
        if not is_whole:
            self.faults.append(_lost(name))

    def names(self) -> list[str]:
        """Of the discs that have any."""
        return sorted({*self._files, *self._carried})

    def edition(self, name: str) -> str:
        """Changes whenever a disc's corrections do. Empty if it has none."""
        if name not in self._files and name not in self._carried:
            return ""
        digest = sha256(b"".join(line for _, line in self._carried.get(name, ())))
        for path in self._files.get(name, ()):
            with suppress(OSError), path.open("rb") as file:
                digest.update(file_digest(file, sha256).digest())
        return digest.hexdigest()

    def of(self, name: str, faults: list[Finding] | None = None) -> list[Correction]:
        """Those of a disc's documents, in the order in which they apply."""
        faults = self.faults if faults is None else faults
        carried = {(each.number, each.document): each for each in self._of_discs(name, faults)}
        own = [each for path in self._files.get(name, ()) for each in _read(path, faults)]
        for at, each in enumerate(own):
            if carried.get((each.number, each.document)) == each:
                own[at] = carried.pop((each.number, each.document))
        return [*carried.values(), *sorted(own, key=lambda each: each.number)]

    def last_number(self) -> int:
        """Of any so far, even if it was undone."""
        stated = [each["number"] for path in self._counters for each in files.read(path, [])]
        numbers = stated or (each.number for name in self._files for each in self.of(name))
        return max(self._last_carried, max(numbers, default=0))

    def _of_discs(self, name: str, faults: list[Finding]) -> Iterator[Correction]:
        for carrier, line in self._carried.get(name, ()):
            try:
                correction = Correction.from_json(json.loads(line), carrier)
                correction.applied(Record(correction.document, pages=correction.pages))  # to check
                yield correction
            except FormatError:
                faults.append(_lost(carrier))


def reserve(supplement: Path, last: int) -> None:
    """Before corrections are written, so that no kill lets a number be used twice."""
    files.write(_path(supplement, _LAST), [{"number": last}])


def stored(supplement: Path, name: str) -> list[Correction]:
    """A disc's corrections in one supplement, in order to `store` others in their place.

    A damaged file is copied first, as its bad lines would be dropped. One that cannot be read at
    all, such as a later version's, raises InputError.
    """
    path, faults = _path(supplement, name), list[Finding]()
    held = _read(path, faults) if path.exists() else []
    if faults and not held:
        raise InputError(*(replace(each, severity="error") for each in faults))
    if faults:
        copies = (path.with_suffix(f".damaged-{number}") for number in count(1))
        shutil.copyfile(path, next(each for each in copies if not each.exists()))
    return held


def store(supplement: Path, name: str, corrections: Sequence[Correction]) -> None:
    if corrections:
        files.write(_path(supplement, name), [each.to_stored_json() for each in corrections])
    else:
        _path(supplement, name).unlink(missing_ok=True)


def _path(supplement: Path, name: str) -> Path:
    return supplement / files.CORRECTIONS / f"{name}{files.SUFFIX}"


def _read(path: Path, faults: list[Finding]) -> list[Correction]:
    found = []
    for values in files.read(path, faults):
        try:
            found.append(Correction.from_json(values))
        except FormatError as error:
            faults.append(files.DAMAGED(f"of one of its lines, {error}", path=path))
    return found


def _lost(carrier: str) -> Finding:
    return LOST(
        f"the corrections on {carrier} are lost or damaged, so earlier documents may show as they "
        "were pressed; get a sound copy of that disc"
    )
