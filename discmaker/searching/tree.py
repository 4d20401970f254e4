"""A query once it has been read: what to look up in which term lists."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from discmaker.model.errors import FormatError


class Terms(NamedTuple):
    """These terms one after the other. Each may hold `*` and `?`; a lone `*` skips a word."""

    lists: tuple[str, ...]
    patterns: tuple[str, ...]
    whole: bool = False  # they are all of a title, abstract or name, but for a `*` at either end

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(each for each in self.patterns if each != "*")


class Near(NamedTuple):
    """One phrase, up to `most` words, and the other phrase, in one title, name or passage."""

    lists: tuple[str, ...]
    first: tuple[str, ...]
    second: tuple[str, ...]
    most: int
    ordered: bool  # or else either may come first

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(each for each in self.first + self.second if each != "*")


class Days(NamedTuple):
    """From one date to another, both included, as YYYYMMDD."""

    field: str
    first: str
    last: str


@dataclass(frozen=True)
class And:
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Not:
    part: "Node"


Node: TypeAlias = Terms | Near | Days | And | Or | Not
EVERYTHING, NOTHING = And(()), Or(())


class QueryError(FormatError):
    """A query cannot be read. `place` counts characters from 0."""

    def __init__(self, message: str, place: int) -> None:
        super().__init__(message)
        self.place = place
