"""What `verify` reports, on our discs and on other producers'."""

import re
from html.parser import HTMLParser

import pytest

import discmaker
from discmaker.disc.rules import FORMAT
from discmaker.volume.rules import FILE_LOST
from tests import discs, foreign, made
from tests.patient import PAGE, PRIMARY, Patient, both, saved, scratch


def findings(path, **options):
    return discmaker.verify(path, **options).discs[0].findings


@pytest.mark.parametrize("master", foreign.MASTERS)
@pytest.mark.parametrize(
    "form",
    [
        {},
        {"encoding": "cp037"},
        {"record_bytes": 50},
        {"encoding": "cp037", "record_bytes": 50, "blocked": True},
    ],
    ids=str,
)
def test_an_espace_disc_by_others_passes_and_can_be_remastered(master, form, tmp_path):
    image = foreign.espace(tmp_path, master, **form)
    done = made.run("verify", image, "--json")
    assert (done.status, done.json["discs"][0]["id"]) == (0, "ESPACE 1991 65")
    assert [
        each["rule"]
        for each in done.json["discs"][0]["findings"]
        if each["severity"] == "warning" and each["rule"].startswith("st40")
    ] == ["st40.24.records"]
    listed = made.run("ls", image, "--json").json["documents"][1]
    assert (listed["id"], listed["pages"], listed["parts"]["claims"]) == ("EP0443815A1", 3, [3])
    ours = made.build(image, tmp_path / "out").discs[0].path
    assert made.same(discs.pages_of(ours)["EPA1 00443815"], made.document("EPA100443815", 3))


@pytest.mark.parametrize("master", foreign.MASTERS)
def test_a_uspto_disc_by_others_passes(master, tmp_path):
    image = foreign.uspto(tmp_path, master)
    assert discmaker.verify(image).ok
    (disc,) = discmaker.info(image).discs
    assert (disc.id, disc.documents, disc.pages) == ("USAPat 2001 1", 1, 3)


def test_a_damaged_page_on_a_disc_with_no_checksums_is_found_unless_quick(tmp_path):
    patient = Patient(foreign.espace(tmp_path, encoding="cp037"))
    patient.put(patient.span("/I0443813/IMG044V2/I04438D1/04438151/PAGE0002").start + 300, bytes(9))
    image = saved(tmp_path / "bad.iso", patient.data)
    (error,) = [each for each in findings(image) if each.severity == "error"]
    assert (error.rule, error.document, error.page) == ("st40.17.stream", "EP0443815A1", 2)
    assert discmaker.verify(image, quick=True).ok


def test_a_lost_sector_is_told_by_file_document_page_and_paragraph(patient, tmp_path):
    sector = patient.sector(PAGE) + 1
    done = made.run("verify", saved(tmp_path / "d.bin", scratch(patient.raw(), sector)), "--json")
    assert (done.status, done.json["ok"], done.json["discs"][0]["ok"]) == (1, False, False)
    assert done.json["discs"][0]["findings"] == [
        {
            "severity": "error",
            "rule": "mode1.lost",
            "message": "1 sector damaged beyond repair",
            "path": PAGE,
            "document": "EP0443813A1",
            "page": 2,
            "sector": sector,
            "paragraph": "ST.40 Annex A §5",
            "count": 1,
        }
    ]


def test_the_page_is_found_inside_a_tiff_of_many(good_discs, tmp_path):
    patient = Patient(good_discs["uspto"])
    last = patient.span("/IMAGES/EPA1/00443/00443815.TIF").stop // 2048
    found = findings(saved(tmp_path / "d.bin", scratch(patient.raw(), last)))
    assert [(x.document, x.page) for x in found if x.severity == "error"] == [("EP0443815A1", 3)]


def test_an_image_cut_inside_its_files_names_those_that_are_lost(patient, tmp_path):
    image = saved(tmp_path / "cut.iso", patient.data[: patient.span(PAGE).start + 10])
    for options in ({}, {"generic": True}):
        lost = {x.path for x in findings(image, **options) if x.rule == "iso9660.lost"}
        assert PAGE in lost
        assert PAGE.replace("2.TIF", "1.TIF") not in lost
    for command in (
        ["ls"],
        ["info"],
        ["extract", "-o", tmp_path / "x"],
        ["convert", tmp_path / "x.bin"],
    ):
        assert made.run(command[0], image, *command[1:]).status == 1


