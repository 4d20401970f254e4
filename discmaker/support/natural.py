"""Sorting names as people do: 2 before 10."""

import re


def natural_key(name: str) -> tuple[list[str | int], str]:
    pieces = re.split("([0-9]{1,40})", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name
