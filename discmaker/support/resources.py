"""Where the built-in templates and profiles are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def _folder(name: str) -> Path:
    # A wheel carries them inside the package; a checkout has them beside it.
    shipped = _PACKAGE / name
    return shipped if shipped.is_dir() else _PACKAGE.parent / name


TEMPLATES = _folder("templates")
PROFILES = _folder("profiles")
