"""ST.33 facsimile records, as ST.40 Annex E describes them."""

from discmaker.model.documents import Size

FRAME_LIMIT_MM = (222, 312)  # A4 and Letter both fit, with a scanner's margin


def fits_one_frame(size: Size) -> bool:
    shorter, longer = sorted((size.width_mm, size.height_mm))
    return shorter <= FRAME_LIMIT_MM[0] and longer <= FRAME_LIMIT_MM[1]
