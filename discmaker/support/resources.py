"""The built-in templates and profiles: where they are, and HTML from them."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jinja2 import Environment

_PACKAGE = Path(__file__).resolve().parent.parent


def _folder(name: str) -> Path:
    # A wheel carries them inside the package; a checkout has them beside it.
    shipped = _PACKAGE / name
    return shipped if shipped.is_dir() else _PACKAGE.parent / name


TEMPLATES = _folder("templates")
PROFILES = _folder("profiles")


def render_html(template: str, **variables: object) -> str:
    """Every value is escaped."""
    return _environment().get_template(template).render(variables)


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # slow to import

    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
