import io
import re
from contextlib import redirect_stderr

from discmaker import cli
from discmaker.intake.rules import UNUSED
from tests import made


def test_patterns_are_expanded_as_the_shells_of_windows_do_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.pdf", "a.pdf", "[1].tif", "pumps"):
        (tmp_path / name).touch()
    given = ["build", "*.pdf", "[1].*", "*.zip", "-o", "out"]
    assert cli.expanded(given) == ["build", "a.pdf", "b.pdf", "[1].tif", "*.zip", "-o", "out"]
    for query in (["search", "out", "pump*"], ["export", "out", "--query", "pump*"]):
        assert cli.expanded(query) == query


def test_a_finding_is_wrapped_between_words_for_a_terminal_alone(monkeypatch):
    monkeypatch.setenv("COLUMNS", "41")
    finding, shown = UNUSED("2 files not used: first-of-them.txt, second-of-them.txt"), []
    for is_terminal in (True, False):
        with redirect_stderr(io.StringIO()) as err:
            err.isatty = lambda answer=is_terminal: answer
            cli.output.tell_findings([finding])
        shown.append(err.getvalue().splitlines())
    assert shown[0] == [
        "warning: 2 files not used:",
        "  first-of-them.txt, second-of-them.txt",
        "  [input.unused]",
    ]
    assert len(shown[1]) == 1


def test_an_output_named_like_an_image_is_said_to_be_a_folder(tmp_path):
    built = made.build(made.batch(tmp_path / "in", "EP0000001A1"), tmp_path / "disc.iso")
    assert "build.folder" in made.rules(built.findings, "warning")


def test_help_puts_every_command_and_option_of_build_under_a_heading():
    assert "Other commands" not in (top := made.run("--help").out)
    assert top.index("Publish:") < top.index("  build ") < top.index("Check and rescue:")
    others = made.run("build", "--help").out.partition("Other options:")[2]
    assert re.findall("--[a-z-]+", others) == ["--jobs", "--json", "--verbose", "--help"]


def test_a_usual_warning_is_one_line_for_all_its_documents(tmp_path):
    for number in range(1, 5):
        made.typeset(tmp_path / f"in/EP{number}A1.pdf", f"Document {number}")
    line = ["build", tmp_path / "in", "-o", tmp_path / "out", "--title", "T", "--publisher", "P"]
    line += ["--dry-run", "--jobs", 1]
    [told] = [each for each in made.run(*line).err.splitlines() if "pages.rendered" in each]
    assert told.startswith("warning: 4 documents have pages that are no single scan")
    assert made.run(*line, "-v").err.count("pages.rendered") == 4
    rules = [each["rule"] for each in made.run(*line, "--json").json["findings"]]
    assert rules.count("pages.rendered") == 4
