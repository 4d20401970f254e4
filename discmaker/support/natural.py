"""Sorting names as people do: 2 before 10."""

import re
from functools import lru_cache


@lru_cache(1024)  # the pages of one document are named like those of the next
def natural_key(name: str) -> tuple[tuple[str | int, ...], str]:
    pieces = re.split("([0-9]{1,40})", name.casefold())
    return tuple(int(each) if index % 2 else each for index, each in enumerate(pieces)), name
