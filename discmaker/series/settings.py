"""series.toml: what stays the same from disc to disc."""

import json
import re
import shlex
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, Template

from discmaker.disc import capacity, profile
from discmaker.disc.contents import Imprint
from discmaker.disc.identifier import TITLE, DiscId
from discmaker.model.errors import USAGE, FormatError, UsageError
from discmaker.model.findings import Finding
from discmaker.model.text import OCR_MODES
from discmaker.series import rules
from discmaker.series.folder import SETTINGS, require_known_format
from discmaker.support.files import cause
from discmaker.support.resources import TEMPLATES
from discmaker.support.toml import key_faults, read_toml, toml_text
from discmaker.volume.rs03.layers import LEAST_PERCENT, MOST_PERCENT

_KEYS: dict[str, tuple[Any, ...]] = {
    "format": (int, 1),
    "title": (str,),
    "publisher": (str,),
    **dict.fromkeys(
        ("address", "preparer", "rights_holder", "profile", "capacity", "latest"), (str, "")
    ),
    "ocr": (OCR_MODES, "off"),
    "ocr_language": (str, ""),
    "no_text": (bool, False),
    "recovery": (int, 0),
    "raw": (bool, False),
    "allow": (list, []),
    "typeset": (bool, False),
    "template": (str, ""),
}
# With the format that brought each. They are written only where they are not the default.
_NEWER_KEYS = {
    **dict.fromkeys(("ocr", "ocr_language", "no_text", "recovery"), 2),
    **dict.fromkeys(("raw", "allow", "typeset", "template"), 3),
}
PER_BUILD = ("capacity", *_NEWER_KEYS)  # an option may differ from series.toml in these
_PATHS = ("profile", "template")
_LONGEST_TEXT = 1_000
_LIST = r"""\[(?:"[^"\n]*"|'[^'\n]*'|#[^\n]*\n|[\s,])*\]"""  # of texts, perhaps over several lines


@dataclass(frozen=True)
class Settings:
    title: str
    publisher: str
    address: str = ""
    preparer: str = ""  # the publisher, if empty
    rights_holder: str = ""  # likewise
    profile: str = profile.DEFAULT
    capacity: str = capacity.DEFAULT
    ocr: str = "off"
    ocr_language: str = ""  # by office and record, if empty
    no_text: bool = False
    recovery: int = 0  # percent
    raw: bool = False
    allow: tuple[str, ...] = ()  # the rules whose warnings pass --strict
    typeset: bool = False
    template: str = ""  # the built-in one, if empty

    @property
    def imprint(self) -> Imprint:
        publisher = self.publisher
        return Imprint(
            publisher, self.address, self.preparer or publisher, self.rights_holder or publisher
        )

    def faults(self) -> dict[str, str]:
        """By key."""
        found = {}
        if not TITLE.fullmatch(self.title):
            found["title"] = (
                f"{self.title!r} is not one to eight ASCII letters, digits, _ or - (ST.40 §10)"
            )
        if not self.publisher:
            found["publisher"] = "it must not be empty"
        for key, text in asdict(self.imprint).items():
            if len(text) > _LONGEST_TEXT or re.search(
                "[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", text
            ):
                found[key] = (
                    "it has control characters, bytes that are not text, or over "
                    f"{_LONGEST_TEXT:,} characters"
                )
                break
        try:
            capacity.sectors(self.capacity)
        except FormatError as error:
            found["capacity"] = str(error)
        if self.recovery != 0 and not (
            isinstance(self.recovery, int) and LEAST_PERCENT <= self.recovery <= MOST_PERCENT
        ):
            found["recovery"] = (
                f"{self.recovery!r} is not a percentage from {LEAST_PERCENT} to {MOST_PERCENT}, "
                "or 0 for none"
            )
        if self.ocr not in OCR_MODES:
            found["ocr"] = f"{self.ocr!r} is not one of {', '.join(OCR_MODES)}"
        if not all(isinstance(name, str) for name in self.allow):
            found["allow"] = 'it must list the names of rules, as ["pages.rendered"]'
        return found


def settle(folder: Path, options: Mapping[str, Any], inputs: Sequence[Path]) -> Settings:
    """The settings for a build: the options on the first, and series.toml from then on."""
    given = {key: _tidy(key, text) for key, text in options.items() if text is not None}
    if "profile" in given and given["profile"].lower() in profile.built_in():
        given["profile"] = given["profile"].lower()
    elif "profile" in given:
        given["profile"] = str(profile.load(given["profile"]).file)
    if "template" in given:
        given["template"] = str(Path(given["template"]).resolve())
        if not Path(given["template"]).is_file():
            raise UsageError(USAGE("--template: there is no such file", path=options["template"]))
    for key in _PATHS:
        if re.search("[\ud800-\udfff]", given.get(key, "")):
            message = f"--{key}: series.toml cannot hold a path that is not UTF-8; move the file"
            raise UsageError(USAGE(message, path=given[key]))
    stored = read(folder)
    given["allow"] = tuple(
        dict.fromkeys((*(stored.allow if stored else ()), *given.get("allow", ())))
    )
    asked = replace(stored or Settings("", ""), **given)
    faults = asked.faults()
    if stored is None and ("title" in faults or not asked.publisher):
        raise UsageError(_first_build_advice(folder, asked, faults, inputs))
    if faults:
        raise UsageError(*(USAGE(f"{option(key)}: {fault}") for key, fault in faults.items()))
    if stored:
        before = asdict(stored) | asdict(stored.imprint)
        if stored.profile not in profile.built_in():
            before["profile"] = str((folder / stored.profile).resolve())
        if differing := [
            key for key in given if key not in PER_BUILD and given[key] != before[key]
        ]:
            advice = "leave the option out, edit this file, or build into another folder"
            raise UsageError(
                *(
                    rules.SETTINGS(
                        f"{option(key)} {given[key]!r} contradicts {key} = {before[key]!r}; "
                        f"{advice}",
                        path=folder / SETTINGS,
                    )
                    for key in differing
                )
            )
    return asked


