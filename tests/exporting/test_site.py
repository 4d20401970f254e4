"""A site's folder, over several exports. tests/web/test_site.py has it in a browser."""

import gzip
import json
import shutil
import tracemalloc
from xml.etree import ElementTree

import pytest

import discmaker
from discmaker.exporting.site import index, plain_pages
from discmaker.model.errors import InputError, JobError, UsageError
from tests import made

FIRST = ["EP0000001A1", "EP0000002A1", "EP0000003A1", "EP0000004A1"]
BASE = "https://example.org/a&b/"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    made.typeset(made.batch(folder / "in", *FIRST[1:]) / f"{FIRST[0]}.pdf", "A teapot that stirs")
    made.build(folder / "in", folder / "out")
    return folder / "out"


@pytest.fixture
def series(built, tmp_path, monkeypatch):
    monkeypatch.setattr(index, "GROUP_WORDS", 1000)  # two documents
    return shutil.copytree(built, tmp_path / "series")


@pytest.fixture
def site(series, tmp_path):
    assert export(series, tmp_path / "site").documents == 4
    return tmp_path / "site"


def export(series, site, **options):
    return discmaker.export(series, site, to="site", **{"base_url": BASE} | options)


def contents(site):
    files = (each for each in site.rglob("*") if each.is_file())
    return {each.relative_to(site).as_posix(): each.read_bytes() for each in files}


def written(site, job):
    """A file is written under another name and renamed, so it gets another inode."""
    before = {name: (site / name).stat().st_ino for name in contents(site)}
    job()
    return {name for name in contents(site) if (site / name).stat().st_ino != before.get(name)}


def mentioning(site, text):
    def plain(name, data):
        return name.encode() + (gzip.decompress(data) if name.endswith(".bin") else data)

    return [name for name, data in contents(site).items() if text.encode() in plain(name, data)]


def locations(path):
    space = "{http://www.sitemaps.org/schemas/sitemap/0.9}"
    return [each.text for each in ElementTree.parse(path).iter(f"{space}loc")]


def test_a_second_export_writes_nothing_and_needs_no_image(series, site):
    assert written(site, lambda: export(series, site, force=True)) == set()
    (series / "TEST_2026_1.iso").unlink()
    done = made.run("export", series, "-o", site, "--to", "site", "--base-url", BASE, "--json")
    assert (done.status, done.json["documents"], done.json["files"]) == (0, 4, 0)


def test_a_new_disc_adds_its_own_files_and_gives_what_a_first_export_would(series, site, tmp_path):
    made.build(made.batch(tmp_path / "in", "EP0000005A1"), series, date="2026-03-11")
    old_groups = [each.name for each in (site / "data/index").iterdir()]
    changed = written(site, lambda: export(series, site))
    assert {"documents/EP0000005A1.pdf", "issues/TEST_2026_2.html", "sitemap.xml"} < changed
    unchanged = (*FIRST, *old_groups, "static/", "2026_1")
    assert not [name for name in changed if any(each in name for each in unchanged)]
    export(series, tmp_path / "anew")
    assert contents(site) == contents(tmp_path / "anew")


def test_a_document_that_is_left_out_leaves_no_trace_and_shifts_no_later_group(series, site):
    (site / "documents/mine.html").write_text("mine")
    groups = json.loads((site / "data/site.json").read_text())["groups"]
    assert mentioning(site, "teapot")
    result = export(series, site, query=f"NOT PN={FIRST[0]}")
    assert (result.documents, made.rules(result.findings)) == (3, {"export.removed"})
    assert mentioning(site, FIRST[0]) == mentioning(site, "teapot") == []
    assert json.loads((site / "data/site.json").read_text())["groups"][1:] == groups[1:]
    assert (site / "documents/mine.html").exists()


def test_corrections_and_withdrawals_reach_the_site_without_the_others_being_written(series, site):
    (records := series.parent / "fix.csv").write_text(f"id,title_en\n{FIRST[3]},Mended kettle\n")
    discmaker.correct(series, records, withdraw=FIRST[0], date="2026-05-06")
    changed = written(site, lambda: export(series, site))
    assert not [name for name in changed if FIRST[1] in name or FIRST[2] in name]
    assert mentioning(site, FIRST[0]) == mentioning(site, "teapot") == []
    plain = (site / f"documents/{FIRST[3]}.html").read_text()
    assert "Mended kettle" in plain
    assert "(corrected on 2026-05-06)" in plain
    discmaker.correct(series, withdraw=FIRST[1:], date="2026-05-07")
    assert export(series, site).documents == 0
    assert mentioning(site, "EP000000") == []


