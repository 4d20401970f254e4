"""Looking into discs with no help from our own reader."""

import json
from dataclasses import dataclass

from tests import made
from tests.outside import judge


@dataclass
class Line:
    """A line of EXCHANGE.IDX, cut at the columns of ST.40 Annex F."""

    document: str  # office, kind and number, as they stand
    page: int
    frame: int
    parts: int
    address: int
    length: int
    path: str

    def seek(self, image):
        with image.open("rb") as file:
            file.seek(self.address - 1)
            return file.read(self.length)


def file_of(image, path):
    return judge("7z", "x", "-so", image, path.lstrip("/")).stdout


def unpacked(image, folder):
    judge("7z", "x", f"-o{folder}", image)
    return folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def exchange_lines(data):
    assert len(data) % 101 == 0
    return [
        Line(t[:13], *map(int, (t[14:18], t[18:22], t[22:26], t[26:36], t[36:46])), t[46:].strip())
        for t in data.decode("ascii").split("\r\n")[:-1]
    ]


def lines_of(image):
    return exchange_lines(file_of(image, "EXCHANGE.IDX"))


def pages_of(image):
    """The pixels of each document of a disc in the default profile, by its index columns."""
    found = {}
    for line in lines_of(image):
        found.setdefault(line.document, []).extend(made.pages_in(line.seek(image)))
    return found


def records_of(image):
    lines = file_of(image, "OTHERAPL/BIBLIO/RECORDS.JSN").splitlines()
    return {record["id"]: record for record in map(json.loads, lines)}
