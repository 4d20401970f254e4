"""HTML from the built-in templates, with every value escaped."""

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from discmaker.support.resources import TEMPLATES


def render_html(template: str, **variables: object) -> str:
    return _environment().get_template(template).render(variables)


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
