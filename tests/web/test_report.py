"""The report of `verify`, in a browser."""

import discmaker
from tests.patient import PAGE, saved


def test_the_report_fits_a_phone_and_opens_with_the_affected_pages(page, patient, tmp_path):
    image = saved(tmp_path / f"{'long' * 20}.iso", patient.data[: patient.span(PAGE).start])
    discmaker.verify(image, html=tmp_path / "r.html", jobs=1)
    page.set_viewport_size({"width": 340, "height": 740})
    page.goto((tmp_path / "r.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert page.get_by_role("cell", name="EP0443813A1", exact=True).bounding_box()["y"] < 740
