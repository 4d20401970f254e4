"""How many sectors a disc may have."""

import re
from decimal import Decimal

from discmaker.model.errors import FormatError
from discmaker.volume.iso9660 import SECTOR
from discmaker.volume.writer import MIN_SECTORS

DEFAULT = "cd74"
NAMED = {"cd60": 270_000, "cd74": 333_000, "cd80": 360_000, "dvd": 2_295_104}
_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "ki": 2**10, "mi": 2**20, "gi": 2**30}
_MOST = 10**10 // SECTOR  # an index has ten digits for an address


def sectors(capacity: str) -> int:
    text = capacity.strip().lower()
    if text in NAMED:
        return NAMED[text]
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?(?:([kmg]i?)b?|b)", text)
    if not match:
        raise FormatError(f"{capacity!r} is not one of {', '.join(NAMED)} or a size such as 200MB")
    count = int(Decimal(match[1]) * _UNITS[match[2] or ""]) // SECTOR
    if not MIN_SECTORS <= count <= _MOST:
        least = MIN_SECTORS * SECTOR // 1000 + 1
        raise FormatError(f"{capacity!r} is not between {least}kB, the shortest CD track, and 10GB")
    return count