def test_a_query_that_finds_nothing_leaves_the_site_alone(series, site):
    before = contents(site)
    with pytest.raises(InputError, match="no document answers"):
        export(series, site, query="zebra")
    assert contents(site) == before


def test_lost_and_cut_files_are_made_again(series, site):
    before, piece = contents(site), min(site.glob("data/index/*/positions/head.bin"))
    piece.unlink()
    (site / f"documents/{FIRST[1]}.pdf").write_bytes(b"")
    assert export(series, site).files == 2
    assert contents(site) == before


def test_a_document_whose_disc_is_away_stays_if_it_was_there(series, site, tmp_path):
    made.build(
        made.batch(tmp_path / "in", FIRST[1], "EP0000005A1"),
        series,
        date="2026-03-11",
        republish=True,
    )
    (series / "TEST_2026_2.iso").unlink()
    result = export(series, site)
    assert (result.documents, made.rules(result.findings)) == (4, {"export.not-at-hand"})
    assert (site / f"documents/{FIRST[1]}.pdf").exists()
    assert mentioning(site, "EP0000005A1") == []


def test_another_s_page_is_replaced_only_by_force(series, tmp_path):
    (site := tmp_path / "site").mkdir()
    (site / "index.html").write_text("mine")
    with pytest.raises(JobError, match="--force"):
        export(series, site)
    assert contents(site) == {"index.html": b"mine"}
    assert export(series, site, force=True).documents == 4


def test_the_sitemap_names_every_page_and_is_split_when_long(series, site, monkeypatch):
    pages = ["", "issues/index.html", "issues/TEST_2026_1.html"]
    wanted = [BASE + each for each in (*pages, *(f"documents/{each}.html" for each in FIRST))]
    assert locations(site / "sitemap.xml") == wanted
    monkeypatch.setattr(plain_pages, "SITEMAP_URLS", 3)
    export(series, site, base_url=BASE.rstrip("/"))
    parts = [site / each.removeprefix(BASE) for each in locations(site / "sitemap.xml")]
    assert list(map(locations, parts)) == [wanted[:3], wanted[3:6], wanted[6:]]
    export(series, site, base_url=None)
    assert not list(site.glob("sitemap*"))


def test_a_base_address_is_written_in_ascii():
    address = plain_pages.base_address(" https://bücher.example:8080/für alle/index.html")
    assert address == "https://xn--bcher-kva.example:8080/f%C3%BCr%20alle/"


@pytest.mark.parametrize(
    "options",
    [
        *(
            {"base_url": each}
            for each in ("", "example.org", "ftp://a/", "http://[", "http://a/?b")
        ),
        {"parts": "claims"},
        {"ocr": "all"},
        {"to": "pdf", "base_url": BASE},
    ],
)
def test_wrong_options_are_refused_before_anything_is_written(options, built, tmp_path):
    with pytest.raises(UsageError):
        discmaker.export(built, tmp_path / "site", **{"to": "site"} | options)
    assert not (tmp_path / "site").exists()


def test_memory_does_not_grow_with_the_discs(series, site, tmp_path):
    def peak(name):
        tracemalloc.start()
        try:
            export(series, tmp_path / name)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peaks, abstract = [], "x" * 500_000
    for week in range(1, 6):
        batch = made.batch(tmp_path / f"in{week}", f"GB{week}A", f"US{week}A", pages=1)
        rows = ({"office": o, "number": str(week), "kind": "A"} for o in ("GB", "US"))
        lines = (json.dumps(each | {"abstracts": {"en": abstract}}) for each in rows)
        (batch / "records.jsonl").write_text("\n".join(lines))
        made.build(batch, series, date=f"2026-04-{week:02}")
        if week in (2, 5):
            peaks.append(peak(f"site{week}"))
    assert peaks[1] - peaks[0] < 2 * len(abstract)  # of the six more that it has
