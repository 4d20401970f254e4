"""ST.33 facsimile records, as ST.40 Annex E describes them."""

from discmaker.model.documents import MM_PER_INCH, Size

FRAME_LIMIT_MM = (222, 312)  # A4 and Letter both fit, with a scanner's margin
# Rotation codes, as TIFF orientations. ST.35 has the same codes and the same resolutions.
ROTATIONS = {2: 6, 3: 3, 4: 8}
_DPI = {8: 200, 12: 300, 16: 400, 24: 600}  # ST.35 lists the first three, and Annex E none


def dpi_of(lines_per_mm: int) -> int:
    return _DPI.get(lines_per_mm) or round(lines_per_mm * MM_PER_INCH)


def fits_one_frame(size: Size) -> bool:
    shorter, longer = sorted((size.width_mm, size.height_mm))
    return shorter <= FRAME_LIMIT_MM[0] and longer <= FRAME_LIMIT_MM[1]
