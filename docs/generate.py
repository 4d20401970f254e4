"""Writes the two pages of the manual that come from the code. `make docs` runs it."""

import pkgutil
from collections import Counter
from importlib import import_module
from pathlib import Path

import typer

import discmaker
from discmaker.cli import app
from discmaker.model.findings import Rule
from discmaker.support.files import natural_key

NOTICE = "<!-- Written by `make docs`: change the code, not this page. -->\n"


def cell(text):
    return str(text or "").replace("|", "\\|")


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(map(cell, line))} |\n" for line in lines)


def all_rules():
    names = (each.name for each in pkgutil.walk_packages(discmaker.__path__, "discmaker."))
    modules = (import_module(name) for name in names if not name.endswith("__main__"))
    return list(
        dict.fromkeys(x for module in modules for x in vars(module).values() if isinstance(x, Rule))
    )


def rules_page():
    sections = {
        "Images and sectors": ("image", "mode1", "recovery", "repair", "salvage", "mount"),
        "The ISO 9660 volume": ("iso9660",),
        "The ST.40 disc": ("st40", "checksum", "disc"),
        "Batches and builds": (
            "input",
            "pages",
            "ocr",
            "typeset",
            "proof",
            "build",
            "label",
            "profile",
        ),
        "Series": ("series",),
    }
    titles = {prefix: title for title, prefixes in sections.items() for prefix in prefixes}
    others = "Records, searches and usage"
    text = (
        f"{NOTICE}# Rules and errors\n\nEvery finding names one of these rules, and the names do "
        "not change. A command that works round a fault, as `build --skip-bad` does, reports an "
        "error's rule as a warning.\n"
    )
    rules = all_rules()
    for title in (*sections, others):
        held = [rule for rule in rules if titles.get(rule.name.split(".")[0], others) == title]
        held.sort(key=lambda rule: natural_key(rule.name))
        rows = [(f"`{x.name}`", x.severity, x.paragraph, x.summary) for x in held]
        text += f"\n## {title}\n\n{table(('Rule', 'Severity', 'Paragraph', 'What is wrong'), rows)}"
    return text


def arguments(context):
    records = filter(None, (each.get_help_record(context) for each in context.command.params))
    return [(f"`{term.partition(' <')[0]}`", " ".join(text.split())) for term, text in records]


def commands_page():
    group = typer.main.get_command(app)
    top = typer.Context(group, info_name="discmaker")
    contexts = [typer.Context(each, top, info_name=name) for name, each in group.commands.items()]
    uses = Counter(row for context in contexts for row in arguments(context))
    common = sorted(row for row, count in uses.items() if count > 3)
    text = f"{NOTICE}# Commands\n\n{' '.join(group.help.split())}\n\n"
    text += f"Many commands share these:\n\n{table(('Argument', 'Meaning'), common)}"
    for context in contexts:
        name, command = context.info_name, context.command
        usage = " ".join(("discmaker", name, *command.collect_usage_pieces(context)))
        usage = usage.replace("{", "").replace("}", "")
        text += f"\n## {name}\n\n{' '.join(command.help.split())}\n\n```text\n{usage}\n```\n\n"
        if own := [row for row in arguments(context) if row not in common]:
            text += f"{table(('Argument', 'Meaning'), own)}\n"
        shared = ", ".join(row[0] for row in arguments(context) if row in common)
        text += f"It {'also ' if own else ''}takes {shared}.\n"
    return text


PAGES = {"rules.md": rules_page, "commands.md": commands_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent / "reference" / name).write_text(page(), "utf-8", newline="\n")