def test_the_scan_reaches_a_damaged_sector_after_zeroed_ones(patient, tmp_path):
    sectors = scratch(patient.raw(), patient.sector(PAGE), length=3)
    sectors[:10] = 0
    found = findings(saved(tmp_path / "d.bin", sectors))
    assert [(x.rule, x.sector) for x in found] == [
        ("mode1.lost", 0),
        ("mode1.correctable", patient.sector(PAGE)),
    ]
    assert "no file is affected" in found[0].message


def test_a_fragment_from_mid_disc_is_one_finding_about_its_addresses(patient, tmp_path):
    found = findings(saved(tmp_path / "d.bin", patient.raw()[100:]))
    assert [x.message for x in found if x.rule.startswith("mode1")] == [
        "the image is a fragment that begins at sector 100 of its disc"
    ]


def test_an_image_100_bytes_short_says_so_first(patient, tmp_path):
    found = findings(saved(tmp_path / "d.bin", patient.raw().tobytes()[:-100]))
    assert found[0].message.startswith("the image is 100 bytes short")


def test_thousands_of_like_findings_are_summarised(patient, tmp_path):
    patient.data += bytes(2048 * 4000)
    patient.put(PRIMARY + 80, both(len(patient.data) // 2048))
    sectors = patient.raw()
    sectors[-4000::2, 100] ^= 1
    found = findings(saved(tmp_path / "d.bin", sectors))
    assert (len(found), sum(each.count for each in found)) == (21, 2000)


@pytest.mark.parametrize("rename", [str.lower, "{};1".format])
def test_a_copy_passes_however_its_system_shows_names(rename, good, tmp_path):
    tree = discs.unpacked(good, tmp_path / "tree")
    for path in sorted(tree.rglob("*"), reverse=True):
        if path.is_file() or rename is str.lower:
            path.rename(path.with_name(rename(path.name)))
    (note,) = findings(tree)
    assert "could not be checked" in note.message


def test_the_report_is_self_contained_maps_the_damage_and_keeps_names_as_text(patient, tmp_path):
    patient.put(patient.record("/ABSTRACT.TXT") + 33, b'"><script>')
    image = saved(tmp_path / "<b>.bin", scratch(patient.raw(), patient.sector(PAGE)))
    assert made.run("verify", image, "--html", tmp_path / "r.html").status == 1
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda name, attributes: tags.append((name, dict(attributes)))
    parser.feed(text := (tmp_path / "r.html").read_text("utf-8"))
    cells = [values for name, values in tags if name == "i" and "title" in values]
    assert [number for number, cell in enumerate(cells) if cell["class"] == "lost"] == [
        patient.sector(PAGE)
    ]
    assert PAGE in cells[patient.sector(PAGE)]["title"]
    assert "script" not in dict(tags)
    assert not re.search(r"src=|href=|url\(", text)


def test_names_on_a_disc_cannot_steer_the_terminal(patient, tmp_path):
    patient.put(PRIMARY + 318, b"\x1b[2J")
    patient.edit("/OTHERAPL/BIBLIO/RECORDS.JSN", b'"One"', rb'"\u001b[2J"')
    assert "\\x1b[2J" in made.run("ls", saved(tmp_path / "d.iso", patient.data)).out


@pytest.mark.parametrize(("cut", "rule"), [(False, "checksum.mismatch"), (True, FILE_LOST.name)])
def test_workers_find_what_threads_find(cut, rule, patient, tmp_path, monkeypatch):
    patient.put(patient.span(PAGE).start, b"XX")
    image = saved(tmp_path / "d.iso", patient.data[: patient.span(PAGE).stop if cut else None])
    by_threads = findings(image, quick=True, jobs=2)
    assert {FORMAT.name, rule} <= made.rules(by_threads)
    monkeypatch.setattr("discmaker.disc.checks.inspection._WORTH_TWO_WORKERS", 1)
    monkeypatch.setattr("discmaker.disc.checks.inspection._inspect", None)  # not in this process
    assert findings(image, quick=True, jobs=2) == by_threads
