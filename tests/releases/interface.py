"""All that a program may rely on, as lines of text. `python -m tests.releases.interface` prints
them, and each release keeps its own beside this file."""

import dataclasses
import inspect
import tempfile
from pathlib import Path

import typer

import discmaker
from discmaker.cli import app
from docs.generate import all_rules
from tests import made
from tests.outside import ROOT
from tests.web import driving

WEEK = ROOT / "sample_data/week1"
ROUTES = (
    "/",
    "/api/info",
    "/api/search?q=teapot+the&offset=0&limit=1&newest=true",
    "/api/search?q=(",
    "/api/browse?field=PA&start=z&limit=1&backwards=true",
    "/api/documents/XX100002A1",
    "/api/documents/XX100009A1",
    "/api/documents/XX100002A1.pdf",
    "/api/documents/XX100002A1/pages/1.tif",
    "/api/documents/XX100002A1/pages/1.png",
    "/api/discs/Test%202026%201",
    "/api/discs/Test%202026%201/DOCADDR.TXT",
    "/sru?query=teapot",
)
TEXT_ROUTES = (
    "/api/search?q=teapot&sort=relevance&counts=true",
    "/api/search?q=teapot+AND+zeppelin",
    "/api/search?q=CLM%3D(ladle+NEAR+teapot)&sort=published",
    "/api/search?q=EP3A1&sort=number",
    "/api/documents/EP0000003A1/text",
    "/api/documents/EP0000003A1/text?page=1",
    "/api/documents/EP0000003A1/words",
    "/api/documents/EP0000003A1/words?page=1",
)
XML = """<ep-patent-document country="EP" doc-number="0000003" kind="A1" lang="en">
<SDOBI><B100><B110>0000003</B110><B130>A1</B130><B190>EP</B190></B100></SDOBI>
<description lang="en"><p>A teapot is known.</p></description>
<claims lang="en"><claim><claim-text>A ladle for a teapot.</claim-text></claim></claims>
</ep-patent-document>"""


def facts(work):
    found = {*_command_line(), *_exports(), *_results(work)}
    found |= {*_routes(work / "out", ROUTES), *_routes(work / "with-text", TEXT_ROUTES)}
    return sorted(found | {f"rule {rule.name} {rule.severity}" for rule in all_rules()})


def _command_line():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for number, each in enumerate(arguments):
            yield f"discmaker {name} argument {number} takes {each.nargs}"
        for each in set(command.params) - set(arguments):
            form = "flag" if each.is_flag else "values" if each.multiple else "value"
            yield from (f"discmaker {name} {opt} {form}, {each.default!r}" for opt in each.opts)
        needed = [each.opts[0] for each in command.params if each.required]
        yield f"discmaker {name} needs {len(needed)}"


def _exports():
    yield f"__version__ {type(discmaker.__version__).__name__}"
    for name in discmaker.__all__:
        value = getattr(discmaker, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            yield from (f"{name} is {base.__name__}" for base in value.__mro__)
            yield f"{name} exits {value.exit_status} with {value().findings}"
            continue
        parameters = inspect.signature(value).parameters.values()
        yield f"{name}() needs {[each.name for each in parameters if each.default is each.empty]}"
        for number, each in enumerate(parameters):
            place = "by name" if each.kind == each.KEYWORD_ONLY else f"at {number}"
            default = "" if callable(each.default) else f" = {each.default!r}"
            yield f"{name}({each.name}{default}) {place}"


def _results(work):
    out, iso = work / "out", work / "out/TEST_2026_1.iso"
    results = [
        ("build", made.build(WEEK, out, raw=True)),
        ("build", made.build(WEEK, out)),
        ("verify", discmaker.verify([out, work / "absent.iso"])),
        ("info", discmaker.info(out)),
        ("info", discmaker.info(iso)),
        ("ls", discmaker.ls(iso)),
        ("ls", discmaker.ls(iso, files=True)),
        ("extract", discmaker.extract(iso, work / "files")),
        ("convert", discmaker.convert(iso, work / "copy.cue")),
        ("repair", discmaker.repair(work / "copy.cue", work / "copy.iso")),
        ("index", discmaker.index(out)),
        ("label", discmaker.label(iso, work / "label.pdf")),
        ("records", discmaker.records(WEEK, work / "records.csv")),
        ("search", discmaker.search(out, "teapot")),
        ("search", discmaker.search(out, browse="PA")),
        ("export", discmaker.export(out, work / "pdf", to="pdf")),
        *_with_text(work),
        *_with_damage(work),
    ]
    for name, result in results:
        yield from _keys(f"{name} --json ", result.to_json())
        yield from _attributes(f"{name}()", result)
        if name == "export":
            yield f"export writes {result.format}"
    yield from _keys("failure --json ", made.run("ls", work / "absent.iso", "--json").json)


def _with_text(work):
    out, batch = work / "with-text", work / "words"
    made.typeset(batch / "EP0000003A1.pdf", "The teapot has a lid that is held by a spring", "")
    (batch / "three.xml").write_text(XML)
    yield "build", made.build([batch, WEEK], out, recovery=20, html=work / "proof.html")
    yield "search", discmaker.search(out, "TX=teapot", sort="relevance")
    yield "search", discmaker.search(out, "teapot AND zeppelin")
    yield "info", discmaker.info(out, digests=True, csv=work / "discs.csv")
    for form in ("tiff", "png", "st33", "text", "alto"):
        yield "export", discmaker.export(out, work / form, to=form, query="EP0000003A1")
    for form in ("csv", "json", "marc", "marcxml", "st30", "st35", "st96"):
        yield "export", discmaker.export(out, work / f"as-{form}", to=form, query="EP0000003A1")


def _with_damage(work):
    """A scratch that the recovery data mends, and the same in a dump that ends before that data."""
    whole = (work / "with-text/TEST_2026_1.iso").read_bytes()
    at = whole.index(b"II*\0") // 2048 * 2048
    scratched, short = work / "scratched.iso", work / "short.iso"
    scratched.write_bytes(whole[:at] + bytes(2048) + whole[at + 2048 :])
    short.write_bytes(scratched.read_bytes()[: 300 * 2048])
    yield "verify", discmaker.verify(scratched, quick=True, jobs=1)
    yield "repair", discmaker.repair(scratched, work / "mended.iso")
    yield "repair", discmaker.repair(short, work / "unmended.iso")
    yield "extract", discmaker.extract(short, work / "salvaged", salvage=True)
    yield "export", discmaker.export(short, work / "marked", to="tiff", salvage=True, jobs=1)


def _routes(series, routes):
    with driving.serving(series) as url:
        for route in routes:
            status, body = driving.fetch(url + route[1:])
            yield f"GET {route} {status}"
            if isinstance(body, dict):
                yield from _keys(f"GET {route} ", body)
            else:
                yield f"GET {route} begins {body[:4]!r}"


def _keys(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(f"{path}[]", inner)
    elif value is not None:
        yield f"{path}: {type(value).__name__}"


def _attributes(path, value):
    if isinstance(value, list | tuple):
        yield f"{path}: {type(value).__name__}"
        for inner in value:
            yield from _attributes(f"{path}[]", inner)
    elif dataclasses.is_dataclass(value):
        for name in (name for name in dir(value) if not name.startswith("_")):
            yield f"{path}.{name}"
            if not callable(inner := getattr(value, name)):
                yield from _attributes(f"{path}.{name}", inner)
    elif value is not None:
        yield f"{path}: {'Path' if isinstance(value, Path) else type(value).__name__}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(*facts(Path(folder)), sep="\n")