def read(folder: Path) -> Settings | None:
    values = _values(folder)
    if values is None:
        return None
    settings = Settings(
        **{
            key: _tidy(key, text)
            for key, text in values.items()
            if key not in ("format", "latest") and (text or len(_KEYS[key]) == 1)
        }
    )
    if faults := settings.faults():
        raise UsageError(
            *(
                rules.SETTINGS(f"{key}: {fault}", path=folder / SETTINGS)
                for key, fault in faults.items()
            )
        )
    return settings


def is_stated(folder: Path, key: str) -> bool:
    return key in (_values(folder) or {})


def latest(folder: Path) -> DiscId | None:
    return DiscId.parse((_values(folder) or {}).get("latest", ""))


def updated_text(folder: Path, settings: Settings, newest: DiscId, version: int) -> bytes:
    """A new file, or the user's with `latest`, the kept options, and the discs' format."""
    if (path := folder / SETTINGS).exists():
        text = toml_text(path.read_bytes())
    else:
        values = asdict(settings) | asdict(settings.imprint) | {"format": 1}
        values |= {key: _from_folder(getattr(settings, key), folder) for key in _PATHS}
        for key in _NEWER_KEYS:
            if values[key] == getattr(Settings, key):
                del values[key]
        text = _template().render(
            {key: json.dumps(value, ensure_ascii=False) for key, value in values.items()}
        )
    stated = tomllib.loads(text)
    kept: dict[str, Any] = {}  # options that hold from now on
    if settings.recovery and "recovery" not in stated:  # once protected, a series stays so
        kept["recovery"] = settings.recovery
    kept |= {key: True for key in ("raw", "typeset") if getattr(settings, key)}
    if settings.template:
        kept["template"] = _from_folder(settings.template, folder)
    if not set(settings.allow) <= set(stated.get("allow", ())):
        kept["allow"] = settings.allow
    formats = (_NEWER_KEYS.get(key, 1) for key in stated | kept)
    kept["format"] = max(version, stated.get("format", 1), *formats)
    for key, value in kept.items():
        if value != stated.get(key, _KEYS[key][1]):
            text = _with_value(text, key, json.dumps(value, ensure_ascii=False))
    return _with_value(text, "latest", f'"{newest}"').encode("utf-8")


def _from_folder(path: str, folder: Path) -> str:
    """So that a file within a series moves with it."""
    is_within = Path(path).is_relative_to(folder.resolve())
    return Path(path).relative_to(folder.resolve()).as_posix() if is_within else path


def _with_value(text: str, key: str, value: str) -> str:
    line = f"{key} = {value}"
    old = rf"""(?m)^[ \t]*["']?{key}["']?[ \t]*=(?:[ \t]*{_LIST})?[^\r\n]*"""
    text, found = re.subn(old, lambda _: line, text)
    return text if found else f"{text.rstrip()}\n\n{line}\n"


def _values(folder: Path) -> dict[str, Any] | None:
    path = folder / SETTINGS
    try:
        values = read_toml(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise UsageError(rules.SETTINGS(f"it cannot be read: {cause(error)}", path=path)) from error
    except FormatError as error:
        raise UsageError(rules.SETTINGS(str(error), path=path)) from error
    if isinstance(version := values.get("format"), int):
        require_known_format(version, path)
    if faults := key_faults(values, _KEYS):
        raise UsageError(*(rules.SETTINGS(fault, path=path) for fault in faults))
    return values


def _first_build_advice(
    folder: Path, asked: Settings, faults: dict[str, str], inputs: Sequence[Path]
) -> Finding:
    cause = (
        f"--title {faults['title']}"
        if asked.title and "title" in faults
        else "the first build of a series needs --title (up to eight characters) and --publisher"
    )
    title = re.sub("[^A-Za-z0-9]", "", asked.title)[:8] if "title" in faults else asked.title
    paths = [str(path) for path in inputs] if len(inputs) < 4 else ["INPUT..."]
    words = [
        "discmaker",
        "build",
        *paths,
        "-o",
        str(folder),
        "--title",
        title or "PatFacs",
        "--publisher",
        asked.publisher or "Your Office",
    ]
    return USAGE(f"{cause}. For example: {shlex.join(words)}")


def _tidy(key: str, text: Any) -> Any:
    if isinstance(text, list):
        return tuple(text)
    if key in _PATHS or not isinstance(text, str):  # a path must stay as the system spells it
        return text
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n")).strip()


def option(key: str) -> str:
    return "--" + key.replace("_", "-")


@cache
def _template() -> Template:
    return Environment(keep_trailing_newline=True).from_string(
        (TEMPLATES / "series.toml").read_text("utf-8")
    )
