"""The settings of a build, held against those that the disc before it was built with."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from discmaker.disc import names
from discmaker.disc.reader import Disc
from discmaker.disc.retrieval import Retrieval
from discmaker.model.errors import InputError, UsageError
from discmaker.model.findings import Finding
from discmaker.series import rules, settings
from discmaker.series.folder import SETTINGS, image_of
from discmaker.series.series import Series
from discmaker.series.settings import PER_BUILD, Settings
from discmaker.series.stored_records import Summary


def note(series: Series) -> None:
    """After a build. The catalogue remembers, since the image may move away."""
    if (stored := settings.read(series.folder)) and series.discs:
        with series.catalogue.writing():
            series.catalogue.note_settings(series.discs[max(series.discs)], _values(stored))


def departures(series: Series, chosen: Settings, profile_name: str) -> list[Finding]:
    """An edit of series.toml gets a warning, as it cannot be told from damage.

    If the file is lost, raises UsageError for options that would change the series.
    """
    last = next((each for each in reversed(series.discs.values()) if each.batch), None)
    if last is None:
        return []
    stored, path = settings.read(series.folder), series.folder / SETTINGS
    before, now = _built_with(series, last), _values(stored or chosen) | {"profile": profile_name}
    changed = [key for key in now if before.get(key, now[key]) != now[key]]
    if "publisher" in changed:  # and with it whoever is the publisher by default
        changed = [k for k in changed if k == "publisher" or not _follows(k, before, now)]
    if stored:
        return [
            rules.CHANGED(
                f"{key} is now {now[key]!r}, and {last.id} was built with {before[key]!r}",
                path=path,
            )
            for key in changed
        ]
    if refused := [key for key in changed if key not in PER_BUILD]:
        raise UsageError(
            *(
                rules.SETTINGS(
                    f"it is lost, and {last.id} was built with {settings.option(key)} "
                    f"{before[key]!r}, not {now[key]!r}; give that, or to change it, put the file "
                    "back or write one with the keys title and publisher",
                    path=path,
                )
                for key in refused
            )
        )
    message = "it was lost, so the settings are those of the options"
    message += "".join(f"; {key} was {before[key]!r}, and is now {now[key]!r}" for key in changed)
    if unknown := [key for key in asdict(chosen.imprint) if key not in before]:
        message += f"; nothing here says what {', '.join(unknown)} {last.id} has, so check them"
    return [rules.CHANGED(message, path=path)]


def _values(stored: Settings) -> dict[str, Any]:
    """Without `allow`, which changes no disc: an edit of it must not itself stop --strict."""
    values = asdict(stored) | asdict(stored.imprint)
    del values["allow"]
    return values


def _follows(key: str, *versions: dict[str, Any]) -> bool:
    return all(each[key] == each["publisher"] for each in versions)


def _built_with(series: Series, disc: Summary) -> dict[str, Any]:
    """As much as is known."""
    known = series.catalogue.settings_of(disc) or {}
    if not known and (image := image_of(series.folder, disc.id)):
        with suppress(InputError), Disc(image, skip={names.IMAGES}) as opened:
            Retrieval(opened).read(names.DISC_INFO)
            known["publisher"] = opened.publisher
    return known | {"title": disc.id.title, "profile": disc.profile}
