"""What all the routes of a server answer from."""

from contextlib import AbstractContextManager
from dataclasses import dataclass

from starlette.requests import Request

from discmaker.model.errors import InputError
from discmaker.model.findings import Rule
from discmaker.sources.pages import OpenDisc, OpenDiscs
from discmaker.sources.search.searcher import Searcher

AWAY = Rule("serve.disc-away", "error", None, "The disc that holds a document is not at hand.")


@dataclass(frozen=True)
class Served:
    searcher: Searcher
    discs: OpenDiscs
    title: str

    def disc(self, name: str | None) -> AbstractContextManager[OpenDisc]:
        copies = [each for each in self.searcher.copies(name) if each.exists()] if name else []
        if not (name and copies):
            raise InputError(AWAY(f"get the disc {name}, whose image is not at hand"))
        return self.discs.using(copies, name, self.searcher.source.supplements)


def served_by(request: Request) -> Served:
    served: Served = request.app.state.served
    return served
