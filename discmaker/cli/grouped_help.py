"""--help, with the commands and a build's options under headings."""

from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

COMMANDS = {
    "Publish": "build correct label index records",
    "Check and rescue": "verify info ls repair extract convert mount",
    "Search and hand on": "search serve ocr export",
}
BUILD_OPTIONS = {
    "Arguments": "inputs series",
    "The series, given once": "title publisher address preparer rights_holder profile",
    "This disc": "date issue capacity recovery raw no_raw cumulative republish replace",
    "Its documents": "office kind ocr ocr_language scheduler no_text typeset template",
    "Checking the batch": "dry_run html strict allow skip_bad allow_partial",
}


class Commands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows = {name: (name, each.get_short_help_str()) for name, each in self.commands.items()}
        _write(formatter, rows, COMMANDS, "Other commands")


class BuildCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = {str(each.name): each.get_help_record(ctx) for each in self.get_params(ctx)}
        _write(formatter, rows, BUILD_OPTIONS, "Other options")


def _write(formatter: Any, rows: dict[str, Any], headings: Mapping[str, str], others: str) -> None:
    groups = {
        heading: [rows.pop(name) for name in names.split() if name in rows]
        for heading, names in headings.items()
    }
    for heading, held in (groups | {others: list(rows.values())}).items():
        if held:
            with formatter.section(heading):
                formatter.write_dl(held)
