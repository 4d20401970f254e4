"""Writes the two pages of the manual that come from the code. `make docs` runs it."""

import pkgutil
import re
from collections import Counter
from importlib import import_module
from pathlib import Path

import typer

import discmaker
from discmaker.cli import app
from discmaker.model.findings import Rule
from discmaker.support.files import natural_key

NOTICE = "<!-- Written by `make docs`: change the code, not this page. -->\n"


# The rules' page has these sections, each with the first words of its rules' names.
SECTIONS = {
    "Batches and builds": "input records st35 pages ocr typeset proof build label profile",
    "Series, corrections and the supplement": "series correct supplement",
    "Images and sectors": "image mode1 recovery repair salvage mount",
    "The ISO 9660 volume": "iso9660",
    "The ST.40 disc": "st40 checksum disc",
    "Searches and exports": "search serve export",
}
OTHERS = "Any command"


def all_rules():
    names = (each.name for each in pkgutil.walk_packages(discmaker.__path__, "discmaker."))
    modules = (import_module(name) for name in names if not name.endswith("__main__"))
    return list(
        dict.fromkeys(x for module in modules for x in vars(module).values() if isinstance(x, Rule))
    )


def rule_line(rule):
    about = filter(None, (rule.severity, (rule.paragraph or "").removeprefix("ST.40 ")))
    return f"- `{rule.name}` ({', '.join(about)}): {rule.summary}\n"


def rules_page():
    titles = {word: title for title, words in SECTIONS.items() for word in words.split()}
    text = (
        f"{NOTICE}# Rules and errors\n\nEvery finding names one of these rules, and the names do "
        "not change. A command that works round a fault, as `build --skip-bad` does, reports an "
        "error's rule as a warning. Paragraphs are those of ST.40 unless "
        "another standard is named.\n"
    )
    rules = sorted(all_rules(), key=lambda rule: natural_key(rule.name))
    for title in (*SECTIONS, OTHERS):
        held = [rule for rule in rules if titles.get(rule.name.split(".")[0], OTHERS) == title]
        text += f"\n## {title}\n\n{''.join(map(rule_line, held))}"
    return text


def listed(arguments):
    return "".join(f"- `{term}`: {meaning}\n" for term, meaning in arguments)


def arguments(context):
    records = filter(None, (each.get_help_record(context) for each in context.command.params))
    return [(term.partition(" <")[0], " ".join(text.split())) for term, text in records]


def summary(command):
    return " ".join(command.help.partition("\n\n")[0].split())


def commands_page():
    group = typer.main.get_command(app)
    top = typer.Context(group, info_name="discmaker")
    contexts = [typer.Context(each, top, info_name=name) for name, each in group.commands.items()]
    uses = Counter(row for context in contexts for row in arguments(context))
    # An option with two meanings is shared in its commoner one.
    common = sorted(dict(row for row, count in uses.most_common()[::-1] if count > 2).items())
    text = f"{NOTICE}# Commands\n\n`discmaker COMMAND --help` says the same, and sometimes more. "
    text += f"Many commands share these:\n\n{listed(common)}"
    for context in contexts:
        name, command = context.info_name, context.command
        usage = " ".join(("discmaker", name, *command.collect_usage_pieces(context)))
        usage = usage.replace("{", "").replace("}", "")
        text += f"\n## {name}\n\n`{usage}`\n\n{summary(command)}\n\n"
        if own := [row for row in arguments(context) if row not in common]:
            text += f"{listed(own)}\n"
        shared = " ".join(row[0] for row in arguments(context) if row in common)
        names = ", ".join(f"`{each}`" for each in re.findall(r"--[\w-]+", shared))
        text += f"It {'also ' if own else ''}takes {names}.\n"
    return text


PAGES = {"rules.md": rules_page, "commands.md": commands_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent / "reference" / name).write_text(page(), "utf-8", newline="\n")
