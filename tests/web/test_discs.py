"""The page on a disc reads every profile and form of disc, and never shows a damaged page."""

import io
import zipfile

import pytest
from PIL import Image
from playwright.sync_api import expect

import discmaker
from discmaker.disc import profile
from tests import discs, made
from tests.web import driving
from tests.web.driving import choose, downloaded, shows

# Noise has every short code, and an A2 sheet at 50 dpi is cut into frames for ST.33.
PAGES = [made.pixels(1, 827, 1169, 0.02), made.pixels(2, 301, 200, 0.5), made.pixels(3, 2900, 60)]


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    made.tiff(folder / "EP0000002A1.tif", *PAGES, dpi=50)
    return made.batch(folder, "EP0000001A1", pages=1)


def download(page, *labels):
    page.keyboard.press("d")
    choose(page, "download", *labels)
    return downloaded(page)[1]


@pytest.mark.parametrize("name", profile.built_in())
def test_every_profile_is_decoded_in_the_browser(name, batch, page, tmp_path):
    image = made.build(batch, tmp_path / "out", profile=name).discs[0].path
    wanted = PAGES[:1] if name == "first" else PAGES
    page.goto(driving.on_disc(image, tmp_path / "disc"))
    page.set_input_files("#disc-image", image)
    shows(page, "EP0000001A1", 1)
    page.keyboard.press("Escape")
    page.keyboard.press("j")
    shows(page, "EP0000002A1", 1)
    assert made.same(made.pages_in(download(page, "TIFF, compressed")), wanted)
    if name == "st40-s33":
        assert made.same([image for _, image in driving.sides_of(download(page, "PDF"))], wanted)
        with zipfile.ZipFile(io.BytesIO(download(page, "PNG"))) as files:
            assert made.same([made.pages_in(files.read(n))[0] for n in files.namelist()], wanted)
        plain = download(page, "TIFF, uncompressed")
        assert Image.open(io.BytesIO(plain)).info["compression"] == "raw"
        assert made.same(made.pages_in(plain), wanted)
        page.keyboard.type("rr")
        driving.shows_pixels(page, PAGES[0][::-1, ::-1])


def test_the_server_gives_the_pages_of_every_profile(batch, tmp_path):
    (tmp_path / "shelf").mkdir()
    for number, name in enumerate(profile.built_in(), 1):
        made.tiff(tmp_path / name / f"EP000000{number}A1.tif", *PAGES, dpi=50)
        built = made.build(tmp_path / name, tmp_path / f"{name}-out", profile=name, issue=number)
        built.discs[0].path.rename(tmp_path / f"shelf/{name}.iso")
    with driving.serving(tmp_path / "shelf") as url:
        for number, name in enumerate(profile.built_in(), 1):
            for n, wanted in enumerate(PAGES[:1] if name == "first" else PAGES, 1):
                for form in ("tif", "png"):
                    _, data = driving.fetch(
                        f"{url}api/documents/EP000000{number}A1/pages/{n}.{form}"
                    )
                    assert made.same(made.pages_in(data), [wanted]), (name, n, form)


def test_a_raw_image_and_a_folder_in_lower_case_are_read(cases_disc, cases_page, page, tmp_path):
    discmaker.convert(cases_disc, tmp_path / "raw.bin")
    for path, data in discs.contents(discs.unpacked(cases_disc, tmp_path / "disc")).items():
        (tmp_path / "lower" / path.lower()).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "lower" / f"{path.lower()};1").write_bytes(data)
    for control, chosen in (
        ("#disc-image", [tmp_path / "raw.cue", tmp_path / "raw.bin"]),
        ("#disc-folder", tmp_path / "lower"),
    ):
        page.goto(cases_page)
        page.set_input_files(control, chosen)
        shows(page, "BR0001785A", 1)
    driving.shows_pixels(page, made.document("BR0001785A")[0])


def test_a_wrong_cut_or_damaged_disc_is_named(cases_disc, cases_page, batch, page, tmp_path):
    data, line = bytearray(cases_disc.read_bytes()), discs.lines_of(cases_disc)[0]
    data[line.address + line.length - 20] ^= 1
    (tmp_path / "damaged.iso").write_bytes(data)
    (tmp_path / "cut.iso").write_bytes(data[:45_000])
    (tmp_path / "notes.txt").write_text("no disc")
    (tmp_path / "a.cue").write_text('FILE "C:\\discs\\a b.bin" BINARY')
    page.goto(cases_page)
    for chosen, words in (
        (tmp_path / "a.cue", "Choose a b.bin, alone or with it"),
        (tmp_path / "notes.txt", "That is not Test 2026 1"),
        (tmp_path / "cut.iso", "cut.iso is cut off"),
        (made.build(batch, tmp_path / "a").discs[0].path, "another edition of Test 2026 1"),
        (made.build(batch, tmp_path / "b", issue=2).discs[0].path, "That is Test 2026 2"),
    ):
        page.set_input_files("#disc-image", chosen)
        expect(page.locator("#choose-disc .disc-fault")).to_contain_text(words)
    page.set_input_files("#disc-image", tmp_path / "damaged.iso")
    expect(page.locator(driving.SHEET)).to_contain_text("00000001.TIF is damaged")
    expect(page.locator(f"{driving.SHEET} canvas")).to_be_hidden()
    page.click("#next-page")
    shows(page, "BR0001785A", 2)


def test_the_decoder_ends_on_any_bytes(page, server):
    page.goto(server)
    outcomes = page.evaluate("""async () => {
      const { decode } = await import("viewer/sources/group4.js");
      const { Problem } = await import("viewer/setup.js");
      let seed = 1;
      const next = () => (seed = (seed * 48271) % 2147483647);
      return [...new Set(Array.from({ length: 1000 }, () => {
        const width = 1 + (next() % 90);
        const stream = Uint8Array.from({ length: next() % 30 }, () => next() | next());
        try {
          const rises = (row) => row.every((x, n) => x <= width && x >= (row[n - 1] ?? 0));
          return decode(stream, width, 4).every(rises);
        } catch (error) {
          return error instanceof Problem ? "refused" : error.message;
        }
      }))];
    }""")
    assert set(outcomes) == {True, "refused"}


def test_the_viewer_takes_little_room(cases_disc):
    assert len(discs.file_of(cases_disc, driving.VIEWER)) < 400_000
