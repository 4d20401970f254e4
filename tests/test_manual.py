"""The manual is true: its commands run, its links lead somewhere, and its reference is fresh."""

import inspect
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest
import typer

import discmaker
from discmaker.cli import app
from docs import generate
from tests import made
from tests.outside import ROOT

REFERENCE = ROOT / "docs/reference"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The pages with commands to run, in the order in which each needs what the others made.
TOUR = ("building", "series", "verifying", "rescue", "profiles", "records", "searching", "exchange")


def blocks(page, language):
    return re.findall(rf"(?ms)^```(?:{language})\n(.*?)^```", page.read_text("utf-8"))


@pytest.mark.parametrize("name", generate.PAGES)
def test_generated_pages_are_fresh(name):
    assert (REFERENCE / name).read_text("utf-8") == generate.PAGES[name](), "run `make docs`"


def test_each_rule_has_one_name():
    names = [rule.name for rule in generate.all_rules()]
    assert len(names) == len(set(names))


def test_every_command_is_an_exported_function_with_help_for_each_option():
    commands = typer.main.get_command(app).commands
    assert set(commands) == {name for name in discmaker.__all__ if name.islower()}
    for name, command in commands.items():
        assert inspect.isfunction(getattr(discmaker, name))
        assert all(each.help for each in (command, *command.params))


def test_help_loads_no_heavy_library():
    code = "import sys, discmaker.cli; discmaker.cli.run(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "typer" in loaded.stdout.split()
    assert not {"numpy", "jinja2", "rich", "lxml"} & set(loaded.stdout.split())


def test_the_commands_of_the_readme_and_the_reference_run_in_order(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    first = [PAGES[0], *(REFERENCE / f"{name}.md" for name in TOUR)]
    for page in first + sorted(set(REFERENCE.glob("*.md")) - set(first)):
        for line in re.findall(r"(?m)^(?:\$ )?discmaker (.*)", "".join(blocks(page, "sh|console"))):
            words = shlex.split(line, comments=True)
            done = made.run(*words, *(["--jobs", 1] if words[0] == "build" else []))
            assert done.status == 0, (page.name, line, done.err)
        for code in blocks(page, "python"):
            exec(code, {})


def test_each_command_has_an_example():
    examples = "".join(block for page in PAGES for block in blocks(page, "sh|console"))
    shown = set(re.findall(r"(?m)^(?:\$ )?discmaker (\w+)", examples))
    assert set(typer.main.get_command(app).commands) - shown == {"mount"}  # which needs FUSE


def test_the_page_of_dependencies_names_each_and_no_other():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = {re.match(r"[\w.-]+", each)[0] for each in project["dependencies"]}
    rows = re.findall(r"(?m)^\|.*?\| (.*?) \|", (REFERENCE / "dependencies.md").read_text("utf-8"))
    assert {name for row in rows for name in row.split(", ")} - {"Packages", "Package"} == needed


def test_the_readme_lists_the_guide_in_the_order_of_its_next_links():
    listed = re.findall(r"(?m)^\d\. .*\(docs/guide/(.*)\)", PAGES[0].read_text("utf-8"))
    following = {
        page.name: re.findall(r"Next:\s\[.*\]\((.*)\)", page.read_text("utf-8"))
        for page in (ROOT / "docs/guide").glob("*.md")
    }
    assert following == {name: listed[at + 1 : at + 2] for at, name in enumerate(listed)}


def test_the_reference_lists_its_pages():
    index = REFERENCE / "README.md"
    for page in set(REFERENCE.glob("*.md")) - {index}:
        assert f"({page.name})" in index.read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / Path(path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall("(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_each_page_that_the_code_names_exists():
    folders = ("discmaker", "templates", "profiles", "tests", "benchmarks", ".ci")
    files = [ROOT / "Makefile", *(path for each in folders for path in (ROOT / each).rglob("*"))]
    named = {
        (path.relative_to(ROOT).as_posix(), name.decode())
        for path in files
        if path.is_file() and "__pycache__" not in path.parts
        for name in re.findall(rb"\bdocs/[\w/-]+\.\w+", path.read_bytes())
    }
    assert named
    assert [each for each in sorted(named) if not (ROOT / each[1]).exists()] == []


def test_no_two_types_share_a_name():
    sources = (path.read_text("utf-8") for path in (ROOT / "discmaker").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []
