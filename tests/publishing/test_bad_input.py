"""Every fault of a batch is in one report, and no image comes of it."""

import os
import subprocess
import sys
import zipfile

import pytest
from PIL import Image

from discmaker import InputError, JobError
from discmaker.disc.plan import Plan
from discmaker.intake import archives
from discmaker.pages import spool
from tests import discs, made
from tests.outside import ROOT, judge

WRITE = Plan.write
FIRST = ("--title", "Test", "--publisher", "Example", "--jobs", 1)


def zero_the_stream(path, page):
    with Image.open(path) as image:
        image.seek(page - 1)
        at = image.tag_v2[273][0] + 60
    data = path.read_bytes()
    path.write_bytes(data[:at] + bytes(20) + data[at + 20 :])


def test_every_fault_is_in_one_report_and_nothing_is_made_or_changed(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1", "EP0000002A1", "EP0000003A1", "holiday")
    zero_the_stream(batch / "EP0000002A1.tif", 2)
    made.tiff(batch / "ep3a1.tif", made.pixels("other"))
    (batch / "EP0000004A1.tif").touch()
    (batch / "EP0000005A1.pdf").write_text("<html>Too many requests</html>")
    for page in (1, 2, 4):
        made.tiff(batch / f"EP0000006A1_{page}.tif", made.pixels(page))
    before = discs.contents(batch)

    done = made.run("build", batch, tmp_path / "absent", "-o", tmp_path / "out", *FIRST, "--json")

    errors = [each for each in done.json["findings"] if each["severity"] == "error"]
    assert (done.status, done.json["ok"], done.json["discs"]) == (1, False, [])
    assert sorted((each["rule"], each["document"] or "") for each in errors) == [
        ("input.gap", "EP0000006A1"),
        ("input.no-document", ""),
        ("input.page", "EP0000002A1"),
        ("input.twice", "EP0000003A1"),
        ("input.unreadable", ""),
        ("input.unreadable", "EP0000004A1"),
        ("input.unreadable", "EP0000005A1"),
    ]
    assert "EP0000002A1.tif, EP0000002A1, page 2: the fax stream is damaged at row" in done.err
    assert "page 3 is missing" in done.err
    assert not (tmp_path / "out").exists()
    assert discs.contents(batch) == before


def test_skip_bad_builds_the_rest_lists_what_it_left_and_exits_3(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1", "EP0000002A1")
    zero_the_stream(batch / "EP0000002A1.tif", 1)
    done = made.run("build", batch, "-o", tmp_path / "out", *FIRST, "--skip-bad", "--json")
    assert (done.status, done.json["skipped"]) == (3, ["EP0000002A1"])
    assert list(discs.records_of(done.json["discs"][0]["path"])) == ["EP0000001A1"]


@pytest.mark.parametrize("step", ["Reading pages", "Writing", "Checking files"])
@pytest.mark.parametrize("name", ["EP0000001A1.tif", "EP0000002A1.tif"])
def test_a_source_that_changes_or_appears_during_the_build_is_refused(step, name, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")

    def meddle(now, done, total):
        if now.startswith(step):
            made.tiff(batch / name, made.pixels("late"))

    with pytest.raises(InputError, match=f"{name}: it (changed|appeared) during the build"):
        made.build(batch, tmp_path / "out", progress=meddle)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("change", [lambda path: zero_the_stream(path, 1), os.unlink])
def test_a_page_that_changes_after_its_check_is_not_written(change, tmp_path, monkeypatch):
    batch = made.batch(tmp_path / "in", "EP0000001A1")

    def late(*given):
        change(batch / "EP0000001A1.tif")
        WRITE(*given)

    monkeypatch.setattr("discmaker.disc.plan.Plan.write", late)
    with pytest.raises(InputError, match=r"EP0000001A1\.tif: it changed during the build"):
        made.build(batch, tmp_path / "out")


def test_a_build_with_text_leaves_nothing_in_the_batch(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    (batch / "EP0000001A1.xml").write_text(
        '<ep-patent-document country="EP" doc-number="0000001" kind="A1" lang="en">'
        "<description><p>A teapot</p></description></ep-patent-document>"
    )
    before = discs.contents(batch)
    image = made.build(batch, tmp_path / "out").discs[0].path
    assert discs.records_of(image)["EP0000001A1"]["text"] == "xml"
    assert discs.contents(batch) == before


ARRIVALS = {
    "more": lambda path: made.batch(path, "EP0000002A1"),
    "empty": lambda path: path.mkdir(),
    "more.zip": lambda path: path.write_bytes(b"PK\3\4, and the rest is on its way"),
    "EP0000002A1": lambda path: made.tiff(path, made.pixels(2)),
    "records.csv": lambda path: path.write_text("id,title\nEP1A1,Late"),
}


@pytest.mark.parametrize("name", ARRIVALS)
def test_any_input_that_arrives_during_the_build_stops_it_but_a_log_does_not(name, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")

    def meddle(now, done, total):
        if now.startswith("Checking files") and not (batch / name).exists():
            ARRIVALS[name](batch / name)
            (batch / "build.log").write_text("Started\n")
            (batch / ".sync").mkdir()

    with pytest.raises(InputError) as caught:
        made.build(batch, batch / "out", progress=meddle)
    errors = [each for each in caught.value.findings if each.severity == "error"]
    assert [(each.rule, each.path) for each in errors] == [("input.changed", str(batch / name))]


def test_parts_beyond_the_last_page_are_refused(tmp_path):
    (made.batch(tmp_path / "in", "EP0000001A1") / "r.csv").write_text("id,claims_pages\nEP1A1,2-3")
    with pytest.raises(InputError, match="claims on page 3, but it ends at page 2"):
        made.build(tmp_path / "in", tmp_path / "out")


@pytest.mark.parametrize("title", [(), ("--title", "PatentFacsimiles")])
def test_a_missing_or_long_title_shows_the_right_command(title, tmp_path):
    done = made.run("build", "my week", "-o", tmp_path / "out", "--publisher", "Example", *title)
    assert done.status == 2
    assert f"discmaker build 'my week' -o {tmp_path / 'out'} --title Pat" in done.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "option",
    [
        ("--date", "4/2/26"),
        ("--capacity", "big"),
        ("--profile", "st41"),
        ("--office", "EPO"),
        ("--issue", "0"),
        ("--jobs", "0"),
        ("--colour",),
        ("--raw", "--capacity", "dvd"),
    ],
)
def test_a_wrong_option_is_a_usage_error_in_json_too(option, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    done = made.run("build", batch, "-o", tmp_path / "out", *FIRST, *option, "--json")
    assert (done.status, done.json["ok"]) == (2, False)
    assert option[-1] in done.json["findings"][0]["message"] + str(done.json["findings"][0]["path"])


@pytest.mark.parametrize(
    ("options", "cause"), [("size=200k", "no space left"), ("ro", "read-only")]
)
def test_a_full_or_read_only_folder_is_a_clear_error(options, cause, tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    (tmp_path / "disk").mkdir()
    script = (
        'mount -t tmpfs -o "$1" none "$2" || exit 99; d=$2; shift 2; "$@"; s=$?; ls -A "$d"; '
        "exit $s"
    )
    command = (
        sys.executable,
        "-m",
        "discmaker",
        "build",
        batch,
        "-o",
        tmp_path / "disk/out",
        *FIRST,
    )
    done = judge(
        "unshare",
        "-rm",
        "sh",
        "-c",
        script,
        "sh",
        options,
        tmp_path / "disk",
        *command,
        check=False,
        cwd=ROOT,
    )
    assert (done.returncode, done.stdout) == (2, b"")
    assert f"disk/out: cannot write: {cause}" in done.stderr.decode()


@pytest.mark.parametrize(
    ("member", "size", "cause"),
    [
        ("../EP0000001A1.tif", 9, "outside its folder"),
        ("/tmp/EP0000001A1.tif", 9, "outside its folder"),
        ("C:\\EP0000001A1.tif", 9, "outside its folder"),
        ("EP0000001A1.tif", 2_000_000, "past the limit"),
    ],
)
def test_a_zip_that_unpacks_too_far_is_refused_by_name(member, size, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "RATIO_FROM", 1_000_000)
    with zipfile.ZipFile(tmp_path / "week.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(size))
    with pytest.raises(InputError, match=f"week.zip: .*{cause}"):
        made.build(tmp_path / "week.zip", tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["week.zip"]


def test_a_zip_with_a_password_is_refused_by_name(tmp_path):
    judge("7z", "a", "-psecret", tmp_path / "week.zip", made.batch(tmp_path / "in", "EP0000001A1"))
    with pytest.raises(InputError, match=r"week.zip: .* needs a password"):
        made.build(tmp_path / "week.zip", tmp_path / "out")


@pytest.mark.parametrize("path", ["/EXCHANGE.IDX", "/IMAGES/EPA1/00000/00000001/00000002.TIF"])
def test_an_image_that_does_not_read_back_is_discarded(path, tmp_path, monkeypatch):
    def faulty(plan, out, *rest):
        WRITE(plan, out, *rest)
        out.seek(plan.volume.extents[path] * 2048 + 30)
        out.write(b"9")

    monkeypatch.setattr("discmaker.disc.plan.Plan.write", faulty)
    with pytest.raises(JobError, match="did not read back"):
        made.build(made.batch(tmp_path / "in", "EP0000001A1"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_dry_run_prints_the_true_plan_and_writes_nothing(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1", pages=40, noise=0.3)
    done = made.run(
        "build", batch, "-o", tmp_path / "out", *FIRST, "--dry-run", "--capacity", "2MB"
    )
    assert not (tmp_path / "out").exists()
    sectors = made.build(batch, tmp_path / "out").discs[0].path.stat().st_size // 2048
    assert f"1 document, 40 pages, {sectors} sectors" in done.out
    assert f"{sectors / 976:.1%} full" in done.out


def test_progress_shows_on_a_terminal(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "discmaker", "build", batch, "-o", tmp_path / "out", *FIRST]
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        list(map(str, command)), stderr=theirs, stdout=subprocess.PIPE, cwd=ROOT, env=env
    ) as build:
        os.close(theirs)
        shown = b""
        while b"warning" not in shown:
            shown += os.read(ours, 4096)
        assert build.stdout.read().startswith(b"Built Test")
    os.close(ours)
    assert "━".encode() in shown


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["CD1/scan1"], "belongs to no document"),
        (["wk52/1"], "belongs to no document"),
        (["EP0443813A1/SC010001"], "may be a page of its folder's document"),
        (["EP0443813A1/Page 1 of 3", "EP0443813A1/Page 2 of 3"], "names count 3 pages"),
        (["EP0443813A1/10001", "EP0443813A1/10002", "EP0443813A1/10005"], "10003-10004 is missing"),
    ],
)
def test_doubtful_names_are_refused(names, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        made.build(made.batch(tmp_path / "in", *names), tmp_path / "out", kind="A1")


def test_an_empty_folder_or_zip_of_a_document_is_a_fault(tmp_path):
    batch = made.batch(tmp_path / "in", "EP0000001A1")
    (batch / "EP0443815A1").mkdir()
    zipfile.ZipFile(batch / "EP0443813A1.zip", "w").close()
    assert made.build(batch, tmp_path / "out", skip_bad=True).skipped == [
        "EP0443813A1",
        "EP0443815A1",
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (
            "EP1A1,a.tif,\nEP2A1,a.tif,",
            "a.tif, EP0000002A1: it is given as pages of EP0000001A1 too",
        ),
        ("EP1A1,a.tif," + "特" * 200_000, "EP0000001A1 is too long for 9 ST.30 records"),
    ],
    ids=["one file twice", "endless abstract"],
)
def test_records_that_no_disc_can_follow(rows, cause, tmp_path):
    (made.batch(tmp_path / "in", "a") / "r.csv").write_text(f"id,file,abstract\n{rows}", "utf-8")
    with pytest.raises(InputError, match=cause):
        made.build(tmp_path / "in", tmp_path / "out", profile="uspto")


@pytest.mark.parametrize("damaged", [b"a strea", b"a streaM"])
def test_a_page_that_changes_in_the_spool_is_not_written(damaged, tmp_path):
    spooled = spool.append(str(tmp_path / "spool"), b"a stream")
    assert spool.read(spooled) == b"a stream"
    (tmp_path / "spool").write_bytes(damaged)
    with pytest.raises(OSError, match="no longer as it was"):
        spool.read(spooled)
