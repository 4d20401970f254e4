"""Where things lie on a disc (§12-15, §24)."""

import re
from collections.abc import Iterator

from discmaker.disc import names, rules
from discmaker.disc.reader import Disc
from discmaker.model.findings import Finding

_ESPACE_PATH = re.compile(
    "/I[0-9]{7}/IMG[0-9]{3}V[1-4]/I[0-9]{5}D[12]/[0-9]{7}[0-9A-Z](/[0-9A-Z]{8})?"
)
_PROGRAMS = (".EXE", ".COM", ".BAT", ".CMD", ".DLL", ".JAR", ".JS", ".SH")


def is_espace_path(path: str) -> bool:
    return bool(_ESPACE_PATH.fullmatch(path.upper()))


def check_tree(disc: Disc) -> Iterator[Finding]:
    pages = {file.path.upper() for file in disc.page_files}
    if any(map(is_espace_path, pages)):
        yield rules.ESPACE_TREE("the pages lie in the tree of ESPACE, not under IMAGES")
    for path in disc.tree.files:
        top, depth = _top(path), path.count("/")
        if path in pages:
            if (top != names.IMAGES or depth < 3) and not is_espace_path(path):
                yield rules.IMAGES("this page file is not in a subdirectory of IMAGES", path=path)
        elif depth < 3 if top == names.SOFTWARE else path.endswith(_PROGRAMS):
            yield rules.SOFTWARE("this software is not in a subdirectory of SOFTWARE", path=path)
        elif top == names.OTHERAPL and depth == 2:
            yield rules.OTHERAPL("this file is not in an application's subdirectory", path=path)
    tops = {path.upper() for path in disc.tree.directories if path.count("/") == 1}
    for top in sorted(tops - {names.IMAGES, names.SOFTWARE, names.OTHERAPL, *map(_top, pages)}):
        yield rules.DIRECTORY(
            "data other than images and software belongs under OTHERAPL", path=top
        )

    if disc.tree.volume and not disc.tree.volume.whole:
        return  # what seems absent may only be lost, and that is reported already
    if not pages and not disc.file(names.CUMINDEX):
        yield rules.IMAGES("the disc holds no page images")
    root = [file for path, file in disc.tree.files.items() if path.count("/") == 1]
    if not any(file.length and file.path.upper() not in names.INDEXES for file in root):
        yield rules.DESCRIPTORS("the root has no file that identifies or describes the disc")
    if not any(map(disc.file, names.OPEN_INDEXES)):
        yield rules.NO_OPEN_INDEX("the root has neither EXCHANGE.IDX nor IMAGELOC.TXT")
    if not disc.file(names.DOCADDR):
        if disc.file(names.EXCHANGE) and not disc.info:
            yield rules.ESPACE_ADDRESSES(
                "there is no DOCADDR.TXT; EXCHANGE.IDX serves, as in ESPACE"
            )
        else:
            yield rules.NO_ADDRESS_INDEX(
                "the root has no DOCADDR.TXT, the index of document addresses"
            )
    if names.OTHERAPL not in tops:
        yield rules.NO_RECORDS("no bibliographic data was found, as there is no OTHERAPL directory")


def _top(path: str) -> str:
    return "/" + path.split("/")[1]
